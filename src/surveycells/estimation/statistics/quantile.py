"""A quantile of a column, with Woodruff's interval. It needs each person's value, not only PSU totals."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, Self

from pydantic import Field

from surveycells.estimation.statistics.base import Statistic
from surveycells.keys.section import Column
from surveycells.results.notes import Note

if TYPE_CHECKING:
    from surveycells.estimation.fit import Linearized, Method
    from surveycells.estimation.intervals import Estimated, Limits
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Bools, Floats, Ints
    from surveycells.formulas.membership import Membership
    from surveycells.formulas.totals import Totals
    from surveycells.keys.settings import Intervals

# survey's own rule, "math", returns the second smallest value when the smallest holds more than the share p.
_R_INVERSE_CDF = """function(x, w, p) {
  ascending <- order(x)
  x[ascending][which(cumsum(w[ascending]) >= p * sum(w) * (1 - 1e-12))[1]]
}"""

_SMALLEST = Note(
    "smallest", "It or its lower limit is the smallest value, where R survey may give the second smallest."
)
_PAST_THE_END = Note("past-the-end", "Woodruff's interval passes the end of the data: no SE.")
_TIED = Note("tied-limits", "Woodruff's limits are tied, so the SE of zero overstates the precision.")
_OF_THE_SHARE = Note("of-share-below", "The bias and effective df are those of the share below the quantile.")


class Quantile(Statistic):
    quantile: Column = Field(description="A quantile of this column.")
    at: float = Field(gt=0, lt=1, description="Which quantile: 0.5 is the median.")

    name = "quantile"
    compared_keys = ("at",)
    has_scores = False
    heading = "Quantile"
    in_methods = (
        "A quantile has Woodruff’s interval on the domain df, and its SE is derived from that interval’s width."
    )
    notes = (_SMALLEST, _PAST_THE_END, _TIED, _OF_THE_SHARE)
    interval_names: ClassVar[dict[str, str]] = {"woodruff": "Woodruff's"}
    r_denominator = "rep(1, nrow(values))"

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        """That of the mean, whose members, and so whose diagnostics, are the same."""
        from surveycells.estimation.fit import weighted_mean

        return weighted_mean(method, totals)

    @classmethod
    def from_persons(
        cls,
        intervals: Intervals,
        items: Mapping[str, Self],
        values: Iterable[Floats],
        found: Estimated,
        sample: Sample,
        membership: Membership,
    ) -> tuple[Estimated, Limits]:
        import numpy as np

        from surveycells.estimation.intervals import Limits
        from surveycells.formulas.quantiles import weighted_quantile, woodruff

        df, level, notes = found.usual_df, intervals.level, found.notes
        estimate, low, high, se, se_adjusted = np.full((5, *found.n.shape), np.nan)
        smallest = np.zeros(found.n.shape, dtype=bool)
        for column, (own, y) in enumerate(zip(items.values(), values, strict=True)):
            order = np.argsort(y, kind="stable")[: np.count_nonzero(~np.isnan(y))]
            patterns = membership.pattern[order]
            for cell in np.flatnonzero(~np.isnan(found.estimate[:, column])).tolist():
                at = (cell, column)
                rows = order[membership.in_cell[:, cell][patterns]]
                ascending, cumulative = y[rows], np.cumsum(sample.weights[rows])
                estimate[at] = weighted_quantile(ascending, cumulative, own.at)
                if not np.isnan(found.variance[at]):
                    share, share_se = _share(sample, rows, ascending <= estimate[at])
                    low[at], high[at], se[at] = woodruff(ascending, cumulative, share, share_se, df[at], level)
                smallest[at] = len(rows) > 1 and ascending[0] < ascending[1] and ascending[0] in (estimate[at], low[at])
        notes.add(smallest, _SMALLEST)
        past_the_end = ~np.isnan(found.variance) & (df > 0) & np.isnan(se)
        notes.add(past_the_end, _PAST_THE_END)
        notes.add(se == 0, _TIED)
        notes.add(~np.isnan(found.rel_bias), _OF_THE_SHARE)
        found = replace(found, estimate=estimate, variance=se**2, se=se, se_adjusted=se_adjusted)
        return found, Limits("woodruff", df, low, high)

    def r_estimate(self) -> str:
        from surveycells.r.syntax import number

        settings = f"alpha = 1 - level, df = usual_df, qrule = {_R_INVERSE_CDF}"
        return f"with_se(svyquantile(data.frame(values), part, {number(self.at)}, {settings}))"


def _share(sample: Sample, rows: Ints, counted: Bools) -> tuple[float, float]:
    """The weighted share of `rows` that is `counted`, and its SE."""
    import numpy as np

    from surveycells.formulas.arrays import sum_by

    if counted.all():
        return 1.0, 0.0

    def sums(persons: Ints) -> Floats:
        if sample.design.replicates:
            return np.array([weights[persons].sum() for weights in (sample.weights, *sample.replicate_weights)])
        return sum_by(sample.psu[persons], sample.weights[persons], sample.units)

    size = sums(rows)
    share, scores = sample.variance_method.ratio(sums(rows[counted]), size)
    return float(share), float(np.sqrt(sample.variance_method.variance(scores, size > 0)))
