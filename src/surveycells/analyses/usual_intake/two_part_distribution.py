"""The distribution of usual intake under the two-part model, by quadrature and with no random draws.

Usual intake T rises with both person effects. In units of their SDs, their sum and their difference are independent
normals. At each node of the difference, T rises with the sum, so the share below t is Φ(T⁻¹(t)). The mean of that
over the nodes is smooth in t and in the parameters, and as accurate near zero as anywhere, as it is kept in log t.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.two_part_likelihood import TwoPartParameters, normal_nodes
from surveycells.formulas.arrays import Floats, Ints

_SUMS, _SUM_WEIGHTS = normal_nodes(0.05, 7)
_ERRORS, _ERROR_WEIGHTS = normal_nodes(0.25, 8)
_LEVELS, _KNOTS, _AMOUNTS = 801, 281, 2001  # points of the grids of xβ₂ + u₂, of one pattern, and of all patterns
_NEVER_CERTAIN = 1e-15
_NEVER_ZERO = 1e-200


@dataclass(frozen=True)
class KindOfDay:
    share: float  # of the week
    logits: Floats  # (patterns,) xβ₁
    levels: Floats  # (patterns,) xβ₂


class FoodDistribution:
    """`least` is the least amount of a day with the food, and `unit` what the amounts were divided by."""

    def __init__(self, fitted: TwoPartParameters, week: Sequence[KindOfDay], unit: float, least: float) -> None:
        self._fitted, self._week, self._unit, self._least = fitted, week, unit, least
        means, knots, probits = zip(*self._of_patterns(), strict=True)
        self.means: Floats = np.array(means)
        self._knots, self._probits = np.array(knots), np.array(probits)  # (patterns, knots) log t, and Φ⁻¹(F(t))

    @cached_property
    def amounts(self) -> Floats:
        return np.exp(_thinned(self._knots, _AMOUNTS))

    def below(self, amounts: Floats, pattern: Ints) -> Floats:
        """The patterns' knots are laid end to end, so that one interpolation serves them all."""
        logs = np.clip(np.log(np.maximum(amounts, _NEVER_ZERO)), self._knots[pattern, 0], self._knots[pattern, -1])
        offsets = (np.ptp(self._knots) + 1) * np.arange(len(self._knots))
        probits = np.interp(logs + offsets[pattern], (self._knots + offsets[:, None]).ravel(), self._probits.ravel())
        return scipy.special.ndtr(probits) * (amounts > 0)

    def _of_patterns(self) -> list[tuple[float, Floats, Floats]]:
        fitted = self._fitted
        along, across = math.sqrt((1 + fitted.correlation) / 2), math.sqrt((1 - fitted.correlation) / 2)
        gaps, weights = normal_nodes(0.3 * min(1, along / across), 6)
        u1 = fitted.chance_sd * (along * _SUMS + across * gaps[:, None])
        u2 = fitted.amount_sd * (along * _SUMS - across * gaps[:, None])
        centres = np.concatenate([day.levels for day in self._week])
        levels = np.linspace(centres.min() + u2.min(), centres.max() + u2.max(), _LEVELS)
        log_amounts, found = np.log(self._expected_amounts(levels)), []
        for pattern in range(len(self._week[0].levels)):
            usual = np.full(u1.shape, _NEVER_ZERO)
            for day in self._week:
                amount = np.exp(np.interp(day.levels[pattern] + u2, levels, log_amounts))
                usual += day.share * scipy.special.expit(day.logits[pattern] + u1) * amount
            logs = np.log(usual)
            knots = _thinned(logs, _KNOTS)
            shares = weights @ scipy.special.ndtr([np.interp(knots, each, _SUMS) for each in logs])
            probits = scipy.special.ndtri(np.clip(shares, _NEVER_CERTAIN, 1 - _NEVER_CERTAIN))
            found.append((float(weights @ usual @ _SUM_WEIGHTS), knots, probits))
        return found

    def _expected_amounts(self, levels: Floats) -> Floats:
        """E[g⁻¹(level + e)] on a day with the food."""
        power, g = self._fitted.power, levels[:, None] + self._fitted.day_sd * _ERRORS
        return np.maximum(self._unit * np.maximum(1 + power * g, 0) ** (1 / power), self._least) @ _ERROR_WEIGHTS


def _thinned(values: Floats, count: int) -> Floats:
    """Rising, from the least to the greatest, and dense where the values are."""
    return np.interp(np.linspace(0, values.size - 1, count), np.arange(values.size), np.sort(values, axis=None))
