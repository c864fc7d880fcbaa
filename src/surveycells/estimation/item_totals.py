"""Sums of the items' values by PSU, or by replicate, and cell."""

import os
from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import cache

from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Floats
from surveycells.formulas.membership import Membership
from surveycells.formulas.totals import Totals, Values
from surveycells.progress import progress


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
    measures = measures_of(items)

    def column(position: int) -> Floats:
        progress(f"totals: column {position + 1} of {len(measures)}")
        measure = measures[position]
        return items[measure.item].values(sample, measure.item, measure.number)

    fetch = cache(column) if sample.design.replicates else column  # each replicate asks again
    powered = {position for position, measure in enumerate(measures) if measure.item in with_powers}
    return sample.totals_of(Values(len(measures), fetch, _threads(), powered), membership)


def _threads() -> int:
    """Snakemake sets OMP_NUM_THREADS to the rule's threads."""
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    return max(int(allowed), 1) if allowed.isdecimal() else min(os.cpu_count() or 1, 4)
