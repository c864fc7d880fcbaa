"""Fixed quasi-random draws from a normal distribution."""

from functools import cache

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.formulas.arrays import Floats

DRAWS = 2**15


@cache
def standard_points(dimensions: int) -> Floats:
    """(dimensions, DRAWS): Sobol's points on the normal scale, with mean 0 and covariance I exactly."""
    uniform = scipy.stats.qmc.Sobol(dimensions, scramble=False).random(DRAWS) + 0.5 / DRAWS
    points = scipy.special.ndtri(uniform).T
    points -= points.mean(axis=1, keepdims=True)
    return np.linalg.solve(np.linalg.cholesky(points @ points.T / DRAWS), points)


def normal_draws(means: Floats, covariance: Floats) -> Floats:
    """(variables, DRAWS). The covariance may be singular, as it is where the PSUs are few."""
    sd = np.sqrt(np.diag(covariance))
    unit = np.where(sd > 0, sd, 1)
    variances, axes = np.linalg.eigh(covariance / np.outer(unit, unit))
    variances = np.where(variances > 1e-12 * variances.max(), variances, 0)
    root = axes * np.sqrt(variances) @ axes.T  # the symmetric one, which no library's choice of signs changes
    return means[:, None] + sd[:, None] * (root @ standard_points(len(means)))
