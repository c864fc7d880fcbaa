"""NCI's two-part model, for foods that are eaten now and then: what it refuses, its fit, and its doubts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.amount_only import MOST_ZEROS, doubt_power, doubt_stray_mean
from surveycells.analyses.usual_intake.group import WEEKEND
from surveycells.analyses.usual_intake.model import Fitted, Model
from surveycells.analyses.usual_intake.two_part_distribution import FoodDistribution, KindOfDay
from surveycells.analyses.usual_intake.two_part_likelihood import (
    CHANCE_SDS,
    MOST_CORRELATION,
    SD_RATIOS,
    FoodRecalls,
    TwoPartParameters,
)
from surveycells.doubts import doubt
from surveycells.formulas.arrays import Bools, Floats, Ints
from surveycells.results.declaration import Record

_FEWEST_ZEROS = 0.05  # below this, NCI uses the amount-only model
_FEWEST_EATERS = 10  # in a level of a covariate, or on a kind of day
_STRAY = 0.10
_UNLIKE_CHANCES, _BEYOND_CHANCE = 1.5, 3  # a ratio, and SEs. In NHANES, alcohol is far more common on day one
_NEAR = 1e-3  # to a bound
_MERGE = "Merge the level with another, or leave it out of `population`."


class TwoPart(Model):
    @cached_property
    def recalls(self) -> FoodRecalls:
        return FoodRecalls(self.group.amounts, self.group.terms, self.usual.correlated is not False)

    def sets_of_days(self) -> Iterator[tuple[str, Bools, str]]:
        """Those with a chance and an amount of their own: their words, (persons, days), and what to do if they fail."""
        group = self.group
        recalled = ~np.isnan(group.amounts)
        for level, patterns in group.covariates.items():
            yield f"in '{level}'", recalled & np.isin(group.pattern, patterns)[:, None], _MERGE
        first = np.arange(recalled.shape[1]) == 0
        remedy = "Check `days`: a day without the food is 0, and a day with no recall is missing."
        yield "on the first day", recalled & first, f"{remedy} Do not narrow `population` by what was eaten."
        yield "on a later day", recalled & ~first, remedy
        if group.weekend is not None:
            for words, value in (("on a weekend", 1), ("on a weekday", 0)):
                yield words, recalled & (group.weekend == value), "Check `weekend`, or remove it."

    def faults(self) -> Iterator[str]:
        amounts = self.group.amounts
        eaten = amounts > 0
        if not eaten.any():
            yield "no day has a positive amount. Check `days`."
        if not self.group.zeros:
            yield (
                "no day is zero, so there is no chance of eating to model. Remove `model: two-part`. If a day without "
                "the food is missing, make it 0."
            )
        hardly_any = self.group.zeros <= MOST_ZEROS
        for words, days, remedy in self.sets_of_days():
            if days.any() and not eaten[days].any():
                yield f"nobody has the food {words}, so the model has no chance or amount for it. {remedy}"
            if days.any() and eaten[days].all():
                yield f"no amount is zero {words}, so the model has no chance of eating for it. {remedy}" + (
                    " With so few zeros, you can also remove `model: two-part`." if hardly_any else ""
                )
        repeated = np.where(eaten, amounts, np.nan)[eaten.sum(axis=1) > 1]
        if not len(repeated):
            return  # which every model refuses
        if (np.nanmax(repeated, axis=1) == np.nanmin(repeated, axis=1)).all():
            yield "every person has the same amount on each day with the food. Check that `days` names amounts."
        terms, recalled = self.group.terms, ~np.isnan(amounts)
        if _rank(terms[eaten]) < _rank(terms[recalled]) or _is_separated(terms[recalled], eaten[recalled]):
            yield (
                "in some combination of the covariates and the kinds of day, the food is never eaten, or always. "
                "Give the model fewer `covariates`, or merge their levels."
            )

    def fit(self, weights: Floats, start: Fitted | None = None) -> "TwoPartFit | None":
        if not isinstance(start, TwoPartFit):
            found = self.recalls.fit(weights)
        elif self._is_identified(weights != 0):
            found = self.recalls.refit(weights, start.fitted, start.curvature)
        else:
            found = None
        return TwoPartFit(self, found, weights if start is None else None) if found else None

    def _is_identified(self, kept: Bools) -> bool:
        """Whether a replicate keeps what all its cells need, or would silently keep the full fit's parameters.

        It may empty a level, which then has no weight in any cell. If it only takes a level's eaters, that level's
        chance goes to zero, as it should.
        """
        eaten = (self.group.amounts > 0) & kept[:, None]
        if not (eaten.sum(axis=1) > 1).any():
            return False
        weekend = self.group.weekend
        return bool(eaten[:, 0].any() and (weekend is None or np.ptp(weekend[eaten]) > 0))


def _rank(terms: Floats) -> int:
    return int(np.linalg.matrix_rank(terms.T @ terms))


def _is_separated(terms: Floats, eaten: Bools) -> bool:
    """Whether some β has xβ ≥ 0 on all days with the food, and ≤ 0 on all others: then β₁ has no finite estimate."""
    signed = np.unique(np.where(eaten[:, None], terms, -terms) + 0.0, axis=0)
    found = scipy.optimize.linprog(-signed.sum(axis=0), -signed, np.zeros(len(signed)), bounds=(-1, 1))
    return bool(found.success and found.fun < -1e-6)


def _doubt_unlike_chances(about: str, where: str, days: list[str], amounts: Floats) -> None:
    """The model would take zeros for days with no recall as an effect of the later day. This is McNemar's test."""
    for name, later in zip(days[1:], amounts.T[1:], strict=True):
        on_first, on_later = (each[~np.isnan(later)] > 0 for each in (amounts[:, 0], later))
        fewer, more = sorted([on_first.sum(), on_later.sum()])
        if more - _UNLIKE_CHANCES * fewer > _BEYOND_CHANCE * np.sqrt((on_first != on_later).sum()):
            done = (
                f"{where}{on_later.mean():.0%} of the persons with both days have the food in {name}, "
                f"but {on_first.mean():.0%} in {days[0]}."
            )
            remedy = "Check that `days` names the same food, and that a day with no recall is missing, and not 0."
            doubt(about, done, remedy, "unlike-days")


@dataclass(frozen=True)
class TwoPartFit(Fitted):
    model: TwoPart
    fitted: TwoPartParameters
    weights: Floats | None  # only the full fit keeps them

    @cached_property
    def curvature(self) -> Floats:
        assert self.weights is not None
        return self.model.recalls.curvature(self.weights, self.fitted)

    @cached_property
    def _distribution(self) -> FoodDistribution:
        """Of a first day, as later recalls tend to be lower."""
        group, chance, amount = self.model.group, self.fitted.chance_coefficients, self.fitted.amount_coefficients
        logits, levels = (group.patterns @ each[: group.patterns.shape[1]] for each in (chance, amount))
        week = [KindOfDay(1, logits, levels)]
        if group.weekend is not None:
            week = [
                KindOfDay(1 - WEEKEND, logits, levels),
                KindOfDay(WEEKEND, logits + chance[-1], levels + amount[-1]),
            ]
        least = group.amounts[group.amounts > 0].min() / 2
        return FoodDistribution(self.fitted, week, self.model.recalls.unit, least)

    @property
    def means(self) -> Floats:
        return self._distribution.means

    @property
    def amounts(self) -> Floats:
        return self._distribution.amounts

    def below(self, amounts: Floats, pattern: Ints) -> Floats:
        return self._distribution.below(amounts, pattern)

    def parameters(self) -> Record:
        fitted = self.fitted
        scale = self.model.recalls.unit**fitted.power
        return {
            "lambda": fitted.power,
            "variance_between": (scale * fitted.amount_sd) ** 2,
            "variance_within": (scale * fitted.day_sd) ** 2,
            "icc": fitted.sd_ratio**2 / (1 + fitted.sd_ratio**2),
            "variance_chance": fitted.chance_sd**2,
            "correlation_parts": np.nan if self.model.usual.correlated is False else fitted.correlation,
        }

    def raise_doubts(self, about: str, where: str, weights: Floats) -> None:
        group = self.model.group
        if group.zeros < _FEWEST_ZEROS:
            done = f"{where}only {100 * group.zeros:.2g}% of the days are zero, too few to model the chance of eating."
            doubt(about, done, "Remove `model: two-part`: NCI uses the amount-only model under 5%.", "few-zeros")
        for words, days, remedy in self.model.sets_of_days():
            if (eaters := (days & (group.amounts > 0)).any(axis=1).sum()) < _FEWEST_EATERS:
                done = f"{where}under {_FEWEST_EATERS} persons have the food {words}, and the figures rest on them."
                doubt(about, done, remedy, "few-eaters", private=f"There are {eaters}.")
        _doubt_unlike_chances(about, where, self.model.usual.days, group.amounts)
        doubt_power(about, where, self.fitted.power)
        self._doubt_person_effects(about, where)
        mean = np.average(self.means[group.pattern], weights=weights)
        doubt_stray_mean(about, where, float(mean / self.model.first_day_mean(weights)), _STRAY)

    def _doubt_person_effects(self, about: str, where: str) -> None:
        fitted, joined = self.fitted, "Check that the days are joined to the right persons."
        same_chance = fitted.chance_sd < CHANCE_SDS[0] + _NEAR
        same_amount = fitted.sd_ratio < SD_RATIOS[0] + _NEAR
        if same_chance or same_amount:
            what = "how often they have the food" if same_chance else "how much they have on a day with the food"
            done = f"{where}the model finds no variance between persons in {what}, so usual intake may be too narrow."
            doubt(about, done, f"{joined} If they are, fit more persons in one model.", "no-spread")
        elif abs(fitted.correlation) > MOST_CORRELATION - _NEAR:
            done = f"{where}the correlation of the two parts is at its bound of {fitted.correlation:.2f}."
            remedy = (
                "Fit more persons in one model: pool years, or move a dimension from `fit_by` to `covariates`. "
                "`correlated: false` would set it to 0, which can move the outer percentiles a long way."
            )
            doubt(about, done, remedy, "at-bound")
        if fitted.chance_sd > CHANCE_SDS[1] - _NEAR:
            done = (
                f"{where}nearly everyone has the food on all days or on none, so its chance's variance is at its bound."
            )
            remedy = "Check that `days` names different days. For what is taken daily or never, model only its users."
            doubt(about, done, remedy, "at-bound")
        if fitted.sd_ratio > SD_RATIOS[1] - _NEAR:
            done = f"{where}a person's positive amounts hardly differ, so the variance between days is at its bound."
            doubt(about, done, "Check that `days` names the amounts of different days.", "at-bound")
