"""The keys of an analysis that compares the levels of one dimension, and the cells that it compares."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pydantic import Field

from surveycells.errors import InputError, as_problem
from surveycells.estimation.tabulation import Cell, Tabulation
from surveycells.keys.section import Code, OneOrMore, Section
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault, Location


class Across(Section):
    """An analysis declares a key again where it requires it, or has more to say of it."""

    across: str | None = Field(None, description="The dimension whose levels are compared.")
    tables: OneOrMore[str] = Field([], description="The tables in which to compare them.")
    levels: OneOrMore[Code] = Field(
        [], description="With `across`: the levels to take, in this order. The default is all."
    )


@dataclass(frozen=True)
class Series:
    """The cells of a table that differ only in their level of one dimension."""

    table: str
    name: str | None  # the levels of the table's other dimensions, joined as in a cell's name
    cells: tuple[Cell, ...]  # in the order of `levels_of`


def levels_of(keys: Across, tabulation: Tabulation) -> list[str]:
    """Empty while they are still to come from the data."""
    return keys.levels or list(tabulation.levels(str(keys.across)))


def series_of(keys: Across, tabulation: Tabulation, table: str) -> list[Series]:
    """One for each combination of the table's other dimensions, in the order of the report."""
    dimensions, levels = tabulation.tables[table].dimensions, levels_of(keys, tabulation)
    position = dimensions.index(str(keys.across))
    found = []
    for others in tabulation.crossed([name for name in dimensions if name != keys.across]):
        cells = [Cell(table, (*others[:position], (str(keys.across), level), *others[position:])) for level in levels]
        found.append(Series(table, Cell(table, others).name or None, tuple(cells)))
    return found


def across_faults(at: Location, keys: Across, tabulation: Tabulation, items: Iterable[str] = ()) -> Iterator[Fault]:
    """`at` leads to the entry. Each of its tables must have the dimension, and the `items`."""
    yield from unknown_names((*at, "tables"), "table", keys.tables, tabulation.tables)
    tables = [table for table in keys.tables if table in tabulation.tables]
    known_items = [item for item in items if item in tabulation.items]
    for table in tables:
        held = set(tabulation.items_of(table))
        if lacking := [item for item in known_items if item not in held]:
            yield (*at, "tables"), f"the table {table} lacks the item '{lacking[0]}'. Add it there."
    if keys.across is None:
        if keys.levels:
            yield (*at, "levels"), "chooses among the levels of `across`. Add `across`, or remove it."
        return
    if keys.across not in tabulation.dimensions:
        yield from unknown_names((*at, "across"), "dimension", [keys.across], tabulation.dimensions)
        return
    if not keys.tables:
        yield at, f"`across` needs `tables`. Name those in which to compare the levels of {keys.across}."
    if len(set(keys.tables)) < len(keys.tables):
        yield (*at, "tables"), "a table is listed twice. Remove one."
    for table in tables:
        if keys.across not in tabulation.tables[table].dimensions:
            yield (*at, "tables"), f"the table {table} lacks the dimension {keys.across}. Name one that has it."
    if defined := tabulation.levels(keys.across):
        yield from unknown_names((*at, "levels"), "level", keys.levels, defined)
    if len(set(keys.levels)) < len(keys.levels):
        yield (*at, "levels"), "a level is listed twice. Remove one."
    if len(levels_of(keys, tabulation)) == 1:
        yield (*at, "levels" if keys.levels else "across"), "there is one level only. Give two or more to compare."


def require_no_faults(faults: Iterable[Fault]) -> None:
    """For a computation, as the data may have given the levels since the release file was checked."""
    problems = [as_problem(fault).reworded(f"{'.'.join(map(str, at))}: {fault}") for at, fault in faults]
    if problems:
        raise InputError(*problems)
