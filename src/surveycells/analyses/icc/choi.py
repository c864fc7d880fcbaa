"""Choi's intracluster correlation, his variance as corrected, and the jackknife interval."""

import math
from dataclasses import dataclass

from surveycells.analyses.icc.cluster_sums import ClusterSums
from surveycells.formulas.arrays import Floats, divide
from surveycells.formulas.intervals import t_critical

_NEGLIGIBLE = 1e-10  # of the total sum of squares: what rounding can leave of zero
_LARGEST = 1e130  # sum of squares whose own square, times the counts in Choi's variance, fits a float


@dataclass(frozen=True)
class Correlation:
    """A figure that does not exist is NaN, and `notes` has the codes of the reasons."""

    clusters: int
    n: int
    cluster_size: float = math.nan  # d
    rho: float = math.nan
    se_choi: float = math.nan
    se_jackknife: float = math.nan
    ci_low: float = math.nan
    ci_high: float = math.nan
    notes: tuple[str, ...] = ()

    @property
    def deff(self) -> float:
        """Kish's design effect of clustering, 1 + (d − 1)ρ."""
        return 1 + (self.cluster_size - 1) * self.rho


def intracluster_correlation(sums: ClusterSums, level: float) -> Correlation:
    a, n = len(sums.size), int(sums.size.sum())
    if a < 2:
        return Correlation(a, n, notes=("one-cluster",))
    if n == a:
        return Correlation(a, n, notes=("single-units",))
    if not sums.q.any():
        return Correlation(a, n, notes=("no-variation",))
    if not 1 / _LARGEST < sums.q.max() < _LARGEST:
        return Correlation(a, n, notes=("out-of-range",))
    d, rho = cluster_size(sums), estimate(sums)[0]
    variance, se_jackknife = choi_variance(sums), math.sqrt(jackknife_variance(sums))
    low, high = fisher_interval(rho, se_jackknife, d, a - 1, level)
    notes = ["negative-variance"] if variance < 0 else []
    if math.isnan(se_jackknife):
        notes.append("no-jackknife")
    elif math.isnan(low):
        notes.append("at-bound")
    se_choi = math.sqrt(variance) if variance >= 0 else math.nan
    return Correlation(a, n, d, rho, se_choi, se_jackknife, low, high, tuple(notes))


def cluster_size(sums: ClusterSums) -> float:
    """d, under (4): the common size, where clusters are equal."""
    n = sums.size.sum()
    return float((n**2 - (sums.size**2).sum()) / (n * (len(sums.size) - 1)))


def coefficients(sums: ClusterSums) -> tuple[Floats, Floats, Floats, Floats]:
    """c1 to c4, under (4); each (clusters,)."""
    b, a, n, d = sums.size, len(sums.size), sums.size.sum(), cluster_size(sums)
    c, scale = (n - 1) / ((a - 1) * b), d * (n - a)
    return (c - 1) / scale, c / scale, (c - d * (1 / b - 1) - 1) / scale, (c - d / b) / scale


def estimate(sums: ClusterSums) -> tuple[float, float]:
    """ρ = U/D, by (4) and (8), and D."""
    c1, c2, c3, c4 = coefficients(sums)
    t1, t2 = sums.q, sums.aa - sums.q
    denominator = float((c3 * t1 + c4 * t2).sum())
    return float((c1 * t1 + c2 * t2).sum()) / denominator, denominator


def choi_variance(sums: ClusterSums) -> float:
    """(7) and (b4), with the factor 2 on the covariance. It can be negative."""
    c1, c2, c3, c4 = coefficients(sums)
    rho, denominator = estimate(sums)
    x, z = c1 - rho * c3, c2 - rho * c4
    var_t1, var_t2, covariance = moments_of_t(sums)
    return float((x**2 * var_t1 + 2 * x * z * covariance + z**2 * var_t2).sum()) / denominator**2


def moments_of_t(sums: ClusterSums) -> tuple[Floats, Floats, Floats]:
    """V(T1), V(T2) and C(T1, T2), by (a4) to (a6) and the corrected (b5) to (b7); each (clusters,)."""
    b = sums.size
    b2, b3, b4 = b * (b - 1), b * (b - 1) * (b - 2), b * (b - 1) * (b - 2) * (b - 3)

    def expected(tuple_sum: Floats, tuples: Floats) -> Floats:
        """The number of tuples times the moment, estimated as in (a11) to (a14)."""
        large = tuples > 0
        return tuples * ((tuple_sum[large] / tuples[large]).mean() if large.any() else 0.0)

    # Sums over distinct units j, k, l, m of a cluster.
    g_jk = sums.aa - sums.q
    g_jk_g_jk = sums.gg - sums.qq
    q_j_g_jk = sums.qa - sums.qq
    g_jk_g_jl = sums.ga - 2 * sums.qa + sums.qq - g_jk_g_jk
    q_j_g_kl = sums.q * g_jk - 2 * q_j_g_jk
    g_jk_g_lm = g_jk**2 - 2 * g_jk_g_jk - 4 * g_jk_g_jl

    t1, t2 = expected(sums.q, b), expected(g_jk, b2)
    return (
        expected(sums.qq, b) + expected(sums.q**2 - sums.qq, b2) - t1**2,
        2 * expected(g_jk_g_jk, b2) + 4 * expected(g_jk_g_jl, b3) + expected(g_jk_g_lm, b4) - t2**2,
        2 * expected(q_j_g_jk, b2) + expected(q_j_g_kl, b3) - t1 * t2,
    )


def jackknife_variance(sums: ClusterSums) -> float:
    """Delete one cluster at a time, from the ANOVA sums of squares. NaN if a deletion leaves no ρ."""
    b, a = sums.size, len(sums.size)
    n = b.sum() - b
    between_terms = sums.aa / b
    within_terms = sums.q - between_terms
    between = between_terms.sum() - between_terms - sums.aa / n  # the other clusters sum to −A
    within = within_terms.sum() - within_terms
    if a < 3 or (between + within <= _NEGLIGIBLE * sums.q.sum()).any():
        return math.nan
    d = (n**2 - ((b**2).sum() - b**2)) / (n * (a - 2))
    mean_between, mean_within = between / (a - 2), divide(within, n - (a - 1))
    rhos = divide(mean_between - mean_within, mean_between + (d - 1) * mean_within)
    return float((a - 1) / a * ((rhos - rhos.mean()) ** 2).sum())


def fisher_interval(rho: float, se: float, d: float, df: int, level: float) -> tuple[float, float]:
    """The t interval of ½ ln[(1 + (d − 1)ρ)/(1 − ρ)], with the delta-method SE, taken back to ρ."""
    above_floor, below_one = 1 + (d - 1) * rho, 1 - rho
    if math.isnan(se) or min(above_floor, below_one) <= _NEGLIGIBLE:
        return math.nan, math.nan
    z = math.log(above_floor / below_one) / 2
    margin = float(t_critical(df, level)) * se * d / (2 * above_floor * below_one)
    low, high = (1 - d / (math.exp(min(2 * limit, 700)) + d - 1) for limit in (z - margin, z + margin))
    return low, high
