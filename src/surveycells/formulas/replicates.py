"""Variances from replicate weights. Totals are (1 + replicates, ...), with the full sample first."""

from dataclasses import dataclass

import numpy as np

from surveycells.formulas.arrays import Bools, Floats, along_first_axis, divide

_RANK_TOLERANCE = 1e-5  # as R survey's degf


@dataclass(frozen=True)
class Replication:
    coefficients: Floats  # (replicates,) R's scale × rscales
    about_full_sample: bool

    def full_sample(self, x: Floats) -> Floats:
        return x[0]

    def ratio(self, u: Floats, t: Floats) -> tuple[Floats, Floats]:
        """The ratio, and each replicate's departure from it; NaN for a replicate whose denominator is zero."""
        return self.total(divide(u, t))

    def total(self, u: Floats) -> tuple[Floats, Floats]:
        return u[0], u[1:] - u[0]

    def variance(self, scores: Floats, occupied_psus: Bools | None = None) -> Floats:
        """Σ_r c_r (θ_r − centre)². As in R, a replicate with no member is left out."""
        coefficients = along_first_axis(self.coefficients, scores)
        counted = ~np.isnan(scores) & (coefficients > 0)
        mean = divide(np.where(counted, scores, 0).sum(axis=0), counted.sum(axis=0))
        squares = np.where(counted, coefficients * (scores - (0 if self.about_full_sample else mean)) ** 2, 0)
        return np.where(counted.any(axis=0), squares.sum(axis=0), np.nan)

    def covariance(self, scores: Floats, occupied_psus: Bools | None = None) -> Floats:
        """Of the estimates whose scores are the columns of (replicates, estimates)."""
        counted = ~np.isnan(scores).any(axis=1) & (self.coefficients > 0)
        deviations = scores[counted] - (0 if self.about_full_sample else scores[counted].mean(axis=0))
        return deviations.T @ (self.coefficients[counted, None] * deviations)


def replicate_df(cross_products: Floats) -> int:
    """The rank of the replicate weights W, less one, from W'W."""
    norms = np.sqrt(np.diag(cross_products))
    used = norms > 0
    correlations = cross_products[np.ix_(used, used)] / np.outer(norms[used], norms[used])
    return max(int((np.linalg.eigvalsh(correlations) > _RANK_TOLERANCE**2).sum()) - 1, 0)
