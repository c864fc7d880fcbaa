"""Puts standardized figures in the place of the crude ones, in the cells of standardized tables."""

from collections.abc import Mapping

import numpy as np

from surveycells.estimation import notes as known
from surveycells.estimation.cells import Cells
from surveycells.estimation.combinations import Terms, combined, terms_of
from surveycells.estimation.fit import Fit
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Bools


def standardized_rows(tabulation: Tabulation, cells: Cells) -> Bools:
    return np.array([cell.table in tabulation.standardize for cell in cells.cells])


def standardize(tabulation: Tabulation, sample: Sample, cells: Cells, items: Mapping[str, Item], found: Fit) -> None:
    """Changes `found`. Its counts stay, as those cells hold only persons who are in the standard."""
    rows = np.flatnonzero(standardized_rows(tabulation, cells))
    kind = next(iter(items.values())).statistic
    if not len(rows):
        return
    figures = (found.estimate, found.variance, found.rel_bias, found.effective_df)
    if not kind.can_be_standardized:
        for each in figures:
            each[rows] = np.nan
        found.notes.replace_at(rows, known.NOT_STANDARDIZED.of(kind.name))
        return
    sums = [terms_of(tabulation, cells.cells[row]) for row in rows]
    for row, terms, result in zip(rows, sums, combined(tabulation, sample, items, sums), strict=True):
        by_kott = np.where(np.isnan(result.rel_bias), np.nan, result.df)
        variance = np.where(np.isnan(found.variance[row]), np.nan, result.variance)
        for each, values in zip(figures, (result.estimate, variance, result.rel_bias, by_kott), strict=True):
            each[row] = np.where(result.psus.all(axis=0), values, np.nan)
        for column, psus in enumerate(result.psus.T):
            if (psus == 0).any():
                found.notes.replace_at((row, column), known.EMPTY_PART.of(_levels_named(terms, psus == 0)))
            elif (psus == 1).any():
                found.notes.add_at((row, column), known.PART_IN_ONE_PSU.of(_levels_named(terms, psus == 1)))


def _levels_named(terms: Terms, chosen: Bools) -> str:
    """The standard's level is the last of each term's."""
    return ", ".join(part[-1][1] for (_, part), is_chosen in zip(terms, chosen, strict=True) if is_chosen)
