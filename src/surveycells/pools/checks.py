"""Faults of pools, standards and trends that show without the data."""

from collections.abc import Iterator

from surveycells.errors import either
from surveycells.estimation.statistics import STATISTICS
from surveycells.keys.codes import column_key
from surveycells.keys.conditions import tests_of
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import RELEASE
from surveycells.release.model import Release


def pooling_faults(release: Release) -> Iterator[Fault]:
    for name, member in release.pool.members.items() if release.pool else ():
        theirs = {*map(column_key, member.variables), column_key(RELEASE)}
        for variable in (variable for variable in release.variables if column_key(variable) in theirs):
            yield ("variables", variable), f"the pool has this name already, from {name}. Rename the variable."
    yield from unknown_names(("standardize",), "table", release.standardize, release.tables)
    for name, standard in release.standardize.items():
        yield from unknown_names(("standardize", name, "over"), "dimension", [standard.over], release.dimensions)
        if standard.over in release.dimensions and (levels := release.levels(standard.over)):
            yield from unknown_names(("standardize", name, "to"), "level", standard.to, levels)
        if name in release.tables and standard.over in release.tables[name].dimensions:
            yield ("standardize", name, "over"), f"the table crosses '{standard.over}' too. Remove it from the table."
    for name, trend in release.trends.items():
        if not (release.pool and release.pool.times):
            yield ("trends", name), "a trend needs `pool.times`, the time of each release in years."
        yield from unknown_names(("trends", name, "items"), "item", trend.items, release.items)
        yield from unknown_names(("trends", name, "tables"), "table", trend.tables, release.tables)
        for item in (item for item in trend.items if item in release.items):
            if not (kind := release.items[item].statistic).has_scores:
                able = either(f"a {other}" for other, each in STATISTICS.items() if each.has_scores)
                yield ("trends", name, "items"), f"'{item}' is a {kind.name}, and a trend needs {able}."
        for table in (table for table in trend.tables if table in release.tables):
            if lacking := [
                item for item in trend.items if item in release.items and item not in release.items_of(table)
            ]:
                yield ("trends", name, "tables"), f"the table {table} lacks the item '{lacking[0]}'. Add it there."
            if splits_by_release(release, table):
                yield ("trends", name, "tables"), f"the cells of {table} are split by {RELEASE}. Name a table without."


def splits_by_release(release: Release, table: str) -> bool:
    dimensions = [release.dimensions.get(name, {}) for name in release.tables[table].dimensions]
    columns = [each for each in dimensions if isinstance(each, str)]
    columns += [
        name for each in dimensions if isinstance(each, dict) for level in each.values() for name, _ in tests_of(level)
    ]
    return column_key(RELEASE) in map(column_key, columns)
