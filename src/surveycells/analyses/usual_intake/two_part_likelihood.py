"""The likelihood of NCI's two-part model: logit p = xβ₁ + u₁, and on a day with the food g(y) = xβ₂ + u₂ + e.

A person's positive amounts are jointly normal, and given them u₁ is normal too. So the person's likelihood is that
of the amount-only model, times one integral over u₁ of the chance of eating on just those days.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from surveycells.analyses.usual_intake.ascent import Objective, curvature_at, maximum
from surveycells.analyses.usual_intake.likelihood import POWERS, Recalls
from surveycells.formulas.arrays import Floats

CHANCE_SDS = (0.01, 15.0)  # the range of σ₁
SD_RATIOS = (0.01, 100.0)  # of σ₂/σe
MOST_CORRELATION = 0.99
_REACH = 7.0  # of the quadrature, in SDs to each side
_VALUES_AT_ONCE = 50_000


@dataclass(frozen=True)
class TwoPartParameters:
    chance_coefficients: Floats  # β₁
    amount_coefficients: Floats  # β₂
    power: float  # λ
    log_day_sd: float  # log σe
    sd_ratio: float  # σ₂/σe
    chance_sd: float  # σ₁
    correlation: float  # ρ

    @classmethod
    def of(cls, vector: Floats) -> Self:
        chance, amount = np.split(vector[:-5], 2)
        return cls(chance, amount, *vector[-5:].tolist())

    @property
    def vector(self) -> Floats:
        rest = [self.power, self.log_day_sd, self.sd_ratio, self.chance_sd, self.correlation]
        return np.concatenate([self.chance_coefficients, self.amount_coefficients, rest])

    @property
    def day_sd(self) -> float:
        return math.exp(self.log_day_sd)

    @property
    def amount_sd(self) -> float:
        """σ₂"""
        return self.sd_ratio * self.day_sd


def normal_nodes(step: float, reach: float) -> tuple[Floats, Floats]:
    """The trapezoid rule for a standard normal: its nodes and their weights."""
    count = math.ceil(reach / step)
    nodes = np.linspace(-count * step, count * step, 2 * count + 1)
    density = np.exp(-(nodes**2) / 2)
    return nodes, density / density.sum()


class FoodRecalls:
    """`amounts` is (persons, days), zero, positive or NaN, and `terms` (persons, days, terms), the first being 1.

    The amounts are divided by `unit`, the geometric mean of the positive ones.
    """

    def __init__(self, amounts: Floats, terms: Floats, correlated: bool) -> None:
        self._eaten, recalled = amounts > 0, ~np.isnan(amounts)
        self._eaters = self._eaten.any(axis=1)
        self._positive = Recalls(np.where(self._eaten, amounts, np.nan)[self._eaters], terms[self._eaters])
        self.unit = self._positive.unit
        self._logs = np.log(np.where(self._eaten, amounts / self.unit, 1))
        self._terms = terms * recalled[..., None]
        self._signs = np.where(self._eaten, 1.0, -1.0) * recalled
        # Persons with the same days share one integral. Their amounts bear on it only through the correlation.
        keys = np.column_stack([self._terms.reshape(len(amounts), -1), self._signs, self._logs * correlated + 0.0])
        _, self._distinct, self._same_as = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        free, most = np.full(terms.shape[-1], np.inf), MOST_CORRELATION * correlated
        self._low = TwoPartParameters(-free, -free, POWERS[0], -np.inf, SD_RATIOS[0], CHANCE_SDS[0], -most).vector
        self._high = TwoPartParameters(free, free, POWERS[1], np.inf, SD_RATIOS[1], CHANCE_SDS[1], most).vector

    def fit(self, weights: Floats) -> TwoPartParameters | None:
        """From the amount-only model of the positive days. The first curvature is the variance of the scores."""
        amount, shares = self._positive.fit(weights[self._eaters]), weights / weights.sum()
        eaten = (shares @ self._eaten).sum() / (shares @ np.abs(self._signs)).sum()
        chance = np.zeros(len(amount.coefficients))
        chance[0] = math.log(eaten / (1 - eaten))
        ratio = min(max(math.sqrt(amount.between / amount.within), 0.3), SD_RATIOS[1])
        log_day_sd = math.log((amount.between + amount.within) / (1 + ratio**2)) / 2
        start = TwoPartParameters(chance, amount.coefficients, amount.power, log_day_sd, ratio, 1.5, 0)
        scores = self.of_persons(start)[1]
        return self.refit(weights, start, (scores.T * shares) @ scores)

    def refit(self, weights: Floats, start: TwoPartParameters, curvature: Floats) -> TwoPartParameters | None:
        found = maximum(self._objective(weights), start.vector, curvature, self._low, self._high)
        return None if found is None else TwoPartParameters.of(found)

    def curvature(self, weights: Floats, at: TwoPartParameters) -> Floats:
        return curvature_at(self._objective(weights), at.vector)

    def _objective(self, weights: Floats) -> Objective:
        shares = weights / weights.sum()

        def mean_and_gradient(vector: Floats) -> tuple[float, Floats]:
            logs, scores = self.of_persons(TwoPartParameters.of(vector))
            return float(shares @ logs), shares @ scores

        return mean_and_gradient

    @np.errstate(all="ignore")  # a trial step may go too far, and is then halved
    def of_persons(self, at: TwoPartParameters) -> tuple[Floats, Floats]:
        """Each person's log-likelihood less k log √(2π) for k positive days, and its gradient (persons, parameters)."""
        power, ratio, rho, chance_sd = at.power, at.sd_ratio, at.correlation, at.chance_sd
        g = np.expm1(power * self._logs) / power
        residuals = self._eaten * (g - self._linear(at.amount_coefficients)) / at.day_sd
        k, total, jacobian = self._eaten.sum(axis=1), residuals.sum(axis=1), self._logs.sum(axis=1)
        inflation = 1 + k * ratio**2
        squares = (residuals**2).sum(axis=1) - (ratio * total) ** 2 / inflation
        of_amounts = -k * at.log_day_sd - (np.log(inflation) + squares) / 2 + (power - 1) * jacobian

        # Given the amounts, u₁/σ₁ is normal with this mean and SD.
        mean, sd = rho * ratio * total / inflation, np.sqrt(1 - k * (rho * ratio) ** 2 / inflation)
        logits = self._linear(at.chance_coefficients) + chance_sd * mean[:, None]
        of_days, by_logit, by_spread = self._integrals(logits, chance_sd * sd, chance_sd)

        # `by_x` is the derivative of the log-likelihood by x.
        by_shift = by_logit.sum(axis=1)
        by_mean, by_variance = chance_sd * by_shift, chance_sd * by_spread / (2 * sd)
        by_total = (ratio**2 * total + by_mean * rho * ratio) / inflation
        by_residual = self._eaten * (by_total[:, None] - residuals)
        g_by_power = (self._logs * (1 + power * g) - g) / power
        by_power = (by_residual * g_by_power).sum(axis=1) / at.day_sd + jacobian
        by_log_day_sd = -k - (by_residual * residuals).sum(axis=1)
        through_u1 = by_mean * rho * total * (2 - inflation) - 2 * by_variance * k * rho**2 * ratio
        by_ratio = (ratio * (total**2 - k * inflation) + through_u1) / inflation**2
        by_chance_sd = mean * by_shift + sd * by_spread
        by_rho = (by_mean * ratio * total - 2 * by_variance * k * rho * ratio**2) / inflation
        by_chance = np.einsum("pd,pdt->pt", by_logit, self._terms)
        by_amount = np.einsum("pd,pdt->pt", -by_residual / at.day_sd, self._terms)
        scores = np.column_stack([by_chance, by_amount, by_power, by_log_day_sd, by_ratio, by_chance_sd, by_rho])
        return of_amounts + of_days, scores

    def _linear(self, coefficients: Floats) -> Floats:
        return (self._terms.reshape(-1, len(coefficients)) @ coefficients).reshape(self._signs.shape)

    def _integrals(self, logits: Floats, spreads: Floats, widest: float) -> tuple[Floats, Floats, Floats]:
        """log E[Π chance of each day as it was] at logits + spread × t, and its derivatives by logits and spread.

        Gauss-Hermite nodes step over the logistic curve when σ₁ is large. Those of the trapezoid rule are never
        more than 1.3/√days logits apart, which keeps the error under 1e-6.
        """
        days = logits.shape[1]
        nodes, node_weights = normal_nodes(min(0.6, 1.3 / math.sqrt(days) / widest), _REACH)
        size, parts = max(_VALUES_AT_ONCE // (days * len(nodes)), 1), []
        for some in np.split(self._distinct, range(size, len(self._distinct), size)):
            signs = self._signs[some].T  # (days, persons); a day that is not there has the chance 1/2 at each node
            chances = 1 / (1 + np.exp(-signs[..., None] * (logits[some].T[..., None] + spreads[some, None] * nodes)))
            joint = chances.prod(axis=0)
            integral = joint @ node_weights
            slopes = (1 - chances) * joint
            by_logit = signs * (slopes @ node_weights) / integral
            by_spread = (signs * (slopes @ (nodes * node_weights))).sum(axis=0) / integral
            logs = np.log(integral) + math.log(2) * (signs == 0).sum(axis=0)
            parts.append(np.column_stack([logs, by_spread, by_logit.T]))
        found = np.concatenate(parts)[self._same_as]
        return found[:, 0], found[:, 2:], found[:, 1]
