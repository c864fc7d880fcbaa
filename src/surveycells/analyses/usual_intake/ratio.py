"""The ratio of a person's two usual intakes, and its distribution, by quadrature and with no random draws."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.amount_only import MOST_ZEROS, AmountOnly, Distribution
from surveycells.analyses.usual_intake.group import Group
from surveycells.analyses.usual_intake.joint_likelihood import MOST_CORRELATION, JointParameters, JointRecalls
from surveycells.analyses.usual_intake.keys import UsualIntake
from surveycells.analyses.usual_intake.model import Fitted, Model
from surveycells.doubts import doubt
from surveycells.formulas.arrays import Floats, Ints, divide
from surveycells.results.declaration import Record

_REACH, _GRID = 6, 601  # the ratios are so many points, for person effects within so many σu
_NODES = np.linspace(-_REACH, _REACH, 97)  # evenly spaced, as a high correlation makes the integrand steep
_NODE_WEIGHTS = np.exp(-(_NODES**2) / 2) / np.exp(-(_NODES**2) / 2).sum()
_AT_THE_BOUND = 1e-4


class Ratio(Model):
    def __init__(self, group: Group, usual: UsualIntake) -> None:
        super().__init__(group, usual)
        assert group.per is not None
        self.per, self.scale = group.per, usual.scale or 1.0
        self.sides = AmountOnly(group, usual), AmountOnly(replace(group, amounts=group.per), usual)

    def faults(self) -> Iterator[str]:
        if negative := (self.per < 0).any(axis=1).sum():
            yield f"{negative:,} of the persons have a negative `per`. If it is a code, list it under `missing_codes`."
        for key, side in zip(("days", "per"), self.sides, strict=True):
            if (zeros := side.group.zeros) > MOST_ZEROS:
                yield (
                    f"`{key}` is zero on {100 * zeros:.1f}% of the days, and a ratio is only for two things that "
                    f"nearly everyone takes daily: up to {MOST_ZEROS:.0%}. If a zero is a day with no recall, make it "
                    "missing. If not, remove `per`, and give the amount `model: two-part`."
                )
        if self.group.with_two_days and not (np.nanmax(self.per, axis=1) > np.nanmin(self.per, axis=1)).any():
            yield (
                "every person has the same `per` on each day. To divide by something fixed, such as body weight, "
                "remove `per` and divide each of `days` in a variable."
            )
        ratios = divide(self.group.amounts, self.per)
        if len(ratios := ratios[ratios > 0]) and np.allclose(ratios, ratios[0], atol=0):
            yield "`days` is the same multiple of `per` on every day. Check that they name different things."

    @cached_property
    def _recalls(self) -> JointRecalls:
        return JointRecalls(*(side.recalls for side in self.sides))

    def fit(self, weights: Floats, start: Fitted | None = None) -> "RatioDistribution | None":
        fitted = self._recalls.fit(weights, start.fitted if isinstance(start, RatioDistribution) else None)
        return RatioDistribution(self, fitted) if fitted else None

    def first_day(self) -> Floats:
        return self.scale * divide(self.group.amounts[:, 0], self.per[:, 0])

    def first_day_mean(self, weights: Floats) -> float:
        """No figure of one day estimates the mean of usual ratios, and that of totals may be a withheld item."""
        return np.nan


class _Side:
    """The usual intake of the numerator or of the denominator, against its person effect in units of σu."""

    def __init__(self, model: AmountOnly, alone: Distribution) -> None:
        self.alone, self._sd = alone, np.sqrt(alone.fitted.between)
        self._amounts = np.maximum(alone.amounts, model.for_zero)  # so that no denominator is zero

    def usual(self, effects: Floats, pattern: int) -> Floats:
        return np.interp(self.alone.centres[pattern] + self._sd * effects, self.alone.levels, self._amounts)

    def effects(self, amounts: Floats, pattern: int) -> Floats:
        levels = np.interp(amounts, self._amounts, self.alone.levels, left=-np.inf, right=np.inf)
        return (levels - self.alone.centres[pattern]) / self._sd

    def spread(self, pattern: int) -> float:
        low, high = self.usual(np.array([-1.0, 1.0]), pattern)
        return float(high / low)


@dataclass(frozen=True)
class RatioDistribution(Fitted):
    model: Ratio
    fitted: JointParameters

    @cached_property
    def _sides(self) -> list[_Side]:
        pairs = zip(self.model.sides, self.fitted.sides, strict=True)
        return [_Side(side, Distribution(side.group, side.recalls, fitted)) for side, fitted in pairs]

    @property
    def _patterns(self) -> range:
        return range(len(self.model.group.patterns))

    def _ratios(self, first: Floats, second: Floats, pattern: int) -> Floats:
        """At two independent standard normal values, of which the first is the denominator's person effect."""
        (numerator, denominator), rho = self._sides, self.fitted.correlation_between
        effects = rho * first + np.sqrt(1 - rho**2) * second
        return self.model.scale * numerator.usual(effects, pattern) / denominator.usual(first, pattern)

    @cached_property
    def means(self) -> Floats:
        ratios = (self._ratios(_NODES[:, None], _NODES, pattern) for pattern in self._patterns)
        return np.array([_NODE_WEIGHTS @ each @ _NODE_WEIGHTS for each in ratios])

    @cached_property
    def amounts(self) -> Floats:
        angles = np.linspace(0, 2 * np.pi, 90)
        far = np.array([self._ratios(_REACH * np.cos(angles), _REACH * np.sin(angles), at) for at in self._patterns])
        return np.geomspace(far.min(), far.max(), _GRID)

    def _shares_below(self, pattern: int) -> Floats:
        """(amounts,) Given one person effect, the other is normal. The one that matters less is given, at the nodes."""
        (numerator, denominator), rho = self._sides, self.fitted.correlation_between
        ratios = self.amounts[:, None] / self.model.scale
        if denominator.spread(pattern) <= numerator.spread(pattern):
            room = numerator.effects(ratios * denominator.usual(_NODES, pattern), pattern) - rho * _NODES
        else:
            room = rho * _NODES - denominator.effects(numerator.usual(_NODES, pattern) / ratios, pattern)
        return scipy.special.ndtr(room / np.sqrt(1 - rho**2)) @ _NODE_WEIGHTS

    @cached_property
    def _shares(self) -> Floats:
        return np.array([self._shares_below(pattern) for pattern in self._patterns])

    def below(self, amounts: Floats, pattern: Ints) -> Floats:
        place = np.interp(amounts, self.amounts, np.arange(_GRID))
        before = np.minimum(np.nan_to_num(place).astype(int), _GRID - 2)
        low, high = self._shares[pattern, before], self._shares[pattern, before + 1]
        return low + (place - before) * (high - low)

    def parameters(self) -> Record:
        numerator, denominator = (side.alone.parameters() for side in self._sides)
        return {
            **numerator,
            **{f"per_{name}": value for name, value in denominator.items()},
            "correlation_between": self.fitted.correlation_between,
            "correlation_within": self.fitted.correlation_within,
        }

    def raise_doubts(self, about: str, where: str, weights: Floats) -> None:
        """Each side is held against its own day one."""
        for key, side in zip(("days", "per"), self._sides, strict=True):
            side.alone.raise_doubts(about, f"{where}for `{key}`, ", weights)
        correlations = {"persons": self.fitted.correlation_between, "days": self.fitted.correlation_within}
        for over, correlation in correlations.items():
            if abs(correlation) > MOST_CORRELATION - _AT_THE_BOUND:
                done = (
                    f"{where}the correlation of `days` and `per` over {over} is at its bound of {correlation:.3f}, "
                    "so the spread of the ratio is not well estimated."
                )
                remedy = "Check that they name different things. If they do, give the model more persons with two days."
                doubt(about, done, remedy, "ratio-at-bound")
