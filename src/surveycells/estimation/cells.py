"""Who is in each cell, and the degrees of freedom that need only that."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from surveycells import limits
from surveycells.columnar import spelled
from surveycells.errors import InputError
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, cell_counts, cells_of, tables_by_item
from surveycells.formulas.arrays import Bools, Ints
from surveycells.formulas.design import Strata
from surveycells.formulas.membership import Membership, find_patterns
from surveycells.formulas.replicates import replicate_df
from surveycells.keys.conditions import Condition, only_on
from surveycells.pools.keys import Standard
from surveycells.release.model import Release


@dataclass(frozen=True)
class Cells:
    cells: list[Cell]
    membership: Membership
    nominal_df: Ints
    replicate_df: Ints  # the rank of a cell's replicate weights less one; 0 in a design without them

    def labels(self, repeats: int = 1) -> dict[str, np.ndarray]:
        tables, names = (np.array(column, dtype=object) for column in zip(*(c.key for c in self.cells), strict=True))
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


def blocks_of(release: Release, cells: Cells) -> list[Block]:
    by_tables: dict[tuple[str, ...], dict[str, Item]] = {}
    for name, holders in tables_by_item(release).items():
        by_tables.setdefault(tuple(holders), {})[name] = release.items[name]
    positions = {
        tables: np.flatnonzero([cell.table in tables for cell in cells.cells]) for tables in by_tables if tables
    }
    return [Block(by_tables[tables], each, cells.only(each)) for tables, each in positions.items()]


def level_masks(release: Release, sample: Sample) -> dict[tuple[str, str], Bools]:
    """The analysed persons in each (dimension, level)."""
    return {
        (dimension, level): sample.matcher.holds(condition) & sample.analysed
        for dimension in release.dimensions
        for level, condition in release.levels(dimension).items()
    }


def find_cells(release: Release, sample: Sample, masks: dict[tuple[str, str], Bools]) -> Cells:
    cells, items = cells_of(release), release.items
    sums = {
        table: count * sum(items[name].statistic.measures for name in release.items_of(table))
        for table, count in cell_counts(release).items()
    }
    if (size := sum(sums.values()) * sample.units) > limits.PSU_TOTALS:
        raise InputError(
            f"cells × items × PSUs or replicates is {size:,}, past the limit of {limits.PSU_TOTALS:,}. "
            "Check `design.psu`, or split the release."
        )
    used = {level: masks[level] for cell in cells for level in cell.levels}
    in_standard = {table: _in_standard(table, standard, masks) for table, standard in release.standardize.items()}
    pattern, example = find_patterns([*used.values(), *in_standard.values()], sample.persons.length)
    of_cells = ([*map(used.__getitem__, cell.levels), in_standard.get(cell.table, sample.analysed)] for cell in cells)
    in_cell = np.array([np.all([mask[example] for mask in each], axis=0) for each in of_cells]).T
    membership = Membership(pattern, in_cell)
    method = sample.variance_method
    if isinstance(method, Strata):
        nominal = method.nominal_df(_possible_strata(release, sample, method, cells))
        return Cells(cells, membership, nominal, np.zeros_like(nominal))
    overall = replicate_df_of(sample, sample.analysed)
    stated = release.design.replicates.df if release.design.replicates else None
    ranks = np.array([replicate_df_of(sample, membership.members(cell)) for cell in range(len(cells))])
    return Cells(cells, membership, np.full(len(cells), stated or overall), ranks)


def _in_standard(table: str, standard: Standard, masks: dict[tuple[str, str], Bools]) -> Bools:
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
    by_gaps: dict[bytes, int] = {}
    for column, (name, item) in enumerate(items.items() if sample.design.replicates else ()):
        missing = np.isnan(sample.values(name, item))
        if (first := by_gaps.setdefault(np.packbits(missing).tobytes(), column)) < column:
            df[:, column] = df[:, first]
            continue
        for cell in np.flatnonzero(cells.membership.in_cell[np.unique(cells.membership.pattern[missing])].any(axis=0)):
            df[cell, column] = replicate_df_of(sample, cells.membership.members(int(cell)) & ~missing)
    return df


def replicate_df_of(sample: Sample, persons: Bools) -> int:
    weights = np.array([replicate[persons] for replicate in sample.replicate_weights])
    return replicate_df(weights @ weights.T)


def _possible_strata(release: Release, sample: Sample, strata: Strata, cells: list[Cell]) -> Bools:
    """(strata, cells): a stratum counts unless the cell's conditions on the stratifiers rule it out."""
    matcher = sample.matcher.for_rows(sample.one_a_psu)

    def allows(condition: Condition) -> Bools:
        return matcher.holds(only_on(condition, lambda name: spelled(name, release.design.stratifiers)))

    @cache
    def level_allows(dimension: str, level: str) -> Bools:
        return allows(release.levels(dimension)[level])

    in_population = allows(release.population)
    allowed = (np.all([in_population, *(level_allows(*level) for level in cell.levels)], axis=0) for cell in cells)
    return strata.by_stratum(np.array(list(allowed)).T) > 0
