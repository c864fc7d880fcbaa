"""The pairs of cells that an entry of `differences` compares."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from surveycells.analyses.differences.keys import Difference
from surveycells.estimation.across import levels_of, series_of
from surveycells.estimation.tabulation import Cell, Tabulation, find_cell


class Pair(NamedTuple):
    first: Cell
    second: Cell  # which is subtracted
    within: str | None = None  # with `across`: the levels of the table's other dimensions


def pairs_of(difference: Difference, tabulation: Tabulation) -> list[Pair]:
    """In the order of their rows. A difference between releases has none."""
    if difference.cells:
        cells = tabulation.cells()
        first, second = (cells[find_cell(tabulation, cells, name, difference.items)] for name in difference.cells)
        return [Pair(first, second)]
    return list(_across(difference.with_reference(), tabulation)) if difference.across else []


def count_across(difference: Difference, tabulation: Tabulation) -> int:
    """How many pairs an entry with `across` has. There may be too many to list."""
    levels = len(levels_of(difference.with_reference(), tabulation))
    in_a_series = math.comb(levels, 2) if difference.against is None else levels - 1
    others = [set(tabulation.tables[table].dimensions) - {difference.across} for table in difference.tables]
    return in_a_series * sum(tabulation.cell_count(list(dimensions)) for dimensions in others)


def _across(difference: Difference, tabulation: Tabulation) -> Iterator[Pair]:
    levels = levels_of(difference, tabulation)
    if difference.against is None:
        positions = list(itertools.combinations(range(len(levels)), 2))
    else:
        reference = levels.index(difference.against)
        positions = [(reference, other) for other in range(len(levels)) if other != reference]
    for table in difference.tables:
        for series in series_of(difference, tabulation, table):
            for subtracted, other in positions:
                yield Pair(series.cells[other], series.cells[subtracted], series.name)
