"""The tables that a release prints: those of `printed`, and ours for the items that those leave out."""

import itertools
import re
import string
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from surveycells.errors import InputError
from surveycells.estimation.tabulation import find_cell
from surveycells.keys.codes import spelled
from surveycells.keys.printed import PRINTED_NAME, Printed, PrintedColumn
from surveycells.keys.tables import matching
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.publishing.base_release import BaseRelease

_MOST_ITEMS = 24  # in one table of ours, which bounds the memory of its layout
LeastSizes = dict[str, dict[str, float]]  # table -> item -> the fewest persons whose estimate is published


def printed_tables(release: BaseRelease, stated: Mapping[str, Printed]) -> dict[str, Printed]:
    """By name, each with its number and its `tables`."""
    holders = release.tables_by_item()
    typed = {name: _with_tables(release, each, holders) for name, each in stated.items()}
    shown = {pair for each in typed.values() for pair in itertools.product(each.tables, items_in(release, each))}
    left: dict[tuple[str, ...], dict[str, None]] = {}
    for item in [] if release.report.print == "none" else release.printed_items:
        if any((table, item) not in shown for table in holders[item]):
            family = release.items[item].member_of
            left.setdefault(tuple(holders[item]), {})[family[0] if family else item] = None
    taken = {str(each.number).upper() for each in typed.values()} | {name.upper() for name in typed}
    free = (letter for letter in _letters() if not {letter, f"TABLE-{letter}"} & taken)
    tables = {
        name: each if each.number else each.model_copy(update={"number": next(free)}) for name, each in typed.items()
    }
    for source, items in left.items():
        single = [item for item in items if item in release.items]
        layouts = [
            {"columns": tuple(single[start : start + _MOST_ITEMS])} for start in range(0, len(single), _MOST_ITEMS)
        ]
        layouts += [{"rows": (family,)} for family in items if family not in release.items]
        for layout, number in zip(layouts, free, strict=False):
            keys = {"number": number, "tables": source, "show": ["n", "estimate", "se", "interval"]}
            tables[f"table-{number.lower()}"] = Printed.model_validate(keys | layout)
    return tables


def items_of_column(release: BaseRelease, column: PrintedColumn) -> list[str]:
    return list(dict.fromkeys(item for pattern in column.items or [] for item in matching(pattern, release.items)))


def items_in(release: BaseRelease, printed: Printed) -> list[str]:
    """With those whose SDs stand beside the means."""
    named = [item for leaf, _ in printed.leaves() for item in items_of_column(release, leaf)]
    spreads = [spread_of(release, item) for item in _means_with_sd(release, printed)]
    return list(dict.fromkeys([*named, *filter(None, spreads)]))


def _means_with_sd(release: BaseRelease, printed: Printed) -> list[str]:
    leaves = [leaf for entry in printed.entries for leaf, show in entry.shown(printed.show) if "sd" in show]
    items = [item for leaf in leaves for item in items_of_column(release, leaf)]
    return [item for item in items if release.items[item].statistic.of_amounts]


def spread_of(release: BaseRelease, mean: str) -> str | None:
    """The item that is the SD of the values of which this one is the mean."""
    own = release.items[mean]
    column = own.statistic.source_column(mean) or mean
    for name, item in release.items.items() if own.statistic.of_amounts else ():
        if item.statistic.is_spread and item.among == own.among and spelled(column, item.statistic.columns(name)):
            return name
    return None


def least_sizes(release: BaseRelease, stated: Mapping[str, Printed]) -> LeastSizes:
    least: LeastSizes = {}
    holders = release.tables_by_item()
    for printed in stated.values():
        if not printed.least_n:
            continue
        size = release.reliability.least_n if isinstance(printed.least_n, str) else printed.least_n
        for table in _with_tables(release, printed, holders).tables:
            of_table = least.setdefault(table, {})
            for item in items_in(release, printed):
                of_table[item] = max(size, of_table.get(item, 0))
    return least


def of_members(release: BaseRelease, least: LeastSizes) -> LeastSizes:
    """From those of the likely members, whose names may be patterns."""
    named: LeastSizes = {table: {} for table in least}
    for table, sizes in least.items():
        for pattern, size in sizes.items():
            for item in matching(pattern, release.items):
                named[table][item] = max(size, named[table].get(item, 0))
    return named


def _with_tables(release: BaseRelease, printed: Printed, holders: dict[str, list[str]]) -> Printed:
    if printed.tables:
        return printed
    across = {dimension for _, dimensions in printed.leaves() for dimension in dimensions}
    holding = {table for item in items_in(release, printed) for table in holders[item]}
    tables = [
        name
        for name, table in release.tables.items()
        if name in holding and across <= set(table.dimensions)
        if not printed.stub or set(table.dimensions) <= {*across, *printed.stub}
    ]
    return printed.model_copy(update={"tables": tables})


def _letters() -> Iterator[str]:
    for length in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_uppercase, repeat=length))


def printed_faults(release: BaseRelease, stated: Mapping[str, Printed]) -> Iterator[Fault]:
    if not stated:
        return
    holders = release.tables_by_item()
    for name in _repeated(name.lower() for name in stated):
        yield ("printed",), f"two tables are called '{name}', whatever the letter case. Rename one."
    for number in _repeated(each.number for each in stated.values() if each.number):
        yield ("printed",), f"two tables have the number {number}. Change one."
    for name, printed in stated.items():
        at = ("printed", name)
        if not re.fullmatch(PRINTED_NAME, name):
            yield at, "its name is that of a file. Use up to 31 letters, digits, - and _."
        unmatched = [
            each for leaf, _ in printed.leaves() for each in leaf.items or [] if not matching(each, release.items)
        ]
        across = [dimension for _, dimensions in printed.leaves() for dimension in dimensions]
        unknown = [
            *unknown_names((*at, "rows" if printed.rows else "columns"), "item", unmatched, release.items),
            *unknown_names((*at, "rows" if printed.rows else "columns"), "dimension", across, release.dimensions),
            *unknown_names((*at, "stub"), "dimension", printed.stub, release.dimensions),
            *unknown_names((*at, "tables"), "table", printed.tables, release.tables),
        ]
        yield from unknown
        if not unknown:
            for fault in _misfits(release, _with_tables(release, printed, holders), holders):
                yield at, fault


def _misfits(release: BaseRelease, printed: Printed, holders: dict[str, list[str]]) -> Iterator[str]:
    """Each figure must be of exactly one cell."""
    across = {frozenset(dimensions) for _, dimensions in printed.leaves()}
    if len(across) > 1 or any(_repeated(dimensions) for _, dimensions in printed.leaves()):
        yield "every column must stand under the `levels` of the same dimensions, once each. Make separate tables."
        return
    if not printed.tables:
        yield "no entry of `tables` has its items and crosses its dimensions. Add one there."
        return
    if _repeated(printed.tables) or _repeated(printed.stub):
        yield "a table or a dimension is listed twice. Remove one."
    [levels] = across
    for table in printed.tables:
        own = set(release.tables[table].dimensions)
        if lacking := sorted(levels - own):
            yield f"the table {table} does not cross '{lacking[0]}', whose levels are the columns. Name other `tables`."
        elif printed.stub and (unplaced := sorted(own - levels - set(printed.stub))):
            yield f"the table {table} also crosses '{unplaced[0]}'. Add it to `stub`."
        if not any(table in holders[item] for item in items_in(release, printed)):
            yield f"the table {table} has none of its items. Remove it here, or give it the items."
    in_rows = {dimension for table in printed.tables for dimension in release.tables[table].dimensions} - levels
    if idle := [dimension for dimension in printed.stub if dimension not in in_rows]:
        yield f"`stub` has '{idle[0]}', which is in none of its rows. Remove it, or name a table that crosses it."
    for mean in _means_with_sd(release, printed):
        if not spread_of(release, mean):
            column = release.items[mean].statistic.source_column(mean) or mean
            yield (
                f"`show` has sd, but no item is the SD of '{mean}'. "
                f"Add `{mean}_sd: {{sd: {column}}}` to `items`, with any `among` of the mean."
            )
    if printed.least_n and any(release.items[item].statistic.is_modelled for item in items_in(release, printed)):
        yield "`least_n` does not hide usual intakes, which borrow from other cells. Remove it, or use `unpublished`."
    if printed.rank_by and all(release.levels(name) for name in release.dimensions):
        yield from _rank_faults(release, printed)
    if absent := [item for item in items_in(release, printed) if not set(holders[item]) & set(printed.tables)]:
        yield f"none of its tables has the item '{absent[0]}'. Remove it here, or add it to one."


def _rank_faults(release: BaseRelease, printed: Printed) -> Iterator[str]:
    cells = [cell for cell in release.cells() if cell.table in printed.tables]
    try:
        find_cell(release, cells, printed.rank_by or [], items_in(release, printed))
    except InputError as error:
        yield f"`rank_by` must name one of its cells: {error}"


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]
