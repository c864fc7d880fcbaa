"""Weighted quantiles and Woodruff's interval."""

import numpy as np

from surveycells.formulas.arrays import Floats
from surveycells.formulas.intervals import t_critical

_TIE = 1e-12  # so that rounding in the sum of weights does not decide an exact tie


def weighted_quantile(ascending: Floats, cumulative_weight: Floats, p: float) -> float:
    """The smallest value with at least the share p of the weight at or below it. NaN unless p is in [0, 1]."""
    if not 0 <= p <= 1:
        return np.nan
    return float(ascending[np.searchsorted(cumulative_weight, p * cumulative_weight[-1] * (1 - _TIE))])


def woodruff(
    ascending: Floats, cumulative_weight: Floats, share: float, share_se: float, df: float, level: float
) -> tuple[float, float, float]:
    """Limits and SE of a quantile, from the t interval of the `share` at or below it: R's `svyquantile`."""
    t = float(t_critical(df, level))
    low, high = (weighted_quantile(ascending, cumulative_weight, share + side * t * share_se) for side in (-1, 1))
    return low, high, (high - low) / (2 * t)
