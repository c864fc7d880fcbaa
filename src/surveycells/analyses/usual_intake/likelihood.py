"""NCI's amount-only model, by weighted maximum likelihood: g(y) = xβ + u + e, with g the Box-Cox transformation."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.formulas.arrays import Floats

POWERS = (0.01, 1.0)  # the range of λ
LEAST_ICC = 1e-6


@dataclass(frozen=True)
class Parameters:
    power: float  # λ
    coefficients: Floats  # β
    between: float  # σu²
    within: float  # σe²

    @property
    def icc(self) -> float:
        return self.between / (self.between + self.within)


class Recalls:
    """`amounts` is (persons, days), positive or NaN, and `terms` (persons, days, terms), the first being 1.

    The amounts are divided by `unit`, their geometric mean. That changes no usual intake, and keeps g(y) near zero.
    """

    def __init__(self, amounts: Floats, terms: Floats) -> None:
        recalled = ~np.isnan(amounts)
        self.unit = math.exp(np.log(amounts[recalled]).mean())
        self.logs = np.log(np.where(recalled, amounts / self.unit, 1))  # so that g is 0 on a day that is not there
        self.terms = terms * recalled[..., None]
        self._summed = self.terms.sum(axis=1)
        self._counts, count = np.unique(recalled.sum(axis=1), return_inverse=True)
        self._with_count = (count == np.arange(len(self._counts))[:, None]).astype(np.float64)

    def fit(self, weights: Floats) -> Parameters:
        """Given λ and the ICC, β and σe² have closed forms. So the search is over the ICC, within one over λ."""
        w, width = weights / weights.mean(), self.terms.shape[-1]
        by_count = self._with_count * w  # (counts of days, persons)
        weighted, summed = (self.terms * w[:, None, None]).reshape(-1, width), by_count[..., None] * self._summed
        xx, xx_persons = weighted.T @ self.terms.reshape(-1, width), summed.transpose(0, 2, 1) @ self._summed
        persons = by_count.sum(axis=1)
        days, jacobian = persons @ self._counts, (w @ self.logs).sum()
        # Where a replicate empties a level, its term is left out.
        values, vectors = np.linalg.eigh(xx)
        basis = vectors[:, values > 1e-10 * values[-1]]
        xx, xx_persons = basis.T @ xx @ basis, (basis.T @ xx_persons @ basis).reshape(len(persons), -1)

        def at_power(power: float) -> tuple[float, Parameters]:
            g = np.expm1(power * self.logs) / power
            total = g @ np.ones(g.shape[1])
            xg, xg_persons = g.ravel() @ weighted @ basis, total @ summed @ basis
            gg, gg_persons = (w @ (g * g)).sum(), by_count @ (total * total)

            def at_icc(icc: float) -> tuple[float, Parameters]:
                """−2 log L, less a constant. A person's k days have the inverse covariance (I − aJ)/σe²."""
                ratio = icc / (1 - icc)
                a = ratio / (1 + self._counts * ratio)
                right = xg - a @ xg_persons
                beta = np.linalg.solve(xx - (a @ xx_persons).reshape(xx.shape), right)
                within = max((gg - a @ gg_persons - right @ beta) / days, 1e-300)
                deviance = (
                    days * math.log(within) + persons @ np.log1p(self._counts * ratio) - 2 * (power - 1) * jacobian
                )
                return deviance, Parameters(power, basis @ beta, ratio * within, within)

            return _least(at_icc, (LEAST_ICC, 1 - LEAST_ICC))

        return _least(at_power, POWERS)[1]

    def in_own_units(self, fitted: Parameters) -> Parameters:
        """As if the amounts had not been divided."""
        scale = self.unit**fitted.power
        coefficients = fitted.coefficients * scale
        coefficients[0] += (scale - 1) / fitted.power
        return Parameters(fitted.power, coefficients, fitted.between * scale**2, fitted.within * scale**2)


def _least(
    function: Callable[[float], tuple[float, Parameters]], bounds: tuple[float, float]
) -> tuple[float, Parameters]:
    found = scipy.optimize.minimize_scalar(lambda x: function(x)[0], bounds=bounds, options={"xatol": 1e-7})
    return function(float(found.x))
