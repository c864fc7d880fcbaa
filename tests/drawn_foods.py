"""Synthetic recalls of a food, drawn from the two-part model, and the usual intakes behind them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

KEYS = {
    "design": {"stratum": "stratum", "psu": "psu", "weight": "w"},
    "dimensions": {"all": {"All": {}}, "age": {"Young": {"old": [0]}, "Old": {"old": [1]}}},
    "tables": {"All": "all", "Age": "age"},
    "items": {"day1": {}},
}
USUAL = {"days": ["day1", "day2"], "weekend": ["end1", "end2"], "covariates": "age", "model": "two-part"}


@dataclass(frozen=True)
class Food:
    logit: float = -0.3
    chance_sd: float = 1.5
    correlation: float = 0.5
    amount_sd: float = 0.7
    day_sd: float = 1.0
    power: float = 0.3

    def effects(self, old, random):
        """Each person's logit and level on a first day that is a weekday."""
        first, second = random.normal(size=(2, len(old)))
        second = self.correlation * first + np.sqrt(1 - self.correlation**2) * second
        return self.logit + 0.5 * old + self.chance_sd * first, 4 - 0.4 * old + self.amount_sd * second

    def amounts(self, level):
        return np.maximum(1 + self.power * level, 0) ** (1 / self.power)

    def persons(self, count=1500, seed=0, strata=3, days=2):
        """A tenth lack each later day."""
        random, ids = np.random.default_rng(seed), np.arange(count)
        persons = pd.DataFrame({"id": ids, "stratum": ids % strata, "psu": ids // strata % 2})
        persons = persons.assign(w=random.uniform(1, 4, count), old=random.integers(0, 2, count))
        logit, level = self.effects(persons.old, random)
        for day in range(1, days + 1):
            persons[f"end{day}"] = end = 1 * (random.random(count) < 3 / 7)
            eaten = random.random(count) < expit(logit + 0.4 * end - 0.2 * (day > 1))
            amount = self.amounts(random.normal(level + 0.3 * end - 0.1 * (day > 1), self.day_sd))
            persons[f"day{day}"] = pd.Series(eaten * amount).mask((random.random(count) < 0.1) & (day > 1))
        return persons

    def usual_intakes(self, count=400_000):
        """Of so many persons, half of them old."""
        logit, level = self.effects(np.arange(count) % 2, np.random.default_rng(99))
        errors, weights = np.polynomial.hermite_e.hermegauss(9)
        usual = np.zeros(count)
        for share, end in ((4 / 7, 0), (3 / 7, 1)):
            amount = self.amounts(level[:, None] + 0.3 * end + self.day_sd * errors) @ weights / weights.sum()
            usual += share * expit(logit + 0.4 * end) * amount
        return usual
