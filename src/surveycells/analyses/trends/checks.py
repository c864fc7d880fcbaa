"""Faults of a trend that show without the data."""

from collections.abc import Iterator

from surveycells.analyses.trends.keys import Trend
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.pools.checks import splits_by_release
from surveycells.pools.keys import RELEASE
from surveycells.publishing.base_release import BaseRelease


def trend_faults(name: str, trend: Trend, release: BaseRelease) -> Iterator[Fault]:
    at = ("trends", name)
    if not (release.pool and release.pool.times):
        yield at, "a trend needs `pool.times`, the time of each release in years."
    yield from unknown_names((*at, "items"), "item", trend.items, release.items)
    yield from unknown_names((*at, "tables"), "table", trend.tables, release.tables)
    items = [item for item in trend.items if item in release.items]
    for item in items:
        if kind := release.items[item].statistic.cannot_be_combined:
            yield (*at, "items"), f"'{item}' is {kind}, whose method gives two estimates no covariance. Remove it."
    for table in trend.tables:
        if table not in release.tables:
            continue
        if lacking := [item for item in items if item not in release.items_of(table)]:
            yield (*at, "tables"), f"the table {table} lacks the item '{lacking[0]}'. Add it there."
        if splits_by_release(release, table):
            yield (*at, "tables"), f"the cells of {table} are split by {RELEASE}. Name a table without."
