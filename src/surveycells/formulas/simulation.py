"""What the simulations share: scores that are correlated within clusters, and the tally of intervals."""

import math

import numpy as np

from surveycells.formulas.arrays import Floats, Ints


def correlated_scores(random: np.random.Generator, cluster: Ints, rho: float, samples: int) -> Floats:
    """Standard normal, (samples, persons)."""
    shared = random.normal(0, math.sqrt(rho), (samples, cluster.max() + 1))
    return shared.take(cluster, axis=1) + random.normal(0, math.sqrt(1 - rho), (samples, len(cluster)))


def tally(low: Floats, high: Floats, truth: float) -> Floats:
    """Over the last axis: hits, intervals formed, their total width, and those too low and too high."""
    figures = [(low <= truth) & (truth <= high), ~np.isnan(low), high - low, high < truth, low > truth]
    return np.array([np.nansum(each, axis=-1) for each in figures])
