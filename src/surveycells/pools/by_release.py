"""A pool's cells in each of its releases: on that release's own design, and as parts of the pooled sample."""

from collections.abc import Iterator
from typing import NamedTuple

from surveycells.estimation.cells import Cells, find_cells, level_masks
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Tabulation
from surveycells.keys.conditions import levels_from_codes
from surveycells.pools.keys import RELEASE, Pool

_DIMENSION = "sc_release"


class Alone(NamedTuple):
    tabulation: Tabulation
    sample: Sample
    cells: Cells


def each_alone(tabulation: Tabulation, sample: Sample) -> Iterator[tuple[str, Alone]]:
    """Each release's name, and what it would estimate from if it had the pool's population, tables and items."""
    for name, own in sample.releases.items():
        alone = tabulation.model_copy(update={"design": own.sample.design})
        yield name, Alone(alone, own.sample, find_cells(alone, own.sample, level_masks(alone, own.sample)))


def with_release_dimension(tabulation: Tabulation, pool: Pool) -> Tabulation:
    """One that knows the levels of `in_release`."""
    levels = levels_from_codes(RELEASE, {name: [name] for name in pool.releases})
    return tabulation.model_copy(update={"dimensions": {**tabulation.dimensions, _DIMENSION: levels}})


def in_release(cell: Cell, release: str) -> Cell:
    return Cell(cell.table, (*cell.levels, (_DIMENSION, release)))
