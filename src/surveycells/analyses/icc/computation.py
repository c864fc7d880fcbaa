"""The ICC table: each analysis in the whole population, or in each cell of its tables."""

from collections.abc import Callable, Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from surveycells.analyses.icc.choi import intracluster_correlation
from surveycells.analyses.icc.cluster_sums import ClusterSums, sums_of_categories, sums_of_category, sums_of_values
from surveycells.errors import InputError
from surveycells.estimation.cells import Cells
from surveycells.estimation.items import Icc
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Bools, Ints
from surveycells.release.model import Release
from surveycells.results.frames import result_table

Summer = Callable[[Bools], Iterator[tuple[str | None, ClusterSums]]]  # persons -> each category's sums


def icc_table(release: Release, sample: Sample, cells: Cells) -> pd.DataFrame:
    rows = []
    for name, icc in release.icc.items():
        sums_of = _summer(release, sample, name, clusters_of(sample, icc))
        for (table, cell), persons in _populations(icc, sample, cells):
            for category, sums in sums_of(persons):
                found = intracluster_correlation(sums, release.intervals.level)
                row = {"name": name, "table": table, "cell": cell, "category": category, **asdict(found)}
                rows.append({**row, "deff": found.deff, "note": " ".join(found.notes) or None})
    return result_table("icc", rows)


def clusters_of(sample: Sample, icc: Icc) -> Ints:
    if icc.by_psu:
        return sample.psu
    cluster = np.zeros(sample.persons.length, dtype=np.int64)
    for column in icc.cluster:
        position, distinct = pd.factorize(sample.persons[column], use_na_sentinel=False)
        cluster = pd.factorize(cluster * len(distinct) + position)[0]
    return cluster


def categories_of(release: Release, sample: Sample, name: str) -> Ints:
    """Each person's level of the ICC's dimension, or −1."""
    dimension = release.icc[name].of
    levels = release.levels(dimension)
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


def _summer(release: Release, sample: Sample, name: str, cluster: Ints) -> Summer:
    of = release.icc[name].of
    if of in release.items:
        values = sample.values(of, release.items[of])

        def of_item(persons: Bools) -> Iterator[tuple[str | None, ClusterSums]]:
            rows = persons & ~np.isnan(values)
            yield None, sums_of_values(values[rows], cluster[rows])

        return of_item

    category, levels = categories_of(release, sample, name), list(release.levels(of))

    def of_dimension(persons: Bools) -> Iterator[tuple[str | None, ClusterSums]]:
        rows = persons & (category >= 0)
        slots = (cluster.max() + 1) * len(levels)
        tallies = np.bincount(cluster[rows] * len(levels) + category[rows], minlength=slots).reshape(-1, len(levels))
        counts = tallies[tallies.any(axis=1)].astype(np.float64)
        yield from ((level, sums_of_category(counts, index)) for index, level in enumerate(levels))
        yield None, sums_of_categories(counts)

    return of_dimension
