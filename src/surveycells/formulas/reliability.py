"""USDA's and NCHS's rules for marking an estimate. An empty flag means that the estimate passes."""

import numpy as np
from numpy.typing import NDArray

from surveycells.formulas.arrays import Bools, Floats, divide
from surveycells.formulas.proportions import effective_size, korn_graubard


def usda_flags(estimate: Floats, se: Floats, n: Floats, min_n: float, max_rse: float) -> NDArray[np.str_]:
    """`*` for a small sample, or for a relative SE that is large or does not exist."""
    passes = (n >= min_n) & (divide(se, np.abs(estimate)) <= max_rse)
    return np.where(passes | np.isnan(estimate), "", "*")


def usda_percentage_flags(
    p: Floats, se: Floats, n: Floats, vif: float, min_n: float, max_rse: float
) -> NDArray[np.str_]:
    """For a share of persons. Near 0 or 1 only the count of the rarer answer matters."""
    central = (p > 0.25) & (p < 0.75)
    passes = _large_enough(p, n, vif, min_n) & np.where(central, divide(se, p) <= max_rse, ~np.isnan(se))
    return np.where(passes | np.isnan(p), "", "*")


def usda_part_flags(p: Floats, se: Floats, n: Floats, vif: float, min_n: float, max_rse: float) -> NDArray[np.str_]:
    """For a part of a whole; `n` counts the persons whose whole is not zero."""
    passes = _large_enough(p, n, vif, min_n) & (divide(se, np.minimum(p, 1 - p)) <= max_rse)
    return np.where(passes | np.isnan(p), "", "*")


def _large_enough(p: Floats, n: Floats, vif: float, min_n: float) -> Bools:
    return np.where((p > 0.25) & (p < 0.75), n >= min_n * vif, np.minimum(p, 1 - p) * n >= 8 * vif)


def nchs_flags(
    p: Floats, variance: Floats, n: Floats, df: Floats, unit_variance: Floats | None = None
) -> NDArray[np.str_]:
    """NCHS's standard for proportions (Vital and Health Statistics 2(175)), which is stated for 95% intervals."""
    low, high = korn_graubard(p, variance, n, df, 0.95, unit_variance)
    return nchs_flags_by_width(p, effective_size(p, variance, n, 1, unit_variance), high - low, df)


def nchs_flags_by_width(p: Floats, size: Floats, width: Floats, df: Floats) -> NDArray[np.str_]:
    none_or_all = (p == 0) | (p == 1)
    any_width = none_or_all | (width <= 0.05)
    shown = (size >= 30) & (any_width | ((width < 0.30) & (width <= 1.3 * p)))
    complement = ~any_width & (width > 1.3 * (1 - p))
    review = (df < 8) | none_or_all
    return np.select(
        [np.isnan(p), ~shown, complement & review, complement, review],
        ["", "suppressed", "complement review", "complement", "review"],
        "",
    )
