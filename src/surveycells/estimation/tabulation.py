"""The cells that a release's tables make."""

import itertools
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from surveycells.errors import InputError, did_you_mean
from surveycells.release.model import Release


@dataclass(frozen=True)
class Cell:
    table: str
    levels: tuple[tuple[str, str], ...]  # (dimension, level)

    @property
    def name(self) -> str:
        return " ".join(level for _, level in self.levels)

    @property
    def key(self) -> tuple[str, str]:
        return self.table, self.name


def cell_counts(release: Release) -> dict[str, int]:
    return {
        name: math.prod(len(release.levels(dimension)) or 1 for dimension in table.dimensions)
        for name, table in release.tables.items()
    }


def estimate_count(release: Release) -> int:
    return sum(count * len(release.items_of(table)) for table, count in cell_counts(release).items())


def cells_of(release: Release) -> list[Cell]:
    """In the order of the report: by table, with each table's last dimension changing fastest."""
    return [
        Cell(name, tuple(zip(table.dimensions, levels, strict=True)))
        for name, table in release.tables.items()
        for levels in itertools.product(*map(release.levels, table.dimensions))
    ]


def unpublished_cells(release: Release) -> set[tuple[str, str]]:
    return {
        cell.key
        for cell in cells_of(release)
        if any(level in release.unpublished.get(dimension, []) for dimension, level in cell.levels)
    }


def find_cell(release: Release, cells: Sequence[Cell], name: Sequence[str], items: Collection[str]) -> int:
    """The position of the cell that `[cell]` or `[table, cell]` names, in a table that has the items."""
    named = [index for index, cell in enumerate(cells) if cell.key[-len(name) :] == tuple(name)]
    if not named:
        raise InputError(f"there is no cell '{': '.join(name)}'.{did_you_mean(name[-1], (c.name for c in cells))}")
    lacking = {index: set(items) & set(release.items) - set(release.items_of(cells[index].table)) for index in named}
    if not (found := [index for index in named if not lacking[index]]):
        table, item = cells[named[0]].table, min(lacking[named[0]])
        raise InputError(f"the table {table}, of the cell '{name[-1]}', lacks the item '{item}'. Add it there.")
    if len({(cells[index].levels, repr(release.standardize.get(cells[index].table))) for index in found}) > 1:
        raise InputError(f"several tables have a cell '{name[-1]}'. Write [{cells[found[0]].table}, {name[-1]}].")
    return found[0]


def tables_by_item(release: Release) -> dict[str, list[str]]:
    holders: dict[str, list[str]] = {item: [] for item in release.items}
    for table in release.tables:
        for item in release.items_of(table):
            holders[item].append(table)
    return holders
