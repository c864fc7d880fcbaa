"""Refuses, before any is begun, work that is past the limits. `check` and the build both ask here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from surveycells import limits
from surveycells.errors import InputError
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Tabulation


@dataclass(frozen=True)
class Combination:
    """Of the estimates of some cells, for some items."""

    cells: Sequence[Cell]
    items: Sequence[str]
    releases: int = 1  # into which each cell is split


def require_few_totals(tabulation: Tabulation, sample: Sample) -> None:
    size = 0
    for table, count in tabulation.cell_counts().items():
        size += count * _measures(tabulation, tabulation.items_of(table)) * sample.units
    if size > limits.PSU_TOTALS:
        raise InputError(
            f"cells × items × PSUs or replicates is {size:,}, past the limit of {limits.PSU_TOTALS:,}. "
            "Check `design.psu`, or split the release."
        )
    chosen = {table: tabulation.items_of(table) for table in tabulation.standardize}
    standardized = [Combination([cell], chosen[cell.table]) for cell in tabulation.cells() if cell.table in chosen]
    require_few_parts("standardize", tabulation, sample, standardized)


def require_few_parts(about: str, tabulation: Tabulation, sample: Sample, combinations: Sequence[Combination]) -> None:
    remedy = "Take fewer cells or items, or a standard with fewer levels."
    parts = [each.releases * sum(_parts(tabulation, cell) for cell in each.cells) for each in combinations]
    if sum(parts) > limits.PARTS:
        raise InputError(f"{about}: its cells have {sum(parts):,} parts, past the limit of {limits.PARTS:,}. {remedy}")
    pairs = [count**2 * _measures(tabulation, each.items) for count, each in zip(parts, combinations, strict=True)]
    if sum(pairs) * sample.units <= limits.PART_PAIRS:
        return
    size = sum(count * _units(tabulation, sample, each.cells) for count, each in zip(pairs, combinations, strict=True))
    if size > limits.PART_PAIRS:
        raise InputError(
            f"{about}: cells × pairs of parts × items × PSUs or replicates is {size:,}, past the limit of "
            f"{limits.PART_PAIRS:,}. {remedy}"
        )


def _measures(tabulation: Tabulation, items: Iterable[str]) -> int:
    return sum(tabulation.items[name].statistic.measures for name in items)


def _parts(tabulation: Tabulation, cell: Cell) -> int:
    standard = tabulation.standardize.get(cell.table)
    return len(standard.to) if standard else 1


def _units(tabulation: Tabulation, sample: Sample, cells: Sequence[Cell]) -> int:
    """Only PSUs that hold members are summed, and those are no more than the members."""
    if sample.design.replicates:
        return sample.units
    members = 0
    for cell in cells:
        masks = [sample.meeting(tabulation.levels(dimension)[level]) for dimension, level in cell.levels]
        members += int(np.all(masks, axis=0).sum())
    return min(members, sample.units)
