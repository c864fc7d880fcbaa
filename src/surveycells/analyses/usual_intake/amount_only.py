"""NCI's amount-only model, and its distribution of usual intake, by quadrature and with no random draws."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.group import WEEKEND, Group
from surveycells.analyses.usual_intake.likelihood import POWERS, Parameters, Recalls
from surveycells.analyses.usual_intake.model import Fitted, Model
from surveycells.doubts import doubt
from surveycells.formulas.arrays import Floats, Ints
from surveycells.results.declaration import Record

MOST_ZEROS = 0.10  # NCI turns to another model above this
_DOUBTFUL_ZEROS = 0.05
_STRAY = 0.05  # everyday nutrients stay within 3%
_AT_THE_BOUND = 1e-4
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(21)
_GRID, _REACH = 1201, 8  # points, over so many σu to each side


class AmountOnly(Model):
    def faults(self) -> Iterator[str]:
        if (zeros := self.group.zeros) > MOST_ZEROS:
            yield (
                f"{100 * zeros:.1f}% of the days are zero, and the model is only for what nearly everyone takes "
                f"daily: up to {MOST_ZEROS:.0%}. For a food that is eaten now and then, give it `model: two-part`. "
                "If a zero is a day with no recall, make it missing."
            )

    @cached_property
    def for_zero(self) -> float:
        """Half the least positive amount."""
        return float(self.group.amounts[self.group.amounts > 0].min() / 2)

    @cached_property
    def recalls(self) -> Recalls:
        amounts = self.group.amounts
        return Recalls(np.where(amounts == 0, self.for_zero, amounts), self.group.terms)

    def fit(self, weights: Floats, start: Fitted | None = None) -> "Distribution":
        return Distribution(self.group, self.recalls, self.recalls.fit(weights))


@dataclass(frozen=True)
class Distribution(Fitted):
    group: Group
    recalls: Recalls
    fitted: Parameters

    @cached_property
    def centres(self) -> Floats:
        """(patterns,) the xβ of each pattern of covariates, on a first day that is a weekday."""
        return self.group.patterns @ self.fitted.coefficients[: self.group.patterns.shape[1]]

    def usual(self, level: Floats, variance: float) -> Floats:
        """E[g⁻¹(level + e)] over the days of the week, for a normal e. With the variance σe², it is T."""
        power, on_days = self.fitted.power, np.zeros(len(level))
        weekend = 0 if self.group.weekend is None else self.fitted.coefficients[-1]
        for share, shift in ((1 - WEEKEND, 0.0), (WEEKEND, weekend)) if weekend else ((1.0, 0.0),):
            g = level[:, None] + shift + np.sqrt(variance) * _NODES
            on_days += share * np.maximum(1 + power * g, 0) ** (1 / power) @ _NODE_WEIGHTS
        return self.recalls.unit * on_days / _NODE_WEIGHTS.sum()

    @cached_property
    def means(self) -> Floats:
        return self.usual(self.centres, self.fitted.between + self.fitted.within)

    @cached_property
    def levels(self) -> Floats:
        """Values of xβ + u."""
        reach = _REACH * np.sqrt(self.fitted.between)
        return np.linspace(self.centres.min() - reach, self.centres.max() + reach, _GRID)

    @cached_property
    def amounts(self) -> Floats:
        return self.usual(self.levels, self.fitted.within)

    def below(self, amounts: Floats, pattern: Ints) -> Floats:
        """Φ((T⁻¹(t) − xβ)/σu), as T rises with u."""
        levels = np.interp(amounts, self.amounts, self.levels)
        return scipy.special.ndtr((levels - self.centres[pattern]) / np.sqrt(self.fitted.between))

    def parameters(self) -> Record:
        own = self.recalls.in_own_units(self.fitted)
        return {"lambda": own.power, "variance_between": own.between, "variance_within": own.within, "icc": own.icc}

    def raise_doubts(self, about: str, where: str, weights: Floats) -> None:
        group = self.group
        if group.zeros >= _DOUBTFUL_ZEROS:
            done = (
                f"{where}{100 * group.zeros:.1f}% of the days are zero, each taken as half the least positive amount."
            )
            remedy = (
                "If a zero stands for a day with no recall, list it under the input's `missing_codes`. If not, read "
                "the low percentiles with care: NCI keeps this model for under 5%."
            )
            doubt(about, done, remedy, "zeros")
        doubt_bounds(about, where, self.fitted.power, self.fitted.icc)
        doubt_stray_mean(about, where, float((weights @ self.means[group.pattern]) / (weights @ group.amounts[:, 0])))


def doubt_power(about: str, where: str, power: float) -> None:
    for bound in POWERS:
        if abs(power - bound) < _AT_THE_BOUND:
            done = f"{where}λ is at its bound of {bound:g}, so the transformed amounts may not be normal."
            doubt(about, done, "Look for outliers and for codes among the amounts.", "at-bound")


def doubt_bounds(about: str, where: str, power: float, icc: float) -> None:
    doubt_power(about, where, power)
    if icc < _AT_THE_BOUND:
        done = f"{where}a person's days are no more alike than those of two persons, so usual intake has no spread."
        doubt(about, done, "Check that the days are joined to the right persons.", "no-spread")


def doubt_stray_mean(about: str, where: str, ratio: float, most: float = _STRAY) -> None:
    """`ratio` is the model's mean over that of day one."""
    if not abs(stray := ratio - 1) <= most:
        side = "above" if stray > 0 else "below"
        done = f"{where}the model's mean is {100 * abs(stray):.1f}% {side} that of day one."
        doubt(about, done, "The model fits badly: look for outliers and zeros, and check `weekend`.", "mean-strays")
