"""Confidence intervals and tests on the t distribution, with fractional degrees of freedom."""

import numpy as np
import scipy  # which loads a submodule on first use
from numpy.typing import ArrayLike

from surveycells.formulas.arrays import Floats, divide, near_one


def t_critical(df: ArrayLike, level: float) -> Floats:
    """NaN where there are no degrees of freedom. Slow, so it is computed once for each distinct df."""
    distinct, position = np.unique(np.asarray(df, dtype=np.float64), return_inverse=True)
    return scipy.special.stdtrit(np.where(distinct > 0, distinct, np.nan), (1 + level) / 2)[position].reshape(
        np.shape(df)
    )


def z_critical(level: float) -> float:
    return float(scipy.special.ndtri((1 + level) / 2))


def t_interval(estimate: Floats, se: Floats, df: ArrayLike, level: float) -> tuple[Floats, Floats]:
    """With the adjusted SE and the effective df, Kott's Satterthwaite interval (sections 4 and 6)."""
    margin = t_critical(df, level) * se
    return estimate - margin, estimate + margin


def log_interval(estimate: Floats, se: Floats, df: ArrayLike, level: float) -> tuple[Floats, Floats]:
    """The t interval of ln r, by the delta method, taken back to the scale of r.

    NaN unless r is positive and the upper limit fits a float.
    """
    with np.errstate(over="ignore"):
        factor = np.exp(t_critical(df, level) * divide(se, np.maximum(estimate, 0)))
        factor = np.where(np.isinf(estimate * factor), np.nan, factor)
    return estimate / factor, estimate * factor


def skew_coefficient(second: Floats, third: Floats, size: Floats, squares: Floats, cubes: Floats) -> Floats:
    """b = (μ3/μ2) Σw³/(Σw² Σw), from the unweighted moments about the estimate, or their sums."""
    return divide(third, second) * divide(divide(cubes, squares), size)


def skew_interval(estimate: Floats, se: Floats, df: ArrayLike, level: float, b: Floats) -> tuple[Floats, Floats]:
    """The lower limit of the log interval, and an upper one in the form of Kott and Liu's. For r > 0 and b ≥ 0."""
    margin, shift = t_critical(df, level) * se, (1 / 6 + z_critical(level) ** 2 / 3) * b
    return estimate * np.exp(-divide(margin, np.abs(estimate))), estimate + shift + np.hypot(margin, shift)


def p_value(estimate: Floats, se: Floats, df: Floats) -> Floats:
    """Two-sided, against zero."""
    return 2 * scipy.special.stdtr(np.where(df > 0, df, np.nan), -np.abs(divide(estimate, se)))


def satterthwaite_df(variance_a: Floats, df_a: Floats, variance_b: Floats, df_b: Floats) -> Floats:
    """The df of the sum of two independent variances."""
    a, b = near_one(np.array([variance_a, variance_b]))
    return divide((a + b) ** 2, divide(a**2, df_a) + divide(b**2, df_b))
