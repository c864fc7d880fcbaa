"""The axes of a printed table that is drawn: its one unit, and where the points of its lines stand."""

import re
from collections.abc import Iterator, Mapping

from surveycells.keys.codes import canonical_code, column_key
from surveycells.keys.conditions import ColumnTest, Condition, alternatives, tests_of
from surveycells.keys.printed import Printed
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import RELEASE
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.printed_tables import items_in, printed_tables


def line_dimension(release: BaseRelease, printed: Printed) -> str | None:
    """That of a pool's releases; failing that, the innermost of the rows, or of the columns."""
    across = printed.leaves()[0][1]
    crossed = [release.tables[table].dimensions for table in printed.tables]
    for dimension in (each for own in crossed for each in own):
        if _is_of_releases(release, dimension):
            return dimension
    in_rows = [each for each in printed.stub or crossed[0] if each not in across]
    several = [each for each in [*across, *in_rows] if len(release.levels(each)) != 1]
    return several[-1] if several else None


def line_places(release: BaseRelease, dimension: str) -> dict[str, float]:
    """By level: the mean time of its releases, the number that it is called, or its position."""
    levels = release.levels(dimension)
    if release.pool and _is_of_releases(release, dimension):
        places = {}
        for level, condition in levels.items():
            times = [release.pool.times[name] for name in _releases_meeting(release, condition)]
            if times:
                places[level] = sum(times) / len(times)
        return places
    if all(re.fullmatch(r"-?\d{1,15}(\.\d+)?", level) for level in levels):
        return {level: float(level) for level in levels}
    return {level: position for position, level in enumerate(levels)}


def _is_of_releases(release: BaseRelease, dimension: str) -> bool:
    levels = release.dimensions[dimension]
    if isinstance(levels, str):
        columns = [levels]
    else:
        columns = [column for condition in levels.values() for column, _ in tests_of(condition)]
    return release.pool is not None and column_key(RELEASE) in map(column_key, columns)


def _releases_meeting(release: BaseRelease, condition: Condition) -> list[str]:
    def can_meet(name: str, tests: Mapping[str, ColumnTest]) -> bool:
        return all(_passes(name, test) for column, test in tests.items() if column_key(column) == column_key(RELEASE))

    names = release.pool.releases if release.pool else {}
    return [name for name in names if any(can_meet(name, tests) for tests in alternatives(condition))]


def _passes(name: str, test: ColumnTest) -> bool:
    code = canonical_code(name)
    is_listed = test.one_of is None or code in map(canonical_code, test.one_of)
    return is_listed and code not in map(canonical_code, test.none_of or [])


def figure_faults(release: BaseRelease, stated: Mapping[str, Printed]) -> Iterator[Fault]:
    """Of printed tables that have no fault as tables."""
    if not any(printed.figure for printed in stated.values()):
        return
    for name, printed in printed_tables(release, stated).items():
        faults = list(_unit_faults(release, printed)) if printed.figure else []
        if printed.figure == "lines":
            faults += _line_faults(release, printed)
        for fault in faults:
            yield ("printed", name, "figure"), fault


def _unit_faults(release: BaseRelease, printed: Printed) -> Iterator[str]:
    by_unit: dict[str, str] = {}
    for name in items_in(release, printed):
        item = release.items[name]
        unit = "%" if item.statistic.in_percent else item.unit
        by_unit.setdefault(f"is in {unit}" if unit else "has no `unit`", name)
    if len(by_unit) > 1:
        first, second, *_ = (f"'{name}' {words}" for words, name in by_unit.items())
        yield f"a figure has one axis, but {first} and {second}. Draw each unit from a table of its own."


def _line_faults(release: BaseRelease, printed: Printed) -> Iterator[str]:
    dimension = line_dimension(release, printed)
    if dimension is None:
        yield "lines need a dimension with several levels to run along. Use `bars`."
        return
    for table in printed.tables:
        if dimension not in release.tables[table].dimensions:
            yield f"its lines run along '{dimension}', which the table {table} does not cross. Name other `tables`."
    if not (release.pool and _is_of_releases(release, dimension)):
        return
    if not release.pool.times:
        yield "lines over a pool's releases need `pool.times`, the time of each release in years."
    holder: dict[str, str] = {}
    for level, condition in release.levels(dimension).items():
        tests = [test for column, test in tests_of(condition) if column_key(column) == column_key(RELEASE)]
        if any(test.of_text or test.is_range for test in tests):
            yield f"the time of '{level}' is that of its releases. Name them in a list, as in `{RELEASE}: [ID]`."
            return
        for name in _releases_meeting(release, condition):
            if holder.setdefault(name, level) != level:
                yield (
                    f"'{holder[name]}' and '{level}' both hold {name}, so no line runs from one to the other. "
                    f"Give the table a dimension with each release in one level, or use `bars`."
                )
                return
