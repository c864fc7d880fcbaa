"""The Korn-Graubard interval for a proportion."""

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.formulas.arrays import Floats, divide
from surveycells.formulas.intervals import t_critical


def effective_size(p: Floats, variance: Floats, n: Floats, df_factor: Floats | float = 1.0) -> Floats:
    """p(1 − p)/v times `df_factor`, capped at n; n itself where p is 0 or 1."""
    size = np.where(variance == 0, np.inf, divide(p * (1 - p), variance)) * df_factor
    return np.where(((p == 0) | (p == 1)) & ~np.isnan(variance), n, np.minimum(size, n))


def korn_graubard(p: Floats, variance: Floats, n: Floats, df: Floats, level: float) -> tuple[Floats, Floats]:
    """Clopper and Pearson's interval on the effective sample size, reduced for the design's df."""
    size = effective_size(p, variance, n, (t_critical(n - 1, level) / t_critical(df, level)) ** 2)
    events, tail = size * p, (1 - level) / 2
    low = np.where(events == 0, 0.0, scipy.special.betaincinv(events, size - events + 1, tail))
    high = np.where(events == size, 1.0, scipy.special.betaincinv(events + 1, size - events, 1 - tail))
    return low, high
