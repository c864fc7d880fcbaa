"""Tests that several groups, which share no person, have the same estimate. docs/methods.md has the formulas.

There are q + 1 groups, and q contrasts. Each function gives NaN where a matrix that it needs has no inverse.
"""

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.formulas import kott
from surveycells.formulas.arrays import Floats, divide
from surveycells.formulas.design import Strata

_LEAST_EIGENVALUE = 1e-6  # of a correlation matrix that counts as having an inverse
_ROUNDING = 1e-14  # an SE under this share of the largest estimate is zero


def wald(estimates: Floats, covariance: Floats) -> float:
    """(Cr)′ (C V C′)⁻¹ (Cr), for r (groups,) and V (groups, groups)."""
    contrasts = _contrasts(covariance)
    gaps, of_gaps = contrasts @ estimates, contrasts @ covariance @ contrasts.T
    if (np.sqrt(np.abs(np.diag(of_gaps))) <= _ROUNDING * np.abs(estimates).max()).any():
        return np.nan
    return float(gaps @ _inverse(of_gaps) @ gaps)


def kott_diagnostics(strata: Strata, g: Floats, t: Floats, c: Floats) -> tuple[float, float]:
    """b and η, where each group's estimate is Σ c r over ratios whose sizes are t.

    `t` is (PSUs, parts), `c` is (parts, groups), and `g` (strata,) is `Strata.multipliers`.
    """
    m = strata.by_stratum(t)
    of_parts = divide(divide(m, m.sum(axis=0)), m.sum(axis=0))  # m_k/M², the stratum's part in the model variance
    variances = (1 - strata.sampled_fraction) @ of_parts
    biases = np.where(variances > 0, kott.relative_bias(strata, g[:, None], t) * variances, 0)
    bias = np.diag(_projection(np.diag(variances @ c**2))) @ (biases @ c**2) / (c.shape[1] - 1)

    w = (g * (strata.psus > 1))[:, None] * (of_parts @ c**2)
    p = _projection(np.diag(w.sum(axis=0)))
    return max(float(bias), -1), _effective_df(strata, w @ np.diag(p), ((w @ p**2) * w).sum(axis=1), c.shape[1] - 1)


def satterthwaite_df(strata: Strata, g: Floats, scores: Floats) -> float:
    """η, with each stratum's estimated covariance in the place of the model's. `scores` is (PSUs, groups)."""
    terms = np.stack([strata.stratum_terms(own[:, None], scores) for own in scores.T], axis=1)
    terms *= (g * (strata.psus > 1))[:, None, None]
    a = terms @ _projection(terms.sum(axis=0))
    return _effective_df(strata, np.einsum("kaa->k", a), np.einsum("kab,kba->k", a, a), scores.shape[1] - 1)


def hotelling_f(statistic: Floats | float, q: int, bias: float, df: float) -> Floats:
    """F = (1 + b) × Wald's statistic × (η − q + 1)/(ηq), on q and η − q + 1 df."""
    return (1 + bias) * statistic * divide(df - q + 1, df * q)


def rao_scott(p: Floats, covariance: Floats) -> tuple[float, float]:
    """The second-order F for independence, and its numerator df.

    `p` (groups, categories) adds up to 1, and `covariance` is that of its entries, row by row.
    """
    expected = np.outer(p.sum(axis=1), p.sum(axis=0))
    pearson = ((p - expected) ** 2 / expected).sum()  # over n, which cancels
    interactions = np.kron(*(_contrasts(np.eye(count)) for count in p.shape))
    scaled = interactions * np.nan_to_num(divide(1, p.ravel()))
    effects = _inverse(scaled @ interactions.T, 1e-12) @ (scaled @ covariance @ scaled.T)
    total = np.trace(effects)
    if not total > _ROUNDING**2:
        return np.nan, np.nan
    return float(pearson / total), float(total**2 / (effects * effects.T).sum())


def f_p_value(statistic: Floats | float, df: float, df_denominator: float) -> Floats:
    return scipy.special.fdtrc(df, df_denominator, statistic)


def _effective_df(strata: Strata, traces: Floats, traces_of_squares: Floats, q: int) -> float:
    """η = q(q + 1) / Σ_k [tr(A_k²) + (tr A_k)²]/(n_k − 1)."""
    return float(divide(q * (q + 1), ((traces_of_squares + traces**2) / np.maximum(strata.psus - 1, 1)).sum()))


def _projection(covariance: Floats) -> Floats:
    """G′G = C′ (C V C′)⁻¹ C, which is all that the traces need of G."""
    contrasts = _contrasts(covariance)
    return contrasts.T @ _inverse(contrasts @ covariance @ contrasts.T) @ contrasts


def _contrasts(covariance: Floats) -> Floats:
    """Each group less the most precise one. Any choice gives the same test, and this one loses the fewest digits."""
    identity, base = np.eye(len(covariance)), np.argmin(np.diag(covariance))
    return np.delete(identity - identity[base], base, axis=0)


def _inverse(matrix: Floats, least_eigenvalue: float = _LEAST_EIGENVALUE) -> Floats:
    if np.isfinite(matrix).all() and (np.diag(matrix) > 0).all():
        roots = np.sqrt(np.diag(matrix))
        values, vectors = np.linalg.eigh(matrix / roots / roots[:, None])
        if values[0] > least_eigenvalue:
            return (vectors / values) @ vectors.T / roots / roots[:, None]
    return np.full(matrix.shape, np.nan)
