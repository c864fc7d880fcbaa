"""The analysis file as the estimators need it: the persons, their design and their weights."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from surveycells.extracts.codebook import Persons
from surveycells.extracts.design_columns import ANALYSED, FRACTION, PSU, STRATUM
from surveycells.extracts.matching import Matcher
from surveycells.formulas.arrays import Bools, Floats, Ints
from surveycells.formulas.design import Strata
from surveycells.formulas.membership import Membership, one_of_each
from surveycells.formulas.replicates import Replication
from surveycells.formulas.totals import Totals, Values, psu_totals, replicate_totals
from surveycells.keys.conditions import Condition
from surveycells.keys.design import Design, PooledDesign


@dataclass(frozen=True)
class Sample:
    persons: Persons
    design: Design
    _meeting: dict[str, Bools] = field(default_factory=dict)

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher.of_persons(self.persons)

    @cached_property
    def analysed(self) -> Bools:
        return self.persons[ANALYSED].to_numpy()

    @cached_property
    def weights(self) -> Floats:
        return self._weights(self.design.weight)

    @cached_property
    def replicate_weights(self) -> list[Floats]:
        if not (replicates := self.design.replicates):
            return []
        return [self._weights(name) * (self.weights if replicates.factors else 1) for name in replicates.names]

    @cached_property
    def psu(self) -> Ints:
        return np.subtract(self.persons[PSU].to_numpy(), 1, dtype=np.int64)

    @cached_property
    def stratum(self) -> Ints:
        return self.persons[STRATUM].to_numpy(dtype=np.int64) - 1

    @cached_property
    def one_a_psu(self) -> Ints:
        """A person of each PSU."""
        return one_of_each(self.psu, self.psu.max() + 1)

    @cached_property
    def variance_method(self) -> Strata | Replication:
        if replicates := self.design.replicates:
            return Replication(np.array(replicates.coefficients), replicates.mse)
        of_psu = self.persons[STRATUM].to_numpy()[self.one_a_psu].astype(np.int64) - 1
        fraction = np.zeros(of_psu.max() + 1)
        if self.design.fpc:
            fraction[of_psu] = self.persons.numbers(FRACTION)[self.one_a_psu]
        return Strata(of_psu, fraction, self.design.lonely_psu)

    @cached_property
    def releases(self) -> "dict[str, PooledSample]":
        """Those of a pool, by name; otherwise none."""
        if not isinstance(self.design, PooledDesign):
            return {}
        releases = {}
        for name, design in self.design.own.items():
            if self.design.release in self.design.stratifiers:  # so that a cell of another release has no df in it
                design = design.model_copy(update={"stratifiers": [*design.stratifiers, self.design.release]})
            rows = (self.persons[self.design.release] == name).to_numpy()
            releases[name] = PooledSample(rows, Sample(_only(self.persons, rows), design))
        return releases

    @property
    def has_independent_releases(self) -> bool:
        return isinstance(self.design, PooledDesign) and not self.design.same_psus

    @cached_property
    def release_of_stratum(self) -> Ints:
        """Numbered from 0. All are 0 unless it pools independent releases."""
        release = np.zeros(self.stratum.max() + 1, dtype=np.int64)
        if self.has_independent_releases:
            for number, own in enumerate(self.releases.values()):
                release[self.stratum[own.rows]] = number
        return release

    @property
    def units(self) -> int:
        """The length of the first axis of totals."""
        method = self.variance_method
        return len(method.of_psu) if isinstance(method, Strata) else 1 + len(method.coefficients)

    def meeting(self, condition: Condition) -> Bools:
        """The analysed persons who meet it."""
        key = repr(condition)
        if key not in self._meeting:
            self._meeting[key] = self.analysed & self.matcher.holds(condition)
        return self._meeting[key]

    def totals_of(self, values: Values, membership: Membership) -> Totals:
        if self.design.replicates:
            return replicate_totals(values, self.weights, self.replicate_weights, membership)
        return psu_totals(values, self.weights, self.psu, self.units, membership)

    def _weights(self, name: str) -> Floats:
        return np.where(self.analysed, self.persons.numbers(name), 0.0)


@dataclass(frozen=True)
class PooledSample:
    """One release of a pool."""

    rows: Bools  # its persons among the pool's
    sample: Sample  # those alone, with its own weights and design


def _only(persons: Persons, rows: Bools) -> Persons:
    """With their strata and PSUs numbered afresh."""

    def load(name: str) -> pd.Series:
        column = persons[name][rows].reset_index(drop=True)
        return pd.Series(pd.factorize(column, sort=True)[0] + 1) if name in (STRATUM, PSU) else column

    def batches() -> Iterator[pd.DataFrame]:
        yield pd.DataFrame({name: load(name) for name in persons.names})

    return replace(persons, length=int(rows.sum()), load=load, batches=batches)
