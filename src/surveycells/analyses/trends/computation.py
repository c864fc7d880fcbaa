"""The linear and quadratic terms across a dimension's levels; or over releases, with each one's own estimate."""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from surveycells.analyses.trends.keys import LINEAR, QUADRATIC, Keys, Trend
from surveycells.analyses.trends.tables import TRENDS
from surveycells.estimation.across import levels_of, series_of
from surveycells.estimation.combinations import combined, terms_of
from surveycells.estimation.contrasts import contrast, rows_by_key, with_tests
from surveycells.estimation.estimates import Estimator
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.polynomials import quadratic_factors, slope_factors
from surveycells.pools.by_release import each_alone, in_release, with_release_dimension
from surveycells.pools.keys import Pool
from surveycells.results.declaration import Record
from surveycells.results.frames import result_frame

_FACTORS = {LINEAR: slope_factors, QUADRATIC: quadratic_factors}


@np.errstate(over="ignore", invalid="ignore")
def trend_table(keys: Keys, pool: Pool | None, estimator: Estimator, estimates: pd.DataFrame) -> pd.DataFrame:
    """For each item and cell: a row for each release, if the trend is over releases, and then one for each term."""
    frames = []
    for name, trend in keys.items():
        if trend.across:
            rows = list(_across_levels(trend, estimator.tabulation, estimator.sample, estimates))
            frames.append(with_tests(result_frame(TRENDS, rows), estimator.intervals.level).assign(name=name))
        else:
            assert pool
            frames += [of_item.assign(name=name) for of_item in _over_releases(trend, pool, estimator)]
    return result_frame(TRENDS, pd.concat(frames, ignore_index=True))


def _across_levels(trend: Trend, tabulation: Tabulation, sample: Sample, estimates: pd.DataFrame) -> Iterator[Record]:
    levels = levels_of(trend, tabulation)
    factors = {term: _FACTORS[term](np.arange(1.0, len(levels) + 1)).tolist() for term in trend.terms}
    every_series = [series for table in trend.tables for series in series_of(trend, tabulation, table)]
    wanted = [(series, term) for series in every_series for term in trend.terms]
    sums = []
    for series, term in wanted:
        cells = zip(series.cells, factors[term], strict=True)
        sums.append([part for cell, factor in cells for part in terms_of(tabulation, cell, factor)])
    rows = rows_by_key(estimates, trend.tables, trend.items)
    along = {"across": trend.across, "levels": json.dumps(levels, ensure_ascii=False)}
    for name in trend.items:
        item = tabulation.items[name]
        for (series, term), joint in zip(wanted, combined(tabulation, sample, {name: item}, sums), strict=True):
            sides = [rows[*cell.key, name] for cell in series.cells]
            row = contrast(sides, factors[term], joint, item.statistic.multiplier())
            yield row | along | {"cell": series.name, "term": term}


def _over_releases(trend: Trend, pool: Pool, estimator: Estimator) -> Iterator[pd.DataFrame]:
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
        frames = [result_frame(TRENDS, points)]
        for term in trend.terms:
            rows = list(_term_rows(followed, pool, sample, name, points.to_dict("records"), term))
            terms = with_tests(result_frame(TRENDS, rows), estimator.intervals.level)
            terms.index = (terms.index + 1) * len(pool.releases) - 0.5  # after its releases
            frames.append(terms)
        yield pd.concat(frames).sort_index(kind="stable")


def _term_rows(
    tabulation: Tabulation, pool: Pool, sample: Sample, name: str, points: list[Record], term: str
) -> Iterator[Record]:
    """A row for each cell. `points` are the releases' own rows, cell by cell."""
    item, split = tabulation.items[name], with_release_dimension(tabulation, pool)
    times = np.array([pool.times[release] for release in pool.releases])
    factors = _FACTORS[term](times)
    on_pooled = factors / list(pool.releases.values()) if item.statistic.grows_with_weights else factors
    sums = []
    for cell in tabulation.cells():
        parts = zip(pool.releases, on_pooled, strict=True)
        sums.append([part for release, factor in parts for part in terms_of(split, in_release(cell, release), factor)])
    scale = item.statistic.multiplier()
    for position, joint in enumerate(combined(split, sample, {name: item}, sums)):
        sides = points[position * len(times) : (position + 1) * len(times)]
        if sample.has_independent_releases:  # each release's variance is then its own, however it centres replicates
            errors = np.array([side["se"] for side in sides]) / scale
            joint = replace(joint, variance=((factors * errors) ** 2).sum(keepdims=True))
        yield contrast(sides, factors.tolist(), joint, scale) | {"term": term}
