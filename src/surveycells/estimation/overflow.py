"""Sums that have left the range of a float. What is made from them can be finite, and wrong."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from surveycells.formulas.totals import Totals
from surveycells.results.notes import OUT_OF_RANGE, noted

_FROM_SUMS = ("estimate", "se", "se_adjusted", "rel_bias", "effective_df", "deff", "df", "ci_low", "ci_high")
_SMALLEST = 1e-290


def without_overflow(figures: dict[str, Any], totals: Totals, measures: Sequence[int] = ()) -> dict[str, Any]:
    """Nulls, with a note, where the square of a weighted sum or of the sum of weights may not fit a float.

    `measures` says how many columns of the totals each item has, if not one.
    """
    size, count = np.abs(totals.weight).sum(axis=0), totals.count.sum(axis=0)
    lost = ~np.isfinite(np.maximum(totals.square, size) * np.maximum(size, count))
    lost |= (count > 0) & (size**2 < _SMALLEST)
    lost |= (totals.value != 0).any(axis=0) & (totals.square * np.minimum(size, 1) < _SMALLEST)
    if measures:
        lost = np.logical_or.reduceat(lost, np.cumsum([0, *measures[:-1]]), axis=1)
    blanks: dict[str, Any] = {**dict.fromkeys(_FROM_SUMS, np.nan), "flag": "", **noted(OUT_OF_RANGE)}
    return {name: np.where(lost, blanks[name], each) if name in blanks else each for name, each in figures.items()}
