"""From the names in a row of a result table to the persons whom it describes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Level, Tabulation
from surveycells.extracts.analysis_file import levels_of_column
from surveycells.keys.conditions import Condition, alternatives, levels_from_codes
from surveycells.pools.keys import RELEASE, MemberWithheld
from surveycells.publishing.base_release import BaseRelease
from surveycells.results.declaration import EACH_RELEASE, Group


@dataclass(frozen=True, eq=False)
class Located:
    table: str | None  # whose standard applies, if it has one
    levels: tuple[Level, ...]
    conditions: tuple[Condition, ...]  # all of which its persons meet


class Groups:
    def __init__(self, release: BaseRelease) -> None:
        self._release = release
        self.cells = {cell.key: cell for cell in release.cells()}
        self.in_release = (
            levels_from_codes(RELEASE, {name: [name] for name in release.pool.releases}) if release.pool else {}
        )

    def locate(self, group: Group) -> Iterator[Located]:
        """Nothing for names that this release lacks, as those of an earlier revision may be."""
        if not {*group.dimensions, *group.within} <= self._release.dimensions.keys():
            return
        narrowings: list[tuple[Condition, ...]]
        if group.release == EACH_RELEASE:
            narrowings = [(condition,) for condition in self.in_release.values()]
        elif group.release:
            narrowings = [(self.in_release[group.release],)] if group.release in self.in_release else []
        else:
            narrowings = [()]
        within = tuple(self._any_of(dimension, list(self._release.levels(dimension))) for dimension in group.within)
        for levels in self._levels_named(group):
            whole = self.of_levels(levels, group.table)
            for narrowing in narrowings:
                yield Located(whole.table, levels, (*whole.conditions, *within, *narrowing))

    def of_levels(self, levels: tuple[Level, ...], table: str | None = None) -> Located:
        conditions = [self._release.levels(dimension)[level] for dimension, level in levels]
        if table in self._in_standard:
            conditions.append(self._in_standard[table])
        return Located(table, levels, tuple(conditions))

    def _levels_named(self, group: Group) -> list[tuple[Level, ...]]:
        if group.across:
            series = self._series.get((group.table, group.across, group.cell), [])
            return [levels for levels in series if not group.levels or dict(levels)[group.across] in group.levels]
        if group.table and group.cell:
            cell = self.cells.get((group.table, group.cell))
            return [cell.levels] if cell else []
        if group.dimensions:
            return [levels for levels in self._release.crossed(group.dimensions) if Cell("", levels).name == group.cell]
        return [()]

    @cached_property
    def _series(self) -> dict[tuple[str | None, str, str | None], list[tuple[Level, ...]]]:
        """The levels of the cells, by their table, a dimension, and the name that the other dimensions give them."""
        found: dict[tuple[str | None, str, str | None], list[tuple[Level, ...]]] = {}
        for cell in self.cells.values():
            for dimension, _ in cell.levels:
                others = Cell(cell.table, tuple(each for each in cell.levels if each[0] != dimension))
                found.setdefault((cell.table, dimension, others.name or None), []).append(cell.levels)
        return found

    @cached_property
    def _in_standard(self) -> dict[str | None, Condition]:
        return {table: self._any_of(each.over, list(each.to)) for table, each in self._release.standardize.items()}

    def _any_of(self, dimension: str, levels: list[str]) -> Condition:
        return [tests for level in levels for tests in alternatives(self._release.levels(dimension)[level])]


def member_tabulation(withheld: MemberWithheld, sample: Sample) -> Tabulation:
    """The dimensions of one of a pool's releases, with the levels that the pool's data give them."""
    found = {
        name: levels_of_column(sample.persons, column, sample.analysed)
        for name, column in withheld.dimensions.items()
        if isinstance(column, str)
    }
    return Tabulation.model_construct(
        design=sample.design, dimensions=withheld.dimensions, tables={}, items={}
    ).with_levels(found)
