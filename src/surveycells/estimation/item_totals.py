"""Sums of the items' values by PSU, or by replicate, and cell."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Floats, Ints
from surveycells.formulas.membership import Membership, renumber
from surveycells.formulas.totals import Totals, Values, psu_totals
from surveycells.progress import progress
from surveycells.threads import allowed_threads


@dataclass(frozen=True)
class Measure:
    """A column of the PSU totals: one of the values that an item takes from each person."""

    item: str
    number: int = 0


def measures_of(items: Mapping[str, Item]) -> list[Measure]:
    return [Measure(name, number) for name, item in items.items() for number in range(item.statistic.measures)]


def item_totals(
    sample: Sample, items: Mapping[str, Item], membership: Membership, with_powers: Container[str] = ()
) -> Totals:
    """With a column for each of `measures_of(items)`."""
    return sample.totals_of(_values(sample, items, with_powers), membership)


def totals_of_members(sample: Sample, items: Mapping[str, Item], membership: Membership) -> tuple[Totals, Ints]:
    """Over only the PSUs that hold members, which it also returns. There is always at least one."""
    counted = membership.in_cell.any(axis=1).take(membership.pattern) & sample.analysed
    rows = np.flatnonzero(counted) if counted.any() else np.zeros(1, dtype=np.int64)
    psu, psus = renumber(sample.psu[rows], sample.units)
    pattern, patterns = renumber(membership.pattern[rows], len(membership.in_cell))
    values = _values(sample, items, ())
    own = replace(values, column=lambda position: values.column(position)[rows])
    return psu_totals(
        own, sample.weights[rows], psu, len(psus), Membership(pattern, membership.in_cell[patterns])
    ), psus


def _values(sample: Sample, items: Mapping[str, Item], with_powers: Container[str]) -> Values:
    measures = measures_of(items)

    def column(position: int) -> Floats:
        progress(f"totals: column {position + 1} of {len(measures)}")
        measure = measures[position]
        return items[measure.item].values(sample, measure.item, measure.number)

    fetch = cache(column) if sample.design.replicates else column  # each replicate asks again
    powered = {position for position, measure in enumerate(measures) if measure.item in with_powers}
    return Values(len(measures), fetch, allowed_threads(), powered)
