"""A pool's cells, each split into its releases."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from surveycells.estimation.cells import Cells, find_cells, level_masks
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation, levels_from_codes
from surveycells.keys.tables import Table
from surveycells.pools.keys import RELEASE, Pool

_DIMENSION = "sc_release"


def split_by_release(
    tabulation: Tabulation, pool: Pool, sample: Sample, tables: Mapping[str, Table]
) -> tuple[Tabulation, Cells]:
    """With only these tables, each crossed by release, last."""
    levels = levels_from_codes(RELEASE, {name: [name] for name in pool.releases})
    crossed = {
        name: table.model_copy(update={"dimensions": [*table.dimensions, _DIMENSION]}) for name, table in tables.items()
    }
    dimensions = {**tabulation.dimensions, _DIMENSION: levels}
    split = tabulation.model_copy(update={"dimensions": dimensions, "tables": crossed})
    return split, find_cells(split, sample, level_masks(split, sample))


def with_release_apart(rows: pd.DataFrame, cells: Cells) -> pd.DataFrame:
    """For a row a split cell: the whole cell's name, and the release in a column of its own."""
    whole = [replace(cell, levels=cell.levels[:-1]).name for cell in cells.cells]
    return rows.reset_index(drop=True).assign(cell=whole, release=[cell.levels[-1][1] for cell in cells.cells])
