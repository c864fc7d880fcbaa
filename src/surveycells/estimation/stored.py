"""The analysis file opened from Parquet, and the cells and PSU totals written to it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from surveycells.columnar import write_batches, write_table
from surveycells.estimation.cells import Block, Cells, blocks_of
from surveycells.estimation.item_totals import measures_of
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.codebook import open_persons
from surveycells.formulas.totals import POWERS, Totals

Files = Mapping[str, Path]
_SUMS = ("count", "weight", "value", "square", "centre")


def open_sample(tabulation: Tabulation, files: Files) -> tuple[Tabulation, Sample]:
    """The tabulation gains the levels and items that the data gave."""
    persons = open_persons(files["persons"])
    return tabulation.completed(persons.about), Sample(persons, tabulation.design)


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


def write_totals(files: Files, tabulation: Tabulation, cells: Cells, totals: Sequence[Totals]) -> None:
    """A row a PSU, cell and measure, block after block. Under replication `psu` is the replicate, and 0 the sample."""

    def rows(block: Block, sums: Totals) -> pd.DataFrame:
        shape, measures = sums.count.shape, measures_of(block.items)
        unit, cell, measure = (index.ravel() for index in np.indices(shape, dtype=np.int32))
        arrays = {name: getattr(sums, name) for name in _SUMS}
        if any(len(each.powers) for each in totals):
            arrays |= dict(zip(POWERS, sums.powers if len(sums.powers) else [np.nan] * len(POWERS), strict=True))
        columns = {
            "psu": unit + (0 if tabulation.design.replicates else 1),
            **{name: pd.Categorical(values).take(cell) for name, values in block.cells.labels().items()},
            "item": pd.Categorical([each.item for each in measures]).take(measure),
            "measure": np.array([each.number for each in measures], dtype=np.int32)[measure],
            **{name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()},
        }
        return pd.DataFrame(columns, copy=False)

    write_batches(files["psu_totals"], map(rows, blocks_of(tabulation, cells), totals))
