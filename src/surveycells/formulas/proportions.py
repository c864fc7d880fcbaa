"""Intervals for a proportion."""

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.formulas.arrays import Floats, divide
from surveycells.formulas.intervals import t_critical


def adjusted_unit_variance(c: Floats, p: Floats, n: Floats) -> Floats:
    """NCHS's n Σ c_a² p_a(1 − p_a)/n_a for a standardized share. `c` is (parts,), and the others (parts, items)."""
    return n.sum(axis=0) * (c[:, None] ** 2 * divide(p * (1 - p), n)).sum(axis=0)


def effective_size(
    p: Floats, variance: Floats, n: Floats, df_factor: Floats | float = 1.0, unit_variance: Floats | None = None
) -> Floats:
    """p(1 − p)/v times `df_factor`, capped at n; n itself where p is 0 or 1.

    `unit_variance`, where it is not NaN, takes the place of p(1 − p).
    """
    unit = p * (1 - p) if unit_variance is None else np.where(np.isnan(unit_variance), p * (1 - p), unit_variance)
    size = np.where(variance == 0, np.inf, divide(unit, variance)) * df_factor
    return np.where((unit == 0) & ~np.isnan(variance), n, np.minimum(size, n))


def logit_interval(p: Floats, se: Floats, df: Floats, level: float) -> tuple[Floats, Floats]:
    """The t interval of ln[p/(1 − p)], by the delta method, taken back to the scale of p. NaN where p is 0 or 1."""
    margin, centre = t_critical(df, level) * divide(se, p * (1 - p)), scipy.special.logit(p)
    return scipy.special.expit(centre - margin), scipy.special.expit(centre + margin)


def korn_graubard(
    p: Floats, variance: Floats, n: Floats, df: Floats, level: float, unit_variance: Floats | None = None
) -> tuple[Floats, Floats]:
    """Clopper and Pearson's interval on the effective sample size, reduced for the design's df."""
    size = effective_size(p, variance, n, (t_critical(n - 1, level) / t_critical(df, level)) ** 2, unit_variance)
    events, tail = size * p, (1 - level) / 2
    low = np.where(events == 0, 0.0, scipy.special.betaincinv(events, size - events + 1, tail))
    high = np.where(events == size, 1.0, scipy.special.betaincinv(events + 1, size - events, 1 - tail))
    return low, high
