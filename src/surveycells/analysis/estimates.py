"""The estimates table: each item in each cell, with its interval and flag."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from surveycells.analysis.cells import Cells, replicate_df_by_item
from surveycells.analysis.fit import fit
from surveycells.analysis.inference import Figures, estimated, inferred
from surveycells.analysis.overflow import without_overflow
from surveycells.analysis.results import SCHEMAS, TEXT, result_table
from surveycells.analysis.sample import Sample, measures_of
from surveycells.release.model import Release
from surveycells.statistics.base import Statistic
from surveycells.stats.totals import Totals


@np.errstate(over="ignore", invalid="ignore")
def estimates(release: Release, sample: Sample, cells: Cells, totals: Totals) -> pd.DataFrame:
    names, measures = list(release.items), measures_of(release.items)
    shape = (len(cells.cells), len(names))
    columns = {
        name: np.full(shape, None if kind == TEXT else np.nan, dtype=object if kind == TEXT else np.float64)
        for name, (kind, _) in SCHEMAS["estimates"].items()
    }
    membership = cells.membership
    members = np.bincount(membership.pattern, minlength=len(membership.in_cell)) @ membership.in_cell
    statistics = {name: item.statistic for name, item in release.items.items()}
    for kind in dict.fromkeys(map(type, statistics.values())):
        items = {name: each for name, each in statistics.items() if type(each) is kind}
        chosen = totals.columns([index for index, measure in enumerate(measures) if measure.item in items])
        figures = _figures(release, sample, cells, kind, items, chosen)
        positions = [index for index, name in enumerate(names) if name in items]
        for column, values in figures.items():
            columns[column][:, positions] = values
    columns["n_missing"] = members[:, None] - columns["n"]
    columns["note"][(columns["n"] == 0) & (columns["n_missing"] > 0)] = "No member has a value for the item."
    columns["nominal_df"][:], columns["item"][:] = cells.nominal_df[:, None], names
    return result_table("estimates", {**{k: v.ravel() for k, v in columns.items()}, **cells.labels(len(names))})


def _figures(
    release: Release,
    sample: Sample,
    cells: Cells,
    kind: type[Statistic],
    items: Mapping[str, Statistic],
    totals: Totals,
) -> Figures:
    method = sample.variance_method
    linear = kind.linearize(method, totals)
    fitted = fit(method, linear, replicate_df_by_item(sample, cells, {name: release.items[name] for name in items}))
    found, limits = estimated(release, items, fitted), None
    if not kind.has_scores:
        found, limits = kind.from_persons(release, items, found, sample, cells)
    figures = inferred(release, items, found, kind.design_effect(method, linear, fitted), limits)
    return without_overflow(figures, totals, kind.measures)
