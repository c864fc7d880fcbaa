"""Faults of a trend that show without the data."""

from collections.abc import Iterator

from surveycells.analyses.trends.keys import Trend
from surveycells.estimation.across import across_faults, levels_of
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.pools.checks import splits_by_release
from surveycells.pools.keys import RELEASE
from surveycells.publishing.base_release import BaseRelease


def trend_faults(name: str, trend: Trend, release: BaseRelease) -> Iterator[Fault]:
    at = ("trends", name)
    if trend.across is None:
        yield from _pool_faults(name, trend, release)
    yield from unknown_names((*at, "items"), "item", trend.items, release.items)
    for item in trend.items:
        if item in release.items and (kind := release.items[item].statistic.cannot_be_combined):
            yield (*at, "items"), f"'{item}' is {kind}, whose method gives two estimates no covariance. Remove it."
    yield from level_faults(name, trend, release)


def level_faults(name: str, trend: Trend, tabulation: Tabulation) -> Iterator[Fault]:
    at = ("trends", name)
    yield from across_faults(at, trend, tabulation, trend.items)
    if trend.across in tabulation.dimensions and trend.degree == 2 and len(levels_of(trend, tabulation)) == 2:
        yield (
            (*at, "degree"),
            "a quadratic term needs three levels, and there are two. Remove `degree`, or add a level.",
        )


def _pool_faults(name: str, trend: Trend, release: BaseRelease) -> Iterator[Fault]:
    at = ("trends", name)
    if not (release.pool and release.pool.times):
        yield at, "a trend needs `pool.times`, the time of each release in years. For one across levels, add `across`."
    elif trend.degree == 2 and len(release.pool.releases) < 3:
        yield (*at, "degree"), "a quadratic term needs three releases. Remove `degree`, or add a release to the pool."
    for table in trend.tables:
        if table in release.tables and splits_by_release(release, table):
            yield (*at, "tables"), f"the cells of {table} are split by {RELEASE}. Name a table without."
