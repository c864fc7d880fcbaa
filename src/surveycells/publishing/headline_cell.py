"""Which cells may stand on the report's first page."""

import re
from collections.abc import Iterator

from surveycells.doubts import doubt
from surveycells.errors import InputError
from surveycells.estimation.tabulation import Cell, find_cell
from surveycells.keys.codes import column_key
from surveycells.keys.conditions import tests_of
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import RELEASE
from surveycells.publishing.base_release import BaseRelease

_YEARS = re.compile(r"\b(?:19|20)\d\d(?:[-–/]\d{2,4})?\b")
_PERIOD = re.compile(r"(?i)(survey[ _])?(year|cycle|wave|round|period)s?")


def headline_cells(release: BaseRelease) -> list[Cell]:
    """Those of which the first page takes the largest. Every dimension must have its levels."""
    if release.report.cell:
        return _stated_cells(release, release.report.cell)
    tables = _headline_tables(release)
    cells = [cell for cell in release.cells() if cell.table in tables]
    of_time = _dimensions_of_time(release)
    by_period: dict[str, list[Cell]] = {}  # those of all periods together are under the empty name
    for cell in cells:
        levels = [level for name, level in cell.levels if name in of_time and release.levels(name)[level]]
        by_period.setdefault(levels[0] if levels else "", []).append(cell)
    if period := _period_in_title(release, list(by_period)):
        return by_period[period]
    if "" in by_period or not by_period:
        return cells
    latest = max(reversed(by_period), key=_years_in)
    return by_period[latest]


def headline_faults(release: BaseRelease) -> Iterator[Fault]:
    if release.report.cell:
        try:
            _stated_cells(release, release.report.cell)
        except InputError as error:
            yield ("report", "cell"), error.problems[0]


def doubt_headline_cell(release: BaseRelease) -> None:
    """A cell of all periods together is the largest, but a report that tells periods apart may be about one."""
    if release.report.cell:
        return
    of_time = _dimensions_of_time(release)
    crossed = [set(release.tables[table].dimensions) & of_time for table in _headline_tables(release)]
    levels = [level for name in sorted(set().union(*crossed)) for level in release.levels(name).items()]
    has_pooled_cells = not all(crossed) or not all(condition for _, condition in levels)
    periods = [name for name, condition in levels if condition]
    title_tells = _period_in_title(release, periods) or _title_spans(release, periods)
    if any(crossed) and has_pooled_cells and not title_tells:
        done = "is not given, and the first page could show one period or all of them together."
        remedy = "Name the cell that the report is about, as `report: {cell: NAME}`."
        doubt("report.cell", done, remedy, "headline", acceptable=False)


def _stated_cells(release: BaseRelease, name: list[str]) -> list[Cell]:
    """The named cell, in each table that has it with the same standard."""
    cells = release.cells()
    named = cells[find_cell(release, cells, name, [])]
    if any(level in release.unpublished.get(dimension, []) for dimension, level in named.levels):
        raise InputError(f"the cell '{named.name}' is unpublished. Name another.")
    tables = _headline_tables(release)
    same = [
        cell
        for cell in cells
        if cell.levels == named.levels and cell.table in tables
        if release.standardize.get(cell.table) == release.standardize.get(named.table)
    ]
    if not same:
        raise InputError(f"the cell '{named.name}' has none of the headline items. Name another, or set `headline`.")
    return same


def _headline_tables(release: BaseRelease) -> list[str]:
    items = set(release.first_page_items)
    return [table for table in release.tables if items & set(release.items_of(table))]


def _dimensions_of_time(release: BaseRelease) -> set[str]:
    """Those that tell a pool's releases apart, and those that are called a year, a cycle or the like."""
    found = set()
    for name, dimension in release.dimensions.items():
        if isinstance(dimension, str):
            columns = [dimension]
        else:
            columns = [column for condition in dimension.values() for column, _ in tests_of(condition)]
        of_releases = release.pool and column_key(RELEASE) in map(column_key, columns)
        in_years = release.pool and release.levels(name) and all(map(_YEARS.fullmatch, release.levels(name)))
        if columns and (of_releases or in_years or _PERIOD.fullmatch(name)):
            found.add(name)
    return found


def _period_in_title(release: BaseRelease, periods: list[str]) -> str | None:
    """The one whose years are the only ones in the title."""
    in_title = _years_in(release.title)
    named = {period for period in periods if len(in_title) == 1 and _years_in(period) == in_title}
    return named.pop() if len(named) == 1 else None


def _title_spans(release: BaseRelease, periods: list[str]) -> bool:
    """Whether its only years run from the first period to the last, as 2015-2018 does."""
    in_title = _years_in(release.title)
    years = sorted(each for period in periods for each in _years_in(period))
    return len(in_title) == 1 and len(years) > 1 and in_title[0] == f"{years[0][:4]}-{years[-1][-4:]}"


def _years_in(text: str) -> list[str]:
    return [re.sub("[–/]", "-", years) for years in _YEARS.findall(text)]
