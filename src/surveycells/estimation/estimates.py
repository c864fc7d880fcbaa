"""The estimates table: each item in each cell, with its interval and flag."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from surveycells.estimation import notes as known
from surveycells.estimation.cells import Block, Cells, blocks_of, replicate_df_by_item
from surveycells.estimation.degrees_of_freedom import stated_df_by_item
from surveycells.estimation.fit import fit, skew_of
from surveycells.estimation.inference import inferred
from surveycells.estimation.intervals import estimated
from surveycells.estimation.item_totals import item_totals, measures_of
from surveycells.estimation.items import Item
from surveycells.estimation.overflow import without_overflow
from surveycells.estimation.sample import Sample
from surveycells.estimation.sparse import note_sparse_means
from surveycells.estimation.standardization import standardize, standardized_rows
from surveycells.estimation.tables import ESTIMATES
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Bools
from surveycells.formulas.totals import Totals
from surveycells.keys.settings import Intervals, Reliability
from surveycells.results.frames import result_frame
from surveycells.results.notes import Note, noted


def block_totals(tabulation: Tabulation, sample: Sample, cells: Cells, with_powers: Container[str]) -> list[Totals]:
    return [
        item_totals(sample, block.items, block.cells.membership, with_powers) for block in blocks_of(tabulation, cells)
    ]


@dataclass(frozen=True)
class Estimator:
    tabulation: Tabulation
    sample: Sample
    intervals: Intervals
    reliability: Reliability

    @np.errstate(over="ignore", invalid="ignore")
    def estimates(self, cells: Cells, totals: Sequence[Totals] | None = None) -> pd.DataFrame:
        """`totals` are those of `block_totals`. The rows are in the order of the cells, and then of the items."""
        tabulation = self.tabulation
        if totals is None:
            totals = block_totals(tabulation, self.sample, cells, tabulation.items_with_powers(self.intervals))
        position = {name: at for at, name in enumerate(tabulation.items)}
        parts, ranks = [], []
        for block, sums in zip(blocks_of(tabulation, cells), totals, strict=True):
            parts.append(self._of_block(block, sums))
            ranks.append(np.add.outer(block.positions * len(position), [position[name] for name in block.items]))
        order = np.argsort(np.concatenate(ranks, axis=None))
        columns = {name: np.concatenate([part[name] for part in parts], axis=None)[order] for name in parts[0]}
        return result_frame(ESTIMATES, columns)

    def _of_block(self, block: Block, totals: Totals) -> dict[str, np.ndarray]:
        cells, names = block.cells, list(block.items)
        shape = (len(cells.cells), len(names))
        columns = {
            name: np.full(shape, None, dtype=object) if column.kind == "str" else np.full(shape, np.nan)
            for name, column in ESTIMATES.columns.items()
        }
        measures = measures_of(block.items)
        for kind in dict.fromkeys(type(item.statistic) for item in block.items.values()):
            items = {name: item for name, item in block.items.items() if type(item.statistic) is kind}
            own_totals = totals.columns([at for at, measure in enumerate(measures) if measure.item in items])
            positions = [at for at, name in enumerate(names) if name in items]
            for column, values in self._of_statistic(cells, items, own_totals).items():
                columns[column][:, positions] = values
        columns["n_missing"] = self._expected_counts(block) - columns["n"]
        narrowed = np.array([bool(item.among) for item in block.items.values()])
        _replace_notes(columns, (columns["n"] == 0) & narrowed, known.NOBODY_AMONG)
        counts = np.array([bool(item.statistic.narrowing()) for item in block.items.values()])
        _replace_notes(columns, (columns["n"] == 0) & counts, known.NOBODY_COUNTED)
        _replace_notes(columns, (columns["n"] == 0) & ~counts & (columns["n_missing"] > 0), known.NO_VALUE)
        columns["nominal_df"][:] = cells.nominal_df[:, None]
        columns["item"][:] = names
        return columns | cells.labels(len(names))

    def _expected_counts(self, block: Block) -> np.ndarray:
        """(cells, items): the members who have a value, or are missing one."""
        keys = [repr([item.among, item.statistic.narrowing()]) for item in block.items.values()]
        examples = dict(zip(keys, block.items.values(), strict=True))
        counts = {key: block.cells.membership.counts(item.expected(self.sample)) for key, item in examples.items()}
        return np.column_stack([counts[key] for key in keys])

    def _of_statistic(self, cells: Cells, items: Mapping[str, Item], totals: Totals) -> dict[str, Any]:
        sample, method = self.sample, self.sample.variance_method
        statistics = {name: item.statistic for name, item in items.items()}
        kind = type(next(iter(statistics.values())))
        linear = kind.linearize([*statistics.values()], method, totals)
        fitted = fit(method, linear, replicate_df_by_item(sample, cells, items))
        deff = kind.design_effect(method, linear, fitted)

        adjusted = standardized_rows(self.tabulation, cells)[:, None]
        if kind.of_indicators:
            fitted = replace(fitted, unit_variance=np.full(fitted.n.shape, np.nan))
        standardize(self.tabulation, sample, cells, items, fitted)
        fitted.notes.add(adjusted & ~np.isnan(fitted.estimate), known.STANDARDIZED)
        if deff is not None:
            deff = np.where(adjusted, np.nan, deff)
        if kind.of_amounts and len(totals.powers):
            fitted = replace(fitted, skew=np.where(adjusted, np.nan, skew_of(method, totals)))

        multipliers = [each.multiplier() for each in statistics.values()]
        stated_df = stated_df_by_item(sample, cells.membership, items)
        found = estimated(fitted, multipliers, sample.design, cells.nominal_df, stated_df)
        if kind.of_amounts:
            note_sparse_means(sample, items, totals, found, self.intervals.level)
        found, limits = kind.from_totals(self.intervals, statistics, found, method, totals)
        if not kind.has_scores:
            values = (item.values(sample, name) for name, item in items.items())
            found, limits = kind.from_persons(self.intervals, statistics, values, found, sample, cells.membership)
        figures = inferred(statistics, found, self.intervals, self.reliability, deff, limits)
        return without_overflow(figures, totals, [each.measures for each in statistics.values()])


def _replace_notes(columns: dict[str, np.ndarray], where: Bools, note: Note) -> None:
    for name, value in noted(note).items():
        columns[name][where] = value
