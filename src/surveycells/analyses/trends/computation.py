"""Each release's own estimate, and the slope of the least-squares line through them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from surveycells.analyses.trends.keys import Keys, Trend
from surveycells.analyses.trends.tables import TRENDS
from surveycells.estimation.combinations import combined, terms_of
from surveycells.estimation.contrasts import contrast, with_tests
from surveycells.estimation.estimates import Estimator
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.pools.by_release import each_alone, in_release, with_release_dimension
from surveycells.pools.keys import Pool
from surveycells.results.declaration import Record
from surveycells.results.frames import result_frame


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
    standards = {name: standard for name, standard in tabulation.standardize.items() if name in chosen}
    followed = tabulation.model_copy(update={"tables": chosen, "standardize": standards})
    own_rows = [
        replace(estimator, tabulation=alone.tabulation, sample=alone.sample)
        .estimates(alone.cells)
        .assign(release=name, time=pool.times[name])
        for name, alone in each_alone(followed, sample)
    ]
    every = pd.concat(own_rows).sort_index(kind="stable")  # by cell, then item, then release
    for name in trend.items:
        points = every[every["item"] == name].reset_index(drop=True)
        rows = list(_changes(followed, pool, sample, name, points.to_dict("records")))
        changes = with_tests(result_frame(TRENDS, rows), estimator.intervals.level)
        changes.index = (changes.index + 1) * len(pool.releases) - 0.5  # after its releases
        yield pd.concat([result_frame(TRENDS, points), changes]).sort_index()


def _changes(tabulation: Tabulation, pool: Pool, sample: Sample, name: str, points: list[Record]) -> Iterator[Record]:
    """A row for each cell. `points` are the releases' own rows, cell by cell."""
    item, split = tabulation.items[name], with_release_dimension(tabulation, pool)
    times = np.array([pool.times[release] for release in pool.releases])
    slopes = (times - times.mean()) / ((times - times.mean()) ** 2).sum()
    on_pooled = slopes / list(pool.releases.values()) if item.statistic.grows_with_weights else slopes
    sums = []
    for cell in tabulation.cells():
        parts = zip(pool.releases, on_pooled, strict=True)
        sums.append([term for release, factor in parts for term in terms_of(split, in_release(cell, release), factor)])
    scale = item.statistic.multiplier()
    for position, joint in enumerate(combined(split, sample, {name: item}, sums)):
        sides = points[position * len(times) : (position + 1) * len(times)]
        if sample.has_independent_releases:  # each release's variance is then its own, however it centres replicates
            errors = np.array([side["se"] for side in sides]) / scale
            joint = replace(joint, variance=((slopes * errors) ** 2).sum(keepdims=True))
        yield contrast(sides, slopes.tolist(), joint, scale)
