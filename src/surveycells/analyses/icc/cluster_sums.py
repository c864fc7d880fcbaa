"""The sums within each cluster that Choi's estimator and its variance need, in time linear in the units.

Unit j has the centred vector a_j, with q_j = a_j·a_j and g_jk = a_j·a_k; A is the cluster's Σ a_j.
"""

from dataclasses import dataclass

import numpy as np

from surveycells.formulas.arrays import Floats, Ints, sum_by


@dataclass(frozen=True)
class ClusterSums:
    """Each is (clusters,), over clusters with at least one unit."""

    size: Floats  # b
    q: Floats  # Σ q_j, Choi's T1
    qq: Floats  # Σ q_j²
    aa: Floats  # A·A, which is T1 + T2
    gg: Floats  # Σ_jk g_jk², j = k included
    qa: Floats  # Σ q_j (a_j·A)
    ga: Floats  # Σ (a_j·A)²


@np.errstate(over="ignore", invalid="ignore")
def sums_of_values(values: Floats, cluster: Ints) -> ClusterSums:
    """For an intake, from power sums: (a15) to (a21)."""
    size = np.bincount(cluster)
    shifted = values - values[:1]  # exactly zero where all values are equal
    a = shifted - shifted.sum() / max(len(values), 1)
    squared = a * a
    powers = (a, squared, squared * a, squared * squared)
    p1, p2, p3, p4 = (sum_by(cluster, power)[size > 0] for power in powers)
    return ClusterSums(size[size > 0].astype(np.float64), p2, p4, p1**2, p2**2, p3 * p1, p2 * p1**2)


def sums_of_categories(counts: Floats) -> ClusterSums:
    """For all indicators together, from counts (clusters, categories): (b14) to (b16), over all units."""
    counts = counts[counts.sum(axis=1) > 0]
    centred = np.eye(counts.shape[1]) - counts.sum(axis=0) / max(counts.sum(), 1)
    return _sums_of_vectors(counts, np.einsum("hc,kc->hk", centred, centred))


def sums_of_category(counts: Floats, category: int) -> ClusterSums:
    """For one category's indicator."""
    size = counts.sum(axis=1)
    in_and_out = np.column_stack([counts[:, category], size - counts[:, category]])[size > 0]
    centred = np.array([1.0, 0.0]) - in_and_out[:, 0].sum() / max(size.sum(), 1)
    return _sums_of_vectors(in_and_out, np.outer(centred, centred))


def _sums_of_vectors(counts: Floats, g: Floats) -> ClusterSums:
    """`g` (categories, categories) is g_jk for a unit of each category. einsum's sums do not depend on threads."""
    q, along = np.diag(g), np.einsum("ih,hk->ik", counts, g)
    parts = (1.0, q, q**2, along, np.einsum("ih,hk->ik", counts, g**2), q * along, along**2)
    return ClusterSums(*(np.einsum("ih,ih->i", counts, np.broadcast_to(part, counts.shape)) for part in parts))
