"""All that the cells, the replicates, the tables and the chapter may ask of a model. Each model is a module."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from surveycells.analyses.usual_intake.group import Group
from surveycells.analyses.usual_intake.keys import UsualIntake
from surveycells.formulas.arrays import Floats, Ints
from surveycells.results.declaration import Record


class Fitted(ABC):
    """The distribution of usual intake in each pattern of covariates, under one set of weights."""

    @property
    @abstractmethod
    def means(self) -> Floats:
        """(patterns,)"""

    @property
    @abstractmethod
    def amounts(self) -> Floats:
        """Rising usual intakes that span all patterns. Between neighbours, `below` is as good as straight."""

    @abstractmethod
    def below(self, amounts: Floats, pattern: Ints) -> Floats:
        """The share of a pattern whose usual intake is below an amount; NaN for NaN. The arguments broadcast."""

    @abstractmethod
    def parameters(self) -> Record:
        """Its columns of `usual_models`, `icc` among them."""

    @abstractmethod
    def raise_doubts(self, about: str, where: str, weights: Floats) -> None:
        """Of the fit to the full sample. Each text starts with `where`, and `weights` are the group's."""


class Model(ABC):
    def __init__(self, group: Group, usual: UsualIntake) -> None:
        self.group, self.usual = group, usual

    @abstractmethod
    def faults(self) -> Iterator[str]:
        """Why this model in particular must not be fitted to the group."""

    @abstractmethod
    def fit(self, weights: Floats, start: Fitted | None = None) -> Fitted | None:
        """None if it does not converge. `weights` are the group's, and a replicate starts from the full fit."""

    def first_day(self) -> Floats:
        """(persons,) what one day alone would say of each person's usual intake; NaN if it says nothing."""
        return self.group.amounts[:, 0]

    def first_day_mean(self, weights: Floats) -> float:
        known = ~np.isnan(values := self.first_day())
        return float(np.average(values[known], weights=weights[known]))
