"""A fit in its items' units, and its t intervals. Arrays are (cells, items)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from surveycells.estimation import notes as known
from surveycells.estimation.fit import Fit
from surveycells.formulas.arrays import Floats, Ints, root
from surveycells.formulas.intervals import log_interval, skew_interval, t_interval
from surveycells.formulas.kott import adjusted_variance
from surveycells.keys.design import Design
from surveycells.keys.settings import IntervalMethod


class Limits(NamedTuple):
    interval: str | np.ndarray  # one of the statistic's `interval_names`
    df: Floats
    ci_low: Floats
    ci_high: Floats


@dataclass(frozen=True)
class Estimated(Fit):
    """A fit in the items' own units."""

    se: Floats
    se_adjusted: Floats
    usual_df: Floats  # the domain df, unless the design states its own
    nominal_df: Floats  # in a shape that broadcasts

    def t_limits(self, methods: Sequence[IntervalMethod], level: float) -> Limits:
        """By each item's method. Kott's where his diagnostics exist; otherwise on the plain SE and the usual df."""
        estimate, notes = self.estimate, self.notes
        plain = np.array(methods) == "t"
        by_kott = ~np.isnan(self.effective_df) & ~plain
        df = np.where(by_kott, self.effective_df, np.where(plain & (self.n > 0), self.nominal_df, self.usual_df))
        se = np.where(by_kott, self.se_adjusted, self.se)
        se[se == 0] = np.nan  # an interval of no width would claim certainty
        low, high = t_interval(estimate, se, df, level)
        used = np.where(by_kott, "kott", "t")
        if (wants_log := np.array(methods) == "log").any():
            on_log = wants_log & (estimate > 0)
            low, high = np.where(on_log, log_interval(estimate, se, df, level), (low, high))
            used = np.where(on_log, "log", used)
            notes.add(on_log & (se > 0) & (df > 0) & np.isnan(high), known.TOO_WIDE_FOR_LOG)
            notes.add(wants_log & ~on_log & ~np.isnan(se), known.NOT_POSITIVE)
        if self.skew is not None:
            skewed = (np.array(methods) == "skew") & (self.skew >= 0) & (estimate > 0)
            low, high = np.where(skewed, skew_interval(estimate, se, df, level, self.skew), (low, high))
            used = np.where(skewed, "skew", used)
        notes.add((low < 0) & (estimate >= 0), known.LIMIT_BELOW_ZERO)
        return Limits(used, df, low, high)


def estimated(
    found: Fit, multipliers: Sequence[float], design: Design, nominal_df: Ints, stated_df: Floats | None = None
) -> Estimated:
    """`stated_df` is for a pool, in which it differs from cell to cell."""
    scale = np.array(multipliers)
    if stated_df is None:
        stated_df = np.full((1, 1), (design.replicates and design.replicates.df) or np.nan)
    is_stated = ~np.isnan(stated_df)
    return Estimated(
        **vars(found) | {"estimate": found.estimate * scale, "variance": found.variance * scale * scale},
        se=root(found.variance) * scale,
        se_adjusted=root(adjusted_variance(found.variance, found.rel_bias)) * scale,
        usual_df=np.where(is_stated & (found.n > 0), stated_df, found.domain_df),
        nominal_df=np.where(is_stated, stated_df, nominal_df[:, None]),
    )
