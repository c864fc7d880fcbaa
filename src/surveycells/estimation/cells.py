"""Who is in each cell."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from surveycells.errors import InputError
from surveycells.estimation.degrees_of_freedom import nominal_df, replicate_df_of
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Level, Tabulation
from surveycells.estimation.workload import require_few_totals
from surveycells.formulas.arrays import Bools, Ints
from surveycells.formulas.membership import Membership, find_patterns, overlapping
from surveycells.keys.standard import Standard


@dataclass(frozen=True)
class Cells:
    cells: list[Cell]
    membership: Membership
    nominal_df: Ints
    replicate_df: Ints  # the rank of a cell's replicate weights less one; 0 in a design without them

    def labels(self, repeats: int = 1) -> dict[str, np.ndarray]:
        tables = np.array([cell.table for cell in self.cells], dtype=object)
        names = np.array([cell.name for cell in self.cells], dtype=object)
        return {"table": tables.repeat(repeats), "cell": names.repeat(repeats)}

    def only(self, positions: Ints) -> "Cells":
        membership = Membership(self.membership.pattern, self.membership.in_cell[:, positions])
        cells = [self.cells[position] for position in positions]
        return Cells(cells, membership, self.nominal_df[positions], self.replicate_df[positions])


@dataclass(frozen=True)
class Block:
    """Items that are in the same tables, and those tables' cells. Each item is in one block at most."""

    items: dict[str, Item]
    positions: Ints  # of its cells among all
    cells: Cells


def blocks_of(tabulation: Tabulation, cells: Cells) -> list[Block]:
    by_tables: dict[tuple[str, ...], dict[str, Item]] = {}
    for name, holders in tabulation.tables_by_item().items():
        if holders:
            by_tables.setdefault(tuple(holders), {})[name] = tabulation.items[name]
    blocks = []
    for tables, items in by_tables.items():
        positions = np.flatnonzero([cell.table in tables for cell in cells.cells])
        blocks.append(Block(items, positions, cells.only(positions)))
    return blocks


def level_masks(tabulation: Tabulation, sample: Sample) -> dict[Level, Bools]:
    """The analysed persons in each (dimension, level)."""
    return {
        (dimension, level): sample.matcher.holds(condition) & sample.analysed
        for dimension in tabulation.dimensions
        for level, condition in tabulation.levels(dimension).items()
    }


def find_cells(tabulation: Tabulation, sample: Sample, masks: dict[Level, Bools]) -> Cells:
    require_few_totals(tabulation, sample)
    cells = tabulation.cells()
    used = {level: masks[level] for cell in cells for level in cell.levels}
    in_standard = {table: _in_standard(table, standard, masks) for table, standard in tabulation.standardize.items()}
    pattern, example = find_patterns([*used.values(), *in_standard.values()], sample.persons.length)
    in_cell = np.empty((len(example), len(cells)), dtype=bool)
    for position, cell in enumerate(cells):
        required = [*(used[level] for level in cell.levels), in_standard.get(cell.table, sample.analysed)]
        in_cell[:, position] = np.all([mask[example] for mask in required], axis=0)
    membership = Membership(pattern, in_cell)

    nominal = nominal_df(tabulation, sample, cells, membership)
    if not sample.design.replicates:
        return Cells(cells, membership, nominal, np.zeros_like(nominal))
    ranks = np.array([replicate_df_of(sample, membership.members(cell)) for cell in range(len(cells))])
    return Cells(cells, membership, nominal, ranks)


def _in_standard(table: str, standard: Standard, masks: dict[Level, Bools]) -> Bools:
    levels = {level: masks[standard.over, level] for level in standard.to}
    if pair := overlapping(levels):
        raise InputError(
            f"standardize.{table}: persons are in both '{pair[0]}' and '{pair[1]}'. Name levels that do not overlap."
        )
    return np.any(list(levels.values()), axis=0)


def replicate_df_by_item(sample: Sample, cells: Cells, items: Mapping[str, Item]) -> Ints:
    """(cells, items), over the members who have a value. Items that are missing alike share the work."""
    df = np.repeat(cells.replicate_df[:, None], len(items), axis=1)
    if not sample.design.replicates:
        return df
    by_gaps: dict[bytes, int] = {}
    for column, (name, item) in enumerate(items.items()):
        missing = np.isnan(item.values(sample, name))
        if (first := by_gaps.setdefault(np.packbits(missing).tobytes(), column)) < column:
            df[:, column] = df[:, first]
            continue
        for cell in np.flatnonzero(cells.membership.counts(missing)):
            df[cell, column] = replicate_df_of(sample, cells.membership.members(int(cell)) & ~missing)
    return df
