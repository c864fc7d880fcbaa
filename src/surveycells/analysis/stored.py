"""Cells and PSU totals as Parquet, and back."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from surveycells.analysis.cells import Cells
from surveycells.analysis.sample import Sample, measures_of
from surveycells.columnar import Columns, read_table, write_table
from surveycells.release.cells import cells_of
from surveycells.release.model import Release
from surveycells.stats.membership import Membership
from surveycells.stats.totals import Totals

Files = Mapping[str, Path]


def open_sample(release: Release, files: Files) -> tuple[Release, Sample]:
    persons = Columns.of_parquet(files["persons"])
    return release.with_levels(persons.about["levels"]), Sample(persons, release.design)


def open_cells(release: Release, files: Files) -> tuple[Release, Sample, Cells]:
    release, sample = open_sample(release, files)
    table = read_table(files["cells"])
    names = cells_of(release)
    by_cell = table[:: len(table) // len(names)]
    membership = Membership(
        Columns.of_parquet(files["membership"])["pattern"].to_numpy(dtype=np.int64),
        table["member"].to_numpy().reshape(len(names), -1).T,
    )
    dfs = (by_cell[name].to_numpy(dtype=np.int64) for name in ("nominal_df", "replicate_df"))
    return release, sample, Cells(names, membership, *dfs)


def write_cells(files: Files, cells: Cells) -> None:
    """`membership` has each person's pattern, in the order of `persons`; `cells` has a row a cell and pattern."""
    patterns, count = cells.membership.in_cell.shape
    write_table(files["membership"], pd.DataFrame({"pattern": cells.membership.pattern.astype(np.int32)}))
    columns = {
        **cells.labels(patterns),
        "nominal_df": cells.nominal_df.astype(np.int32).repeat(patterns),
        "replicate_df": cells.replicate_df.astype(np.int32).repeat(patterns),
        "pattern": np.tile(np.arange(patterns, dtype=np.int32), count),
        "member": cells.membership.in_cell.T.ravel(),
    }
    write_table(files["cells"], pd.DataFrame(columns))


def write_totals(files: Files, release: Release, cells: Cells, totals: Totals) -> None:
    """A row a PSU, cell and measure. Under replication `psu` is the replicate, and 0 the full sample."""
    shape, measures = totals.count.shape, measures_of(release.items)
    unit, cell, measure = (index.ravel() for index in np.indices(shape, dtype=np.int32))
    labels = {name: pd.Categorical(values).take(cell) for name, values in cells.labels().items()}
    columns = {
        "psu": unit + (0 if release.design.replicates else 1),
        **labels,
        "item": pd.Categorical([each.item for each in measures]).take(measure),
        "is_denominator": np.array([each.part == 1 for each in measures])[measure],
        **{name: np.broadcast_to(array, shape).ravel() for name, array in vars(totals).items()},
    }
    write_table(files["psu_totals"], pd.DataFrame(columns, copy=False))


def read_totals(files: Files, sample: Sample, cells: Cells) -> Totals:
    table = Columns.of_parquet(files["psu_totals"])
    count, weight, value, square, centre = (
        table.numbers(name).reshape(sample.units, len(cells.cells), -1) for name in Totals.__annotations__
    )
    return Totals(count, weight, value, square[0].copy(), centre[0].copy())
