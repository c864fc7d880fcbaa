"""Puts standardized figures in the place of the crude ones, in the cells of standardized tables."""

from collections.abc import Mapping

import numpy as np

from surveycells.estimation.cells import Cells
from surveycells.estimation.combinations import combined, terms_of
from surveycells.estimation.fit import Fit
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Bools
from surveycells.release.model import Release


def standardized_rows(release: Release, cells: Cells) -> Bools:
    return np.array([cell.table in release.standardize for cell in cells.cells])


def standardize(release: Release, sample: Sample, cells: Cells, items: Mapping[str, Item], found: Fit) -> None:
    """Changes `found`. Its counts stay, as those cells hold only persons who are in the standard."""
    rows, kind = np.flatnonzero(standardized_rows(release, cells)), next(iter(items.values())).statistic
    if not len(rows):
        return
    figures = (found.estimate, found.variance, found.rel_bias, found.effective_df)
    if not kind.can_be_standardized:
        for each in figures:
            each[rows] = np.nan
        found.notes.text[rows] = f"A {kind.name} is not standardized. "
        return
    sums = [terms_of(release, cells.cells[row]) for row in rows]
    for row, terms, result in zip(rows, sums, combined(release, sample, items, sums), strict=True):
        by_kott = np.where(np.isnan(result.rel_bias), np.nan, result.df)
        variance = np.where(np.isnan(found.variance[row]), np.nan, result.variance)
        for each, values in zip(figures, (result.estimate, variance, result.rel_bias, by_kott), strict=True):
            each[row] = np.where(result.psus.all(axis=0), values, np.nan)
        for column, psus in enumerate(result.psus.T):
            levels = {
                count: ", ".join(part[-1][1] for (_, part), of in zip(terms, psus, strict=True) if of == count)
                for count in (0, 1)
            }
            if levels[0]:
                found.notes.text[row, column] = f"No standardized estimate: nobody in {levels[0]} has a value. "
            elif levels[1]:
                found.notes.text[row, column] += f"In {levels[1]} all are in one PSU, so the SE lacks that part. "
