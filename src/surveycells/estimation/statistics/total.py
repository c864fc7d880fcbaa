"""The population total of a column."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from pydantic import Field

from surveycells.estimation.statistics.base import Statistic
from surveycells.keys.section import Column

if TYPE_CHECKING:
    from surveycells.estimation.fit import Fit, Linearized, Method
    from surveycells.formulas.arrays import Floats
    from surveycells.formulas.totals import Totals


class Total(Statistic):
    total: Column = Field(description="The population total of this column.")

    name = "total"
    grows_with_weights = True
    heading = "Total"
    in_methods = (
        "A total is over the persons who have a value. Kott’s diagnostics do not apply, so its interval uses the "
        "domain df: PSUs minus strata that hold members."
    )

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        from surveycells.estimation.fit import Linearized

        return Linearized(*method.total(totals.uncentred), None, totals)

    @classmethod
    def design_effect(cls, method: Method, linear: Linearized, found: Fit) -> Floats:
        from surveycells.estimation.fit import design_effect_of_mean
        from surveycells.formulas.arrays import divide

        size = method.full_sample(linear.totals.weight)
        return design_effect_of_mean(method, linear.totals, divide(found.variance, size**2))

    def r_combination(self) -> str:
        return "total_and_se(values[, 1] * c(sides %*% factors), part)"

    def r_estimate(self) -> str:
        return "total_and_se(values[, 1], part)"
