"""The analysis file as the estimators need it: a design, weights, and a value of each item for each person."""

import os
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from surveycells.columnar import Columns
from surveycells.estimation.items import Item
from surveycells.extracts.design_columns import ANALYSED, FRACTION, PSU, STRATUM
from surveycells.extracts.matching import Matcher
from surveycells.formulas.arrays import Bools, Floats, Ints
from surveycells.formulas.design import Strata
from surveycells.formulas.membership import Membership, one_of_each
from surveycells.formulas.replicates import Replication
from surveycells.formulas.totals import Totals, Values, psu_totals, replicate_totals
from surveycells.keys.design import Design
from surveycells.progress import progress


@dataclass(frozen=True)
class Measure:
    """A column of the PSU totals: one of the values that an item takes from each person."""

    item: str
    number: int = 0


def measures_of(items: Mapping[str, Item]) -> list[Measure]:
    return [Measure(name, part) for name, item in items.items() for part in range(item.statistic.measures)]


@dataclass(frozen=True)
class Sample:
    persons: Columns
    design: Design
    _concerned: dict[str, Bools] = field(default_factory=dict)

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

    @property
    def units(self) -> int:
        """The length of the first axis of totals."""
        method = self.variance_method
        return len(method.of_psu) if isinstance(method, Strata) else 1 + len(method.coefficients)

    def values(self, name: str, item: Item, part: int = 0) -> Floats:
        """NaN for a person who has none. Every use of an item's values comes through here."""
        values = item.statistic.values(self, name, part)
        return np.where(self.concerned(item), values, np.nan) if item.among else values

    def concerned(self, item: Item) -> Bools:
        """The analysed persons whom an item is about, whether or not they have a value."""
        if (key := repr(item.among)) not in self._concerned:
            self._concerned[key] = self.analysed & self.matcher.holds(item.among or {})
        return self._concerned[key]

    def totals_of(self, values: Values, membership: Membership) -> Totals:
        if self.design.replicates:
            return replicate_totals(values, self.weights, self.replicate_weights, membership)
        return psu_totals(values, self.weights, self.psu, self.units, membership)

    def totals(self, items: Mapping[str, Item], membership: Membership, with_powers: Container[str] = ()) -> Totals:
        """For `measures_of(items)`."""
        measures = measures_of(items)

        def column(position: int) -> Floats:
            progress(f"totals: column {position + 1} of {len(measures)}")
            return self.values(measures[position].item, items[measures[position].item], measures[position].number)

        fetch = cache(column) if self.design.replicates else column  # each replicate asks again
        powered = {at for at, measure in enumerate(measures) if measure.item in with_powers}
        return self.totals_of(Values(len(measures), fetch, _threads(), powered), membership)

    def _weights(self, name: str) -> Floats:
        return np.where(self.analysed, self.persons.numbers(name), 0.0)


def _threads() -> int:
    """Snakemake sets OMP_NUM_THREADS to the rule's threads."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    return max(int(allowed), 1) if allowed.isdecimal() else min(os.cpu_count() or 1, 4)
