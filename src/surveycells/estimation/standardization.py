"""Puts standardized figures in the place of the crude ones, in the cells of standardized tables."""

from collections.abc import Mapping

import numpy as np

from surveycells.estimation import notes as known
from surveycells.estimation.cells import Cells
from surveycells.estimation.combinations import TOTALS_AT_ONCE, Combined, Terms, combined, terms_of
from surveycells.estimation.fit import Fit
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Bools
from surveycells.formulas.proportions import adjusted_unit_variance


def standardized_rows(tabulation: Tabulation, cells: Cells) -> Bools:
    return np.array([cell.table in tabulation.standardize for cell in cells.cells])


def standardize(tabulation: Tabulation, sample: Sample, cells: Cells, items: Mapping[str, Item], found: Fit) -> None:
    """Changes `found`. Its counts stay, as those cells hold only persons who are in the standard."""
    rows = np.flatnonzero(standardized_rows(tabulation, cells))
    kind = next(iter(items.values())).statistic
    if not len(rows):
        return
    if not kind.can_be_standardized:
        for each in (found.estimate, found.variance, found.rel_bias, found.effective_df):
            each[rows] = np.nan
        found.notes.replace_at(rows, known.NOT_STANDARDIZED.of(kind.noun()))
        return
    found.notes.remove_at(rows, known.EMPTY_REPLICATES)  # that was said of the crude estimate
    sums, names = [terms_of(tabulation, cells.cells[row]) for row in rows], list(items)
    step = max(TOTALS_AT_ONCE // (max(map(len, sums)) * kind.measures * sample.units), 1)
    for start in range(0, len(names), step):
        results = combined(tabulation, sample, {name: items[name] for name in names[start : start + step]}, sums)
        for row, terms, result in zip(rows.tolist(), sums, results, strict=True):
            _put_figures(found, (row, slice(start, start + step)), terms, result)
            for column, (psus, filled) in enumerate(zip(result.psus.T, result.filled.T, strict=True), start):
                if (psus == 0).any():
                    found.notes.replace_at((row, column), known.EMPTY_PART.of(_levels_named(terms, psus == 0)))
                elif filled.any():
                    found.notes.add_at((row, column), known.FILLED_PART.of(_levels_named(terms, filled)))
                elif (psus == 1).any():
                    found.notes.add_at((row, column), known.PART_IN_ONE_PSU.of(_levels_named(terms, psus == 1)))


def _put_figures(found: Fit, at: tuple[int, slice], terms: Terms, result: Combined) -> None:
    exists = result.psus.all(axis=0)
    found.estimate[at] = np.where(exists, result.estimate, np.nan)
    found.variance[at] = np.where(exists & ~np.isnan(found.variance[at]), result.variance, np.nan)
    found.rel_bias[at] = np.where(exists, result.rel_bias, np.nan)
    found.effective_df[at] = np.where(exists & ~np.isnan(result.rel_bias), result.df, np.nan)
    if found.unit_variance is not None:
        shares = np.array([share for share, _ in terms])
        found.unit_variance[at] = adjusted_unit_variance(shares, result.part_estimates, result.part_sizes)


def _levels_named(terms: Terms, chosen: Bools) -> str:
    """The standard's level is the last of each term's."""
    return ", ".join(part[-1][1] for (_, part), is_chosen in zip(terms, chosen, strict=True) if is_chosen)
