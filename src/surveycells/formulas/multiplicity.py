"""P-values that allow for the number of comparisons."""

import numpy as np

from surveycells.formulas.arrays import Floats


def holm(p: Floats) -> Floats:
    """Holm's step-down adjustment; (tests,). The i-th smallest of m becomes the largest (m - j + 1) p(j) for j <= i.

    A missing p-value stays missing and is not counted in m, as in R's p.adjust.
    """
    count = int((~np.isnan(p)).sum())
    ascending = np.argsort(p)[:count]
    adjusted = np.full(len(p), np.nan)
    adjusted[ascending] = np.minimum(np.maximum.accumulate(p[ascending] * np.arange(count, 0, -1)), 1)
    return adjusted
