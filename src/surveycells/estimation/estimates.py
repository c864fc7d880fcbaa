"""The estimates table: each item in each cell, with its interval and flag."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from surveycells.estimation.cells import Block, Cells, blocks_of, replicate_df_by_item
from surveycells.estimation.fit import fit, skew_of
from surveycells.estimation.inference import Figures, estimated, inferred
from surveycells.estimation.overflow import without_overflow
from surveycells.estimation.sample import Sample, measures_of
from surveycells.estimation.sparse import note_sparse_means
from surveycells.estimation.standardization import standardize, standardized_rows
from surveycells.estimation.statistics.base import Statistic
from surveycells.formulas.totals import Totals
from surveycells.release.model import Release
from surveycells.results.declaration import SCHEMAS, TEXT
from surveycells.results.frames import result_table


def block_totals(release: Release, sample: Sample, cells: Cells) -> list[Totals]:
    with_powers = {name for name, item in release.items.items() if item.statistic.needs_powers(release)}
    return [sample.totals(block.items, block.cells.membership, with_powers) for block in blocks_of(release, cells)]


@np.errstate(over="ignore", invalid="ignore")
def estimates(release: Release, sample: Sample, cells: Cells, totals: Sequence[Totals]) -> pd.DataFrame:
    """From `block_totals`. The rows are in the order of the cells, and then of the items."""
    blocks, position = blocks_of(release, cells), {name: at for at, name in enumerate(release.items)}
    parts = [_of_block(release, sample, block, sums) for block, sums in zip(blocks, totals, strict=True)]
    ranks = [
        np.add.outer(block.positions * len(position), [position[name] for name in block.items]) for block in blocks
    ]
    order = np.argsort(np.concatenate(ranks, axis=None))
    return result_table(
        "estimates", {name: np.concatenate([part[name] for part in parts], axis=None)[order] for name in parts[0]}
    )


def _of_block(release: Release, sample: Sample, block: Block, totals: Totals) -> dict[str, np.ndarray]:
    cells, names, measures = block.cells, list(block.items), measures_of(block.items)
    shape = (len(cells.cells), len(names))
    columns = {
        name: np.full(shape, None if kind == TEXT else np.nan, dtype=object if kind == TEXT else np.float64)
        for name, (kind, _) in SCHEMAS["estimates"].items()
    }
    statistics = {name: item.statistic for name, item in block.items.items()}
    for kind in dict.fromkeys(map(type, statistics.values())):
        items = {name: each for name, each in statistics.items() if type(each) is kind}
        chosen = totals.columns([index for index, measure in enumerate(measures) if measure.item in items])
        figures = _figures(release, sample, cells, kind, items, chosen)
        positions = [index for index, name in enumerate(names) if name in items]
        for column, values in figures.items():
            columns[column][:, positions] = values
    concerned = {repr(item.among): item for item in block.items.values()}
    members = {key: cells.membership.counts(sample.concerned(item)) for key, item in concerned.items()}
    columns["n_missing"] = np.column_stack([members[repr(item.among)] for item in block.items.values()]) - columns["n"]
    narrowed = np.array([bool(item.among) for item in block.items.values()])
    columns["note"][(columns["n"] == 0) & narrowed] = "Nobody in the cell meets the item's `among`."
    columns["note"][(columns["n"] == 0) & (columns["n_missing"] > 0)] = "No member has a value for the item."
    columns["nominal_df"][:], columns["item"][:] = cells.nominal_df[:, None], names
    return columns | cells.labels(len(names))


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
    own, adjusted = {name: release.items[name] for name in items}, standardized_rows(release, cells)[:, None]
    fitted = fit(method, linear, replicate_df_by_item(sample, cells, own))
    deff = kind.design_effect(method, linear, fitted)
    standardize(release, sample, cells, own, fitted)
    fitted.notes.add(adjusted & ~np.isnan(fitted.estimate), "It is standardized, and so has no design effect.")
    if kind.of_amounts and len(totals.powers):
        fitted = replace(fitted, skew=np.where(adjusted, np.nan, skew_of(method, totals)))
    found, limits = estimated(release, items, fitted, cells.nominal_df), None
    if kind.of_amounts:
        note_sparse_means(release, sample, own, totals, found)
    if not kind.has_scores:
        found, limits = kind.from_persons(release, items, found, sample, cells)
    figures = inferred(release, items, found, deff if deff is None else np.where(adjusted, np.nan, deff), limits)
    return without_overflow(figures, totals, kind.measures)
