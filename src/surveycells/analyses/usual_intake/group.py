"""The persons to whom one model is fitted, with their recalls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surveycells.formulas.arrays import Floats, Ints

WEEKEND = 3 / 7  # Friday to Sunday


@dataclass(frozen=True)
class Group:
    levels: tuple[tuple[str, str], ...]  # of `fit_by`
    persons: Ints  # their rows
    pattern: Ints  # (persons,) of covariates
    patterns: Floats  # (patterns, terms) the intercept, and an indicator for each level but the first
    covariates: dict[str, Ints]  # for each level of a covariate, by its words: the patterns that have it
    amounts: Floats  # (persons, days)
    weekend: Floats | None  # (persons, days)
    per: Floats | None  # (persons, days) the denominator of a ratio

    @property
    def name(self) -> str:
        return " ".join(level for _, level in self.levels) or "All"

    @property
    def zeros(self) -> float:
        return float((self.amounts == 0).sum() / (~np.isnan(self.amounts)).sum())

    @property
    def with_two_days(self) -> int:
        return int(((self.amounts > 0).sum(axis=1) > 1).sum())

    @cached_property
    def terms(self) -> Floats:
        """(persons, days, terms): the covariates, whether it is a later day, and last any weekend."""
        persons, days = self.amounts.shape
        own = np.broadcast_to(self.patterns[self.pattern][:, None], (persons, days, self.patterns.shape[1]))
        later = np.broadcast_to(np.arange(days) > 0, (persons, days))
        return np.dstack([own, later, *([] if self.weekend is None else [np.nan_to_num(self.weekend)])])
