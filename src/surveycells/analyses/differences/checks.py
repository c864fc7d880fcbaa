"""Faults and doubts of the differences that show without the data."""

import contextlib
from collections.abc import Iterator

from surveycells.analyses.differences.keys import Difference, Keys
from surveycells.doubts import doubt
from surveycells.errors import InputError, listed
from surveycells.estimation.across import across_faults
from surveycells.estimation.tabulation import Tabulation, find_cell
from surveycells.keys.conditions import Condition, meaning_of
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault, Location


def name_faults(keys: Keys, tabulation: Tabulation) -> Iterator[Fault]:
    for name, difference in keys.items():
        at = ("differences", name)
        yield from unknown_names((*at, "items"), "item", difference.items, tabulation.items)
        if difference.across is None:
            yield from unknown_names((*at, "tables"), "table", difference.tables, tabulation.tables)
        else:
            yield from _across_faults(at, difference, tabulation)
        for item in difference.items:
            if difference.release and item in tabulation.items and tabulation.items[item].statistic.is_modelled:
                yield (*at, "items"), f"'{item}' is a usual intake, which is compared between cells only. Remove it."
            if (
                not difference.release
                and item in tabulation.items
                and (kind := tabulation.items[item].statistic.cannot_be_combined)
            ):
                yield (*at, "items"), f"'{item}' is {kind}, whose method gives two cells no covariance. Remove it."


def _across_faults(at: Location, difference: Difference, tabulation: Tabulation) -> Iterator[Fault]:
    levels = tabulation.levels(difference.across) if difference.across in tabulation.dimensions else {}
    if levels and difference.against is not None and difference.against not in levels:
        yield from unknown_names((*at, "against"), "level", [difference.against], levels)
    else:
        yield from across_faults(at, difference.with_reference(), tabulation, difference.items)


def cell_faults(keys: Keys, tabulation: Tabulation) -> Iterator[Fault]:
    cells = tabulation.cells()
    for name, difference in keys.items():
        try:
            found = {find_cell(tabulation, cells, cell, difference.items) for cell in difference.cells or ()}
        except InputError as error:
            yield ("differences", name, "cells"), error.problems[0]
            continue
        if len(found) == 1:
            yield ("differences", name, "cells"), "names the same cell twice."


def doubt_unlike_cells(keys: Keys, tabulation: Tabulation) -> None:
    for name, difference in keys.items():
        standards = _standards_of(tabulation, difference) if tabulation.standardize else []
        if standards and standards[0] != standards[1]:
            done = "its two cells are not standardized alike, so part of the difference is the standard's."
            doubt(f"differences.{name}", done, "Name cells of one table, as [table, cell].", "unlike")


def doubt_unlike_releases(keys: Keys, ours: Tabulation, other_id: str, theirs: Tabulation) -> None:
    """Items are matched by name, which says nothing of what they measure."""
    for name, difference in keys.items():
        if difference.release != other_id:
            continue
        tables = [
            table for table in difference.tables or ours.tables if table in theirs.tables and table in ours.tables
        ]
        if any(_standard(ours, table) != _standard(theirs, table) for table in tables):
            done = f"a table is not standardized alike here and in {other_id}, yet is subtracted."
            doubt(f"differences.{name}", done, "Give both the same `standardize`.", "unlike")
        unlike = _unlike_conditions(difference, tables, ours, theirs)
        if unlike:
            done = f"the condition of {listed(unlike)} is not the same here and in {other_id}, yet they are subtracted."
            doubt(
                f"differences.{name}", done, "Write it alike in both, with a variable if the columns differ.", "unlike"
            )
        for item in difference.items:
            if item not in ours.items or item not in theirs.items:
                continue
            for key in ("unit", *ours.items[item].statistic.compared_keys):
                here, there = getattr(ours.items[item], key), getattr(theirs.items[item], key)
                if None not in (here, there) and here != there:
                    done = f"'{item}' has the `{key}` {here} here and {there} in {other_id}, yet is subtracted."
                    doubt(f"differences.{name}", done, "Define the item alike in both.", "unlike")


def _unlike_conditions(difference: Difference, tables: list[str], ours: Tabulation, theirs: Tabulation) -> list[str]:
    """The keys of those that say who is counted, and that differ by more than their order and spelling."""

    def conditions(tabulation: Tabulation) -> dict[str, Condition]:
        found = {"population": tabulation.population}
        for table in tables:
            for dimension in set(tabulation.tables[table].dimensions) & set(tabulation.dimensions):
                levels = tabulation.levels(dimension)
                found |= {f"dimensions.{dimension}.{level}": each for level, each in levels.items()}
        for item in set(difference.items) & set(tabulation.items):
            found |= {f"items.{item}.among": {}} | tabulation.items[item].conditions(f"items.{item}")
        return found

    here, there = conditions(ours), conditions(theirs)
    return sorted(key for key in here.keys() & there.keys() if meaning_of(here[key]) != meaning_of(there[key]))


def _standards_of(tabulation: Tabulation, difference: Difference) -> list[dict[str, float]]:
    """None until the data have given every dimension its levels."""
    with contextlib.suppress(InputError):
        cells = tabulation.cells()
        found = [cells[find_cell(tabulation, cells, name, difference.items)] for name in difference.cells or ()]
        return [_standard(tabulation, cell.table) for cell in found]
    return []


def _standard(tabulation: Tabulation, table: str) -> dict[str, float]:
    shares = tabulation.standardize[table].shares if table in tabulation.standardize else {}
    return {level: round(share, 9) for level, share in shares.items()}
