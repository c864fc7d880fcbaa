"""The ICC table: each analysis in the whole population, or in each cell of its tables."""

from collections.abc import Callable, Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from surveycells.analyses.icc.choi import intracluster_correlation
from surveycells.analyses.icc.cluster_sums import ClusterSums, sums_of_categories, sums_of_category, sums_of_values
from surveycells.analyses.icc.keys import Icc, Keys
from surveycells.analyses.icc.tables import ICC
from surveycells.errors import InputError
from surveycells.estimation.cells import Cells
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Bools, Ints
from surveycells.results.frames import result_frame
from surveycells.results.notes import OUT_OF_RANGE, Note, noted, notes_in

_NOTES = [
    Note("one-cluster", "Fewer than two clusters."),
    Note("single-units", "Every cluster has a single unit."),
    Note("no-variation", "No variation."),
    Note("negative-variance", "Choi's variance is negative."),
    Note("no-jackknife", "No jackknife: without one of the clusters, ρ does not exist."),
    Note("at-bound", "No interval: ρ is at its bound."),
    OUT_OF_RANGE,
]
Summer = Callable[[Bools], Iterator[tuple[str | None, ClusterSums]]]  # persons -> each category's sums


def icc_table(keys: Keys, tabulation: Tabulation, sample: Sample, cells: Cells, level: float) -> pd.DataFrame:
    rows = []
    for name, icc in keys.items():
        sums_of = _summer(name, icc, tabulation, sample)
        for (table, cell), persons in _populations(icc, sample, cells):
            for category, sums in sums_of(persons):
                found = intracluster_correlation(sums, level)
                row = {"name": name, "table": table, "cell": cell, "category": category, **asdict(found)}
                rows.append({**row, "deff": found.deff, **noted(*notes_in(" ".join(found.notes), _NOTES))})
    return result_frame(ICC, rows)


def clusters_of(sample: Sample, icc: Icc) -> Ints:
    if icc.by_psu:
        return sample.psu
    cluster = np.zeros(sample.persons.length, dtype=np.int64)
    for column in icc.cluster:
        position, distinct = pd.factorize(sample.persons[column], use_na_sentinel=False)
        cluster = pd.factorize(cluster * len(distinct) + position)[0]
    return cluster


def categories_of(name: str, icc: Icc, tabulation: Tabulation, sample: Sample) -> Ints:
    """Each person's level of the ICC's dimension, or −1."""
    dimension = icc.of
    levels = tabulation.levels(dimension)
    category = np.full(sample.persons.length, -1)
    for index, (level, condition) in enumerate(levels.items()):
        members = sample.matcher.holds(condition) & sample.analysed
        if (twice := members & (category >= 0)).any():
            raise InputError(
                f"icc.{name}: the levels of '{dimension}' must be exclusive, but persons are in both "
                f"'{list(levels)[category[twice][0]]}' and '{level}'. Give the ICC a dimension of its own."
            )
        category[members] = index
    return category


def _populations(icc: Icc, sample: Sample, cells: Cells) -> Iterator[tuple[tuple[str | None, str | None], Bools]]:
    if not icc.tables:
        yield (None, None), sample.analysed
    for index, cell in enumerate(cells.cells):
        if cell.table in icc.tables:
            yield cell.key, cells.membership.members(index)


def _summer(name: str, icc: Icc, tabulation: Tabulation, sample: Sample) -> Summer:
    of, cluster = icc.of, clusters_of(sample, icc)
    if of in tabulation.items:
        values = tabulation.items[of].values(sample, of)

        def of_item(persons: Bools) -> Iterator[tuple[str | None, ClusterSums]]:
            rows = persons & ~np.isnan(values)
            yield None, sums_of_values(values[rows], cluster[rows])

        return of_item

    category, levels = categories_of(name, icc, tabulation, sample), list(tabulation.levels(of))

    def of_dimension(persons: Bools) -> Iterator[tuple[str | None, ClusterSums]]:
        rows = persons & (category >= 0)
        slots = (cluster.max() + 1) * len(levels)
        tallies = np.bincount(cluster[rows] * len(levels) + category[rows], minlength=slots).reshape(-1, len(levels))
        counts = tallies[tallies.any(axis=1)].astype(np.float64)
        yield from ((level, sums_of_category(counts, index)) for index, level in enumerate(levels))
        yield None, sums_of_categories(counts)

    return of_dimension
