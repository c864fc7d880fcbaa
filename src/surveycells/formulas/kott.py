"""Kott's model bias and effective degrees of freedom of the linearization variance.

His model gives each PSU's error a variance proportional to t_kj, the PSU's part of the ratio's denominator.
`t` is (PSUs, ...) and `g` is `Strata.multipliers`. With g = 1 these are the paper's formulas.
"""

import numpy as np

from surveycells.formulas.arrays import Bools, Floats, along_first_axis, divide
from surveycells.formulas.design import Strata


def relative_bias(strata: Strata, g: Floats, t: Floats) -> Floats:
    """(7): −S(t)/M², plus whatever the rule for lonely PSUs leaves out or counts twice."""
    m = strata.by_stratum(t)
    return _relative_to_model(strata, g, m, divide(strata.spread(g, t), m.sum(axis=0)))


def effective_df(strata: Strata, g: Floats, stratum_variances: Floats) -> Floats:
    """2/RMV, by (8) and the appendix: M² / Σ m_k²/(n_k − 1), when the variances (strata, ...) are the m_k.

    A stratum with one PSU has no degree of freedom, and is left out of both sums.
    """
    parts = g * stratum_variances * along_first_axis(strata.psus > 1, stratum_variances)
    df = along_first_axis(np.maximum(strata.psus - 1, 1), parts)
    return divide(parts.sum(axis=0) ** 2, (parts**2 / df).sum(axis=0))


def adjusted_variance(variance: Floats, bias: Floats) -> Floats:
    """(9)."""
    return divide(variance, 1 + bias)


def combination_diagnostics(strata: Strata, g: Floats, t: Floats, in_part: Bools, c: Floats) -> tuple[Floats, Floats]:
    """Relative bias and effective df of Σ c_a r_a, for the ratios r_a of parts that may overlap, under the same model.

    `t` (PSUs, atoms, ...) is of the atoms, the sets of persons who are in the same parts, which `in_part`
    (atoms, parts) marks. docs/methods.md derives this.
    """
    of_parts = np.einsum("jn...,na->ja...", t, in_part)
    per_weight = divide(along_first_axis(c, of_parts[0]), of_parts.sum(axis=0))  # c_a / M_a
    d = np.einsum("a...,na->n...", per_weight, in_part)  # what a person of the atom counts for, over their weight
    with_sum = np.einsum("jn...,na->ja...", t * d, in_part)
    overlaps = np.einsum("n...,na,nb->ab...", t.sum(axis=0), in_part, in_part)
    scaled = of_parts * divide(per_weight, of_parts.sum(axis=0))  # c_a t_a / M_a²
    against = 2 * with_sum - np.einsum("ab...,jb...->ja...", overlaps, scaled)
    shortfall = strata.spread(g[:, None], scaled, against).sum(axis=0)
    variances = strata.by_stratum((t * d**2).sum(axis=1))
    return _relative_to_model(strata, g, variances, shortfall), effective_df(strata, g, variances)


def _relative_to_model(strata: Strata, g: Floats, stratum_variances: Floats, shortfall: Floats) -> Floats:
    """(E[v] − V)/V, where V = Σ (1 − f_k) V_k and E[v] = Σ g_k V_k − shortfall."""
    unsampled = along_first_axis(1 - strata.sampled_fraction, stratum_variances)
    excess = ((g - unsampled) * stratum_variances).sum(axis=0)
    return divide(excess - shortfall, (unsampled * stratum_variances).sum(axis=0))
