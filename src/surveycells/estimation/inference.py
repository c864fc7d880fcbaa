"""From a fit to its intervals, flags and notes. Nothing here needs totals or persons. Arrays are (cells, items)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surveycells.estimation import notes as known
from surveycells.estimation.intervals import Estimated, Limits
from surveycells.estimation.statistics.base import Statistic
from surveycells.formulas.arrays import Floats
from surveycells.keys.settings import Intervals, Reliability

_COPIED = ("n", "estimate", "se", "se_adjusted", "rel_bias", "effective_df", "domain_df")


def inferred(
    items: Mapping[str, Statistic],
    found: Estimated,
    intervals: Intervals,
    reliability: Reliability,
    deff: Floats | None = None,
    limits: Limits | None = None,
) -> dict[str, Any]:
    """Columns of the estimates, for items of one statistic. One that has no scores brings its `limits`."""
    kind, notes = type(next(iter(items.values()))), found.notes
    if limits is None:
        limits = kind.limits(intervals, items, found)
        all_zero = kind.of_amounts & (found.estimate == 0)  # which has a note of its own
        notes.add((found.se == 0) & ~all_zero, known.ZERO_SE)
    _note_other_intervals(intervals, items, found, limits)
    notes.add((limits.df == 0) & np.isnan(limits.ci_low), known.NO_DF)
    notes.add(deff is None, known.NO_DESIGN_EFFECT.of(kind.noun()))
    flags = kind.flags(reliability, found)
    notes.replace(found.n == 0, known.NO_MEMBER)
    return {
        "statistic": kind.name,
        **{name: getattr(found, name) for name in _COPIED},
        "deff": np.nan if deff is None else deff,
        **limits._asdict(),
        "flag": flags,
        **notes.columns(),
    }


def _note_other_intervals(
    intervals: Intervals, items: Mapping[str, Statistic], found: Estimated, limits: Limits
) -> None:
    """Where the skew interval was asked for, and a row has another."""
    kind = type(next(iter(items.values())))
    asked = np.array([each.asks_for_skew(intervals) for each in items.values()])
    if not asked.any():
        return
    left_tail = np.asarray(False if found.skew is None else found.skew < 0)
    for name, words in kind.interval_names.items():
        if name == "skew":
            continue
        other = asked & (np.asarray(limits.interval) == name) & ~np.isnan(limits.ci_low)
        if kind.of_amounts:
            found.notes.add(other & left_tail, known.LEFT_TAIL.of(words))
            found.notes.add(other & ~left_tail, known.NO_SKEW.of(words))
        else:
            found.notes.add(other, known.SKEW_FOR_MEANS.of(words))
