"""Two amount-only models, fitted together: their person effects are correlated, and so are their errors of one day.

Freedman and others (2010). The mean of a person's k days, times √k, has the covariance Σe + kΣu, and each contrast
between those days has Σe. So the likelihood needs only one table of cross products for each k, and one for contrasts.
"""

from dataclasses import dataclass

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.likelihood import POWERS, Parameters, Recalls
from surveycells.formulas.arrays import Floats

MOST_CORRELATION = 0.995
_MOST_Z = float(np.arctanh(MOST_CORRELATION))
# The search is over λ, log σe and σu/σe of each amount, and then Fisher's z of each correlation.
_LOWEST, _HIGHEST = np.repeat([POWERS, (-12, 5), (1e-3, 1e3), (-_MOST_Z, _MOST_Z)], 2, axis=0).T
_MOST_STEPS = 500
_FLAT = 1e-4  # the steepest slope of a person's mean deviance at which the search has converged


@dataclass(frozen=True)
class JointParameters:
    sides: tuple[Parameters, Parameters]
    correlation_between: float  # of the two person effects
    correlation_within: float  # of the two errors of one day

    @property
    def searched(self) -> Floats:
        powers, between, within = np.array([(each.power, each.between, each.within) for each in self.sides]).T
        z = np.arctanh([self.correlation_between, self.correlation_within])
        return np.clip(np.concatenate([powers, np.log(within) / 2, np.sqrt(between / within), z]), _LOWEST, _HIGHEST)


class JointRecalls:
    """The two amounts have the same days and the same terms."""

    def __init__(self, first: Recalls, second: Recalls) -> None:
        self._sides, self._terms = (first, second), first.terms
        self._logs = np.dstack([first.logs, second.logs])  # (persons, days, 2)
        self._days = first.terms[..., 0].sum(axis=1)
        self._counts = np.unique(self._days)

    def fit(self, weights: Floats, start: JointParameters | None = None) -> JointParameters | None:
        """None if it does not converge. With no `start`, it starts from the two separate fits."""
        start = start or JointParameters((self._sides[0].fit(weights), self._sides[1].fit(weights)), 0, 0)
        w = weights / weights.sum()
        found = scipy.optimize.minimize(
            lambda searched: self._deviance(searched, w)[:2],
            start.searched,
            jac=True,
            method="L-BFGS-B",
            bounds=scipy.optimize.Bounds(_LOWEST, _HIGHEST),
            options={"ftol": 1e-14, "gtol": 1e-6, "maxiter": _MOST_STEPS, "maxcor": 20},
        )
        _, slopes, fitted = self._deviance(found.x, w)
        free_slopes = np.clip(found.x - slopes, _LOWEST, _HIGHEST) - found.x
        return fitted if np.abs(free_slopes).max() < _FLAT else None

    def _products(self, powers: Floats, w: Floats) -> Floats:
        """(1 + counts of days, columns, columns), contrasts first. The columns are the terms, g, and ∂g/∂λ."""
        g = np.expm1(powers * self._logs) / powers
        columns = np.dstack([self._terms, g, (self._logs * (1 + powers * g) - g) / powers])
        columns *= np.sqrt(w)[:, None, None]
        days, means = columns.reshape(-1, columns.shape[-1]), np.einsum("pdc->pc", columns)
        between = [(own := means[self._days == count]).T @ own / count for count in self._counts]
        return np.array([days.T @ days - sum(between), *between])

    def _deviance(self, searched: Floats, w: Floats) -> tuple[float, Floats, JointParameters]:
        """−2 log L less a constant, at the best β; its gradient; and the parameters. `w` sums to 1."""
        powers, log_sd, relative, z = searched.reshape(4, 2)
        sd_within, correlations = np.exp(log_sd), np.tanh(z)
        sd_between = relative * sd_within
        between, within = _covariance(sd_between, correlations[0]), _covariance(sd_within, correlations[1])
        k = np.append(0, self._counts)[:, None, None]
        sizes = np.array([w @ (self._days - 1), *(w[self._days == count].sum() for count in self._counts)])
        inverses = np.linalg.inv(within + k * between).astype(np.float64)

        products, width = self._products(powers, w), self._terms.shape[-1]
        beta = _least_squares(products[:, :width, :width], products[:, :width, width:-2], inverses)
        to_residuals = np.vstack([-beta, np.eye(2), np.zeros((2, 2))])
        with_residuals = products @ to_residuals
        squares = to_residuals.T @ with_residuals
        jacobian = w @ np.einsum("pds->ps", self._logs)
        deviance = (inverses * squares).sum() - sizes @ np.log(np.linalg.det(inverses)) - 2 * (powers - 1) @ jacobian

        by_covariance = sizes[:, None, None] * inverses - inverses @ squares @ inverses
        by_between, by_within = (k * by_covariance).sum(axis=0), by_covariance.sum(axis=0)
        by_log_between, by_log_within = 2 * (by_between * between).sum(axis=1), 2 * (by_within * within).sum(axis=1)
        by_correlation = 2 * np.array([by_between[0, 1] * sd_between.prod(), by_within[0, 1] * sd_within.prod()])
        slopes = [
            2 * (with_residuals[:, -2:] * inverses).sum(axis=(0, 2)) - 2 * jacobian,
            by_log_between + by_log_within,
            by_log_between / relative,
            by_correlation * (1 - correlations**2),
        ]
        first, second = (Parameters(powers[at], beta[:, at], between[at, at], within[at, at]) for at in (0, 1))
        return float(deviance), np.concatenate(slopes), JointParameters((first, second), *correlations)


def _covariance(sd: Floats, correlation: float) -> Floats:
    return np.outer(sd, sd) * np.array([[1, correlation], [correlation, 1]])


def _least_squares(xx: Floats, xg: Floats, inverses: Floats) -> Floats:
    """(terms, 2) β, by generalized least squares. Where a replicate empties a level, its term is left out."""
    left = np.einsum("kij,kab->iajb", xx, inverses).reshape(2 * xx.shape[1], -1)
    return np.linalg.lstsq(left, (xg @ inverses).sum(axis=0).ravel(), rcond=1e-13)[0].reshape(-1, 2)
