"""The two forms that most statistics take, each with its scores and its R call."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from surveycells.estimation.statistics.base import Statistic

if TYPE_CHECKING:
    from surveycells.estimation.fit import Fit, Linearized, Method
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Floats
    from surveycells.formulas.totals import Totals


class Average(Statistic):
    """The weighted mean of each person's value."""

    is_per_person = True
    can_be_standardized = True
    r_denominator = "rep(1, nrow(values))"
    r_together = True

    def estimand(self) -> str:
        return "average"

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        from surveycells.estimation.fit import weighted_mean

        return weighted_mean(method, totals)

    @classmethod
    def design_effect(cls, method: Method, linear: Linearized, found: Fit) -> Floats:
        from surveycells.estimation.fit import design_effect_of_mean

        return design_effect_of_mean(method, linear.totals, found.variance)

    def r_combination(self) -> str:
        return "sum_of_ratios(values[, 1], 1, sides, factors, part)"

    def r_estimate(self) -> str:
        return "with_se(svymean(values, part))"


class Quotient(Statistic):
    """The total of the first of its `columns` over that of the second, among the persons who have both."""

    r_denominator = "values[, 2]"

    @property
    def measures(self) -> int:
        return 2

    def estimand(self) -> str:
        return "quotient"

    def values(self, sample: Sample, item: str, measure: int) -> Floats:
        import numpy as np

        own, other = super().values(sample, item, measure), super().values(sample, item, 1 - measure)
        return np.where(np.isnan(other), np.nan, own)

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        from surveycells.estimation.fit import Linearized

        sums, step = totals.uncentred, items[0].measures
        u, t = sums[..., 0::step], sums[..., 1::step]
        return Linearized(*method.ratio(u, t), t, totals.columns(range(0, sums.shape[-1], step)))

    def r_combination(self) -> str:
        return "sum_of_ratios(values[, 1], values[, 2], sides, factors, part)"

    def r_estimate(self) -> str:
        return "with_se(svyratio(values[, 1, drop = FALSE], values[, 2, drop = FALSE], part))"
