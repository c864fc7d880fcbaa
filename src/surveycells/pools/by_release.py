"""A pool's releases, each on its own: how the effective df grew by pooling, and the trends."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from surveycells.analyses.differences.computation import Record, contrast, with_tests
from surveycells.estimation.cells import Cells, find_cells, level_masks
from surveycells.estimation.combinations import combined, terms_of
from surveycells.estimation.diagnostics import cell_diagnostics
from surveycells.estimation.estimates import block_totals, estimates
from surveycells.estimation.sample import Sample
from surveycells.keys.conditions import ColumnTest
from surveycells.keys.tables import Table
from surveycells.pools.keys import RELEASE, Pool, Trend
from surveycells.release.model import Release
from surveycells.results.frames import result_table

_DIMENSION = "sc_release"
_OF_A_RELEASE = ("estimate", "se", "se_adjusted", "ci_low", "ci_high")


def pooling_table(release: Release, sample: Sample) -> pd.DataFrame:
    """Table 1 for each release's part of each cell."""
    if not release.pool:
        return result_table("pooling", [])
    split, cells = _split(release, release.pool, sample, release.tables)
    return result_table("pooling", _relabelled(cell_diagnostics(split, sample, cells), cells))


@np.errstate(over="ignore", invalid="ignore")
def trends(release: Release, sample: Sample) -> pd.DataFrame:
    """For each item and cell, a row for each release and then one for the change a year."""
    tables = [result_table("trends", [])]
    for name, trend in release.trends.items():
        assert release.pool
        tables += [each.assign(name=name) for each in _trend(release, release.pool, sample, trend)]
    return result_table("trends", pd.concat(tables, ignore_index=True))


def _trend(release: Release, pool: Pool, sample: Sample, trend: Trend) -> Iterator[pd.DataFrame]:
    chosen = {
        name: release.tables[name].model_copy(update={"items": trend.items, "without": []}) for name in trend.tables
    }
    split, cells = _split(release, pool, sample, chosen)
    every = estimates(split, sample, cells, block_totals(split, sample, cells))
    times = np.array([pool.times[name] for name in pool.releases])
    slopes = (times - times.mean()) / ((times - times.mean()) ** 2).sum()  # of the least-squares line
    starts = range(0, len(cells.cells), len(times))
    for name in trend.items:
        item = release.items[name]
        unpooled = np.array(
            [1 / factor if item.statistic.grows_with_weights else 1 for factor in pool.releases.values()]
        )
        points = _relabelled(every[every["item"] == name], cells).assign(time=np.tile(times, len(starts)))
        points[list(_OF_A_RELEASE)] *= np.tile(unpooled, len(starts))[:, None]
        sums = [
            [
                term
                for at, factor in enumerate(slopes * unpooled)
                for term in terms_of(split, cells.cells[start + at], factor)
            ]
            for start in starts
        ]
        sides, scale = points.to_dict("records"), item.statistic.multiplier()
        rows: list[Record] = [
            contrast(sides[start : start + len(times)], slopes.tolist(), joint, scale)
            for start, joint in zip(starts, combined(split, sample, {name: item}, sums), strict=True)
        ]
        changes = with_tests(result_table("trends", rows), release.intervals.level)
        changes.index = pd.Index(starts) + len(times) - 0.5
        yield pd.concat([result_table("trends", points), changes]).sort_index()


def _split(release: Release, pool: Pool, sample: Sample, tables: Mapping[str, Table]) -> tuple[Release, Cells]:
    """With each of these tables crossed by release, last."""
    levels = {name: {RELEASE: ColumnTest.model_validate([name])} for name in pool.releases}
    crossed = {
        name: table.model_copy(update={"dimensions": [*table.dimensions, _DIMENSION]}) for name, table in tables.items()
    }
    split = release.model_copy(update={"dimensions": {**release.dimensions, _DIMENSION: levels}, "tables": crossed})
    return split, find_cells(split, sample, level_masks(split, sample))


def _relabelled(rows: pd.DataFrame, cells: Cells) -> pd.DataFrame:
    whole = [replace(cell, levels=cell.levels[:-1]).name for cell in cells.cells]
    return rows.reset_index(drop=True).assign(cell=whole, release=[cell.levels[-1][1] for cell in cells.cells])
