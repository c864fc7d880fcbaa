"""Who is in each cell, and the degrees of freedom that need only that."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from surveycells import limits
from surveycells.errors import InputError
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Level, Tabulation
from surveycells.formulas.arrays import Bools, Ints
from surveycells.formulas.design import Strata
from surveycells.formulas.membership import Membership, find_patterns
from surveycells.formulas.replicates import replicate_df
from surveycells.keys.codes import spelled
from surveycells.keys.conditions import Condition, only_on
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
    _require_within_limit(tabulation, sample)
    cells = tabulation.cells()
    used = {level: masks[level] for cell in cells for level in cell.levels}
    in_standard = {table: _in_standard(table, standard, masks) for table, standard in tabulation.standardize.items()}
    pattern, example = find_patterns([*used.values(), *in_standard.values()], sample.persons.length)
    in_cell = np.empty((len(example), len(cells)), dtype=bool)
    for position, cell in enumerate(cells):
        required = [*(used[level] for level in cell.levels), in_standard.get(cell.table, sample.analysed)]
        in_cell[:, position] = np.all([mask[example] for mask in required], axis=0)
    membership = Membership(pattern, in_cell)

    method = sample.variance_method
    if isinstance(method, Strata):
        nominal = method.nominal_df(_possible_strata(tabulation, sample, method, cells))
        return Cells(cells, membership, nominal, np.zeros_like(nominal))
    overall = replicate_df_of(sample, sample.analysed)
    stated = sample.design.replicates.df if sample.design.replicates else None
    ranks = np.array([replicate_df_of(sample, membership.members(cell)) for cell in range(len(cells))])
    return Cells(cells, membership, np.full(len(cells), stated or overall), ranks)


def _require_within_limit(tabulation: Tabulation, sample: Sample) -> None:
    size = 0
    for table, count in tabulation.cell_counts().items():
        measures = sum(tabulation.items[name].statistic.measures for name in tabulation.items_of(table))
        size += count * measures * sample.units
    if size > limits.PSU_TOTALS:
        raise InputError(
            f"cells × items × PSUs or replicates is {size:,}, past the limit of {limits.PSU_TOTALS:,}. "
            "Check `design.psu`, or split the release."
        )


def _in_standard(table: str, standard: Standard, masks: dict[Level, Bools]) -> Bools:
    levels = {level: masks[standard.over, level] for level in standard.to}
    if pair := overlapping(levels):
        raise InputError(
            f"standardize.{table}: persons are in both '{pair[0]}' and '{pair[1]}'. Name levels that do not overlap."
        )
    return np.any(list(levels.values()), axis=0)


def overlapping(levels: Mapping[str, Bools]) -> tuple[str, str] | None:
    """The first two levels that share a person."""
    for first, second in itertools.combinations(levels, 2):
        if (levels[first] & levels[second]).any():
            return first, second
    return None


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


def replicate_df_of(sample: Sample, persons: Bools) -> int:
    weights = np.array([replicate[persons] for replicate in sample.replicate_weights])
    return replicate_df(weights @ weights.T)


def _possible_strata(tabulation: Tabulation, sample: Sample, strata: Strata, cells: list[Cell]) -> Bools:
    """(strata, cells): a stratum counts unless the cell's conditions on the stratifiers rule it out."""
    matcher = sample.matcher.for_rows(sample.one_a_psu)

    def allows(condition: Condition) -> Bools:
        return matcher.holds(only_on(condition, lambda name: spelled(name, tabulation.design.stratifiers)))

    @cache
    def level_allows(dimension: str, level: str) -> Bools:
        return allows(tabulation.levels(dimension)[level])

    in_population = allows(tabulation.population)
    allowed = (np.all([in_population, *(level_allows(*level) for level in cell.levels)], axis=0) for cell in cells)
    return strata.by_stratum(np.array(list(allowed)).T) > 0
