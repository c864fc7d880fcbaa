"""From a fit to its intervals, flags and notes. Nothing here needs totals or persons. Arrays are (cells, items)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from surveycells.estimation.fit import NO_MEMBER, Fit
from surveycells.estimation.statistics.base import Statistic
from surveycells.formulas.arrays import Floats, Ints, root
from surveycells.formulas.intervals import log_interval, skew_interval, t_interval
from surveycells.formulas.kott import adjusted_variance
from surveycells.keys.settings import IntervalMethod
from surveycells.release.model import Release

Figures = dict[str, Any]  # columns of the estimates table, as arrays or one value for all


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
    nominal_df: Ints  # (cells, 1)

    def t_limits(self, methods: Sequence[IntervalMethod], level: float) -> Limits:
        """By each item's method. Kott's where his diagnostics exist; otherwise on the plain SE and the usual df."""
        estimate, notes, plain = self.estimate, self.notes, np.array(methods) == "t"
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
            notes.add(on_log & (se > 0) & (df > 0) & np.isnan(high), "The SE is too large for a log interval.")
            notes.add(wants_log & ~on_log & ~np.isnan(se), "The log interval needs a positive estimate.")
        if self.skew is not None:
            skewed = (np.array(methods) == "skew") & (self.skew >= 0) & (estimate > 0)
            low, high = np.where(skewed, skew_interval(estimate, se, df, level, self.skew), (low, high))
            used = np.where(skewed, "skew", used)
        notes.add((low < 0) & (estimate >= 0), "The lower limit is below zero: read it as zero if no value can be.")
        return Limits(used, df, low, high)


def estimated(release: Release, items: Mapping[str, Statistic], found: Fit, nominal_df: Ints) -> Estimated:
    replicates, scale = release.design.replicates, np.array([each.multiplier() for each in items.values()])
    return Estimated(
        **vars(found) | {"estimate": found.estimate * scale, "variance": found.variance * scale * scale},
        se=root(found.variance) * scale,
        se_adjusted=root(adjusted_variance(found.variance, found.rel_bias)) * scale,
        usual_df=np.where(found.n > 0, replicates.df, np.nan) if replicates and replicates.df else found.domain_df,
        nominal_df=nominal_df[:, None],
    )


def inferred(
    release: Release,
    items: Mapping[str, Statistic],
    found: Estimated,
    deff: Floats | None = None,
    limits: Limits | None = None,
) -> Figures:
    """For items of one statistic. One that has no scores brings its `limits`."""
    kind, notes = type(next(iter(items.values()))), found.notes
    if limits is None:
        limits = kind.limits(release, items, found)
        notes.add(
            (found.se == 0) & ~(kind.of_amounts & (found.estimate == 0)),
            "The SE is zero, as the values do not vary from PSU to PSU.",
        )
    _note_other_intervals(release, items, found, limits)
    notes.add((limits.df == 0) & np.isnan(limits.ci_low), "No degrees of freedom for an interval.")
    notes.add(deff is None, f"A {kind.name} has no design effect here.")
    flags = kind.flags(release, items, found)
    notes.text[found.n == 0] = NO_MEMBER
    copied = ("n", "estimate", "se", "se_adjusted", "rel_bias", "effective_df", "domain_df")
    return {
        "statistic": kind.name,
        **{name: getattr(found, name) for name in copied},
        "deff": np.nan if deff is None else deff,
        **limits._asdict(),
        "flag": flags,
        "note": notes.finished(),
    }


def _note_other_intervals(release: Release, items: Mapping[str, Statistic], found: Estimated, limits: Limits) -> None:
    """Where the skew interval was asked for, and a row has another."""
    kind, asked = type(next(iter(items.values()))), np.array([each.asks_for_skew(release) for each in items.values()])
    skew = np.nan if found.skew is None else found.skew
    reasons: list[tuple[Any, str]] = [(True, "is for means")]
    if kind.of_amounts:
        reasons = [
            (skew < 0, "is not for a left tail"),
            (~(np.asarray(skew) < 0), "is not for negative values or standardized means"),
        ]
    for name, words in kind.interval_names.items() if asked.any() else ():
        other = asked & (np.asarray(limits.interval) == name) & (name != "skew") & ~np.isnan(limits.ci_low)
        for applies, reason in reasons:
            found.notes.add(other & applies, f"The interval is {words}, as the skew interval {reason}.")
