"""Each release's own estimate, and the slope of the least-squares line through them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from surveycells.analyses.trends.keys import Keys, Trend
from surveycells.analyses.trends.tables import TRENDS
from surveycells.estimation.combinations import combined, terms_of
from surveycells.estimation.contrasts import contrast, with_tests
from surveycells.estimation.estimates import Estimator
from surveycells.pools.by_release import split_by_release, with_release_apart
from surveycells.pools.keys import Pool
from surveycells.results.frames import result_frame

_OF_A_RELEASE = ["estimate", "se", "se_adjusted", "ci_low", "ci_high"]


@np.errstate(over="ignore", invalid="ignore")
def trend_table(keys: Keys, pool: Pool, estimator: Estimator) -> pd.DataFrame:
    """For each item and cell, a row for each release and then one for the change a year."""
    frames = [rows.assign(name=name) for name, trend in keys.items() for rows in _of_items(trend, pool, estimator)]
    return result_frame(TRENDS, pd.concat(frames, ignore_index=True))


def _of_items(trend: Trend, pool: Pool, estimator: Estimator) -> Iterator[pd.DataFrame]:
    tabulation, sample = estimator.tabulation, estimator.sample
    chosen = {
        name: tabulation.tables[name].model_copy(update={"items": trend.items, "without": []}) for name in trend.tables
    }
    split, cells = split_by_release(tabulation, pool, sample, chosen)
    every = Estimator(split, sample, estimator.intervals, estimator.reliability).estimates(cells)
    times = np.array([pool.times[name] for name in pool.releases])
    slopes = (times - times.mean()) / ((times - times.mean()) ** 2).sum()
    starts = range(0, len(cells.cells), len(times))
    for name in trend.items:
        item = tabulation.items[name]
        factors = np.array(list(pool.releases.values()))
        unpooled = 1 / factors if item.statistic.grows_with_weights else np.ones(len(factors))
        points = with_release_apart(every[every["item"] == name], cells).assign(time=np.tile(times, len(starts)))
        points[_OF_A_RELEASE] *= np.tile(unpooled, len(starts))[:, None]
        sums = []
        for start in starts:
            parts = zip(cells.cells[start : start + len(times)], slopes * unpooled, strict=True)
            sums.append([term for cell, factor in parts for term in terms_of(split, cell, factor)])
        sides = points.to_dict("records")
        rows = [
            contrast(sides[start : start + len(times)], slopes.tolist(), joint, item.statistic.multiplier())
            for start, joint in zip(starts, combined(split, sample, {name: item}, sums), strict=True)
        ]
        changes = with_tests(result_frame(TRENDS, rows), estimator.intervals.level)
        changes.index = pd.Index(starts) + len(times) - 0.5  # after its releases
        yield pd.concat([result_frame(TRENDS, points), changes]).sort_index()
