"""The standard deviation of a column in the population: the root of what R's svyvar gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from pydantic import Field

from surveycells.estimation.statistics.base import WithIntervalKey
from surveycells.keys.section import Column

if TYPE_CHECKING:
    from surveycells.estimation.fit import Linearized, Method
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Floats
    from surveycells.formulas.totals import Totals

_R_COMBINATION = """{
  y <- values[, 1]
  n <- colSums(sides)
  squares <- function(w) sweep(outer(y, colSums(w * y * sides) / colSums(w * sides), `-`)^2, 2, n / (n - 1), `*`)
  variances <- function(w) colSums(w * squares(w) * sides) / colSums(w * sides)
  full <- variances(weights(part, "sampling")) * apply(sides, 2, function(side) any(y[side] != y[side][1]))
  slopes <- ifelse(full > 0, factors / 2 / sqrt(full), 0)
  filled <- function(own) ifelse(is.finite(own) | length(own) == 1, own, full)
  if (anyNA(full)) c(NA, NA) else c(sum(factors * sqrt(full)), if (by_replicates) {
    SE(suppressWarnings(withReplicates(part, function(w, data) sum(slopes * filled(variances(w))))))
  } else {
    sum_of_ratios(squares(weights(part)), 1, sides, slopes, part)[2]
  })
}"""


class StandardDeviation(WithIntervalKey):
    sd: Column = Field(description="The standard deviation of this column in the population.")

    name = "sd"
    is_spread = True
    heading = "SD"
    in_methods = "A standard deviation (SD) is that of the population’s values. Its SE is the delta method’s."
    r_denominator = "rep(1, nrow(values))"

    @classmethod
    def noun(cls) -> str:
        return "standard deviation"

    @property
    def measures(self) -> int:
        return 3  # the value; its distance from a typical one, which keeps the digits; and the square of that

    def values(self, sample: Sample, item: str, measure: int) -> Floats:
        import numpy as np

        values = super().values(sample, item, 0)
        known = values[sample.analysed & ~np.isnan(values)]
        return (values - np.median(known)) ** measure if measure and len(known) else values

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        import numpy as np

        from surveycells.estimation.fit import Linearized, weighted_mean
        from surveycells.formulas.arrays import divide
        from surveycells.formulas.design import Strata

        of_values, distances, squares = (totals.columns(range(first, 3 * len(items), 3)) for first in range(3))
        n, size = method.full_sample(of_values.count), method.full_sample(of_values.weight)
        about_mean = of_values.square - divide(method.full_sample(of_values.value) ** 2, size)
        factor = divide(n, n - 1)
        sd = np.sqrt(np.maximum(factor * divide(about_mean, size), 0))
        first, second = weighted_mean(method, distances), weighted_mean(method, squares)
        scores = second.scores - 2 * first.estimate * first.scores
        if not isinstance(method, Strata):  # each replicate's variance is about its own mean
            scores -= first.scores**2
        slope = np.where(sd == 0, 0, divide(factor, 2 * sd))
        return Linearized(sd, slope * scores, of_values.weight, of_values)

    def r_combination(self) -> str:
        return _R_COMBINATION

    def r_estimate(self) -> str:
        return f"{{ sides <- cbind(rep(TRUE, nrow(values))); factors <- 1; {_R_COMBINATION} }}"
