"""Sums over persons by PSU, cell and column, in one pass over each column.

Persons are summed to groups of one PSU and one pattern, and groups to cells, so no pass is made for a cell.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.formulas.arrays import Floats, Ints, divide, sum_by
from surveycells.formulas.membership import Membership, renumber

# With d = y − centre: Σd, Σd² and Σd³ without weights; the count of negative values; Σw² and Σw³.
POWERS = ("sum", "sum_of_squares", "sum_of_cubes", "negatives", "weight_squares", "weight_cubes")
_TILE_PERSONS = 2**17  # their values stay in the processor's cache while they are gathered by group
_WELL_CONDITIONED = 1e-4  # the least share of Σ w y² that may survive subtracting the mean's part


@dataclass(frozen=True)
class Values:
    """Columns (persons,) with NaN for missing, fetched one at a time. No sum depends on `threads`."""

    count: int
    column: Callable[[int], Floats]
    threads: int = 1
    with_powers: Container[int] = ()  # the columns whose `powers` are summed too


@dataclass(frozen=True)
class Totals:
    """Over members with a value and a weight, which in a replicate may be negative. Values are from `centre`."""

    count: Floats  # (PSUs, cells, columns)
    weight: Floats  # (PSUs, cells, columns) t_kj
    value: Floats  # (PSUs, cells, columns) Σ w (y − centre)
    square: Floats  # (cells, columns) Σ w (y − centre)²
    centre: Floats  # (cells, columns) zero, except where that would lose digits
    powers: Floats  # (POWERS, cells, columns), NaN where they were not asked for; of no length if none was

    @property
    def uncentred(self) -> Floats:
        """u_kj."""
        return self.value + self.centre * self.weight

    def columns(self, chosen: Sequence[int]) -> Self:
        consecutive = list(chosen) == list(range(chosen[0], chosen[-1] + 1))
        index = slice(chosen[0], chosen[-1] + 1) if consecutive else list(chosen)  # a slice copies nothing
        return type(self)(*(array[..., index] for array in vars(self).values()))


@np.errstate(over="ignore", invalid="ignore")
def psu_totals(values: Values, weights: Floats, psu: Ints, psus: int, membership: Membership) -> Totals:
    totals = _Groups(weights, psu, psus, membership).totals(values)
    for cell, column, rows, centre, offsets in _ill_conditioned(totals, values, weights, membership):
        _centre(totals, cell, column, centre, weights[rows], offsets)
        totals.value[:, cell, column] = sum_by(psu[rows], weights[rows] * offsets, psus)
    return totals


@np.errstate(over="ignore", invalid="ignore")
def replicate_totals(values: Values, weights: Floats, replicates: Sequence[Floats], membership: Membership) -> Totals:
    """As `psu_totals`, with the full sample and then each replicate along the first axis."""
    one_psu = np.zeros(len(weights), dtype=np.int64)
    full_sample = _Groups(weights, one_psu, 1, membership).totals(values)
    without_powers = replace(values, with_powers=())
    parts = [full_sample]
    parts += [_Groups(replicate, one_psu, 1, membership).totals(without_powers) for replicate in replicates]
    totals = replace(
        full_sample,
        count=np.concatenate([part.count for part in parts]),
        weight=np.concatenate([part.weight for part in parts]),
        value=np.concatenate([part.value for part in parts]),
    )
    for cell, column, rows, centre, offsets in _ill_conditioned(full_sample, values, weights, membership):
        _centre(totals, cell, column, centre, weights[rows], offsets)
        totals.value[:, cell, column] = [(w[rows] * offsets).sum() for w in [weights, *replicates]]
    return totals


def _centre(totals: Totals, cell: int, column: int, centre: float, weights: Floats, offsets: Floats) -> None:
    totals.centre[cell, column] = centre
    totals.square[cell, column] = (weights * offsets**2).sum()
    if len(totals.powers):
        totals.powers[:3, cell, column] = [(offsets**power).sum() for power in (1, 2, 3)]


def _ill_conditioned(
    totals: Totals, values: Values, weights: Floats, membership: Membership
) -> Iterator[tuple[int, int, Ints, float, Floats]]:
    """Cells and columns whose values barely vary for their size, to be summed again about one of them."""
    about_mean = totals.square - divide(totals.value.sum(axis=0) ** 2, totals.weight.sum(axis=0))
    doubtful = about_mean < _WELL_CONDITIONED * totals.square
    for column in np.flatnonzero(doubtful.any(axis=0)).tolist():
        y = values.column(column)
        counted = (weights > 0) & ~np.isnan(y)
        for cell in np.flatnonzero(doubtful[:, column]).tolist():
            rows = np.flatnonzero(membership.members(cell) & counted)
            yield cell, column, rows, y[rows[0]], y[rows] - y[rows[0]]


class _Groups:
    def __init__(self, weights: Floats, psu: Ints, psus: int, membership: Membership) -> None:
        self.weights = weights
        self.psus = psus
        self.in_cell = membership.in_cell
        self.group, self.labels = renumber(psu * len(self.in_cell) + membership.pattern, psus * len(self.in_cell))
        groups = len(self.labels)
        self.count, self.weight = np.zeros((2, groups))
        self.tiles: list[tuple[slice, scipy.sparse.csr_array]] = []  # persons, and their weights as (groups, persons)
        step = max(_TILE_PERSONS, 8 * groups)
        for start in range(0, len(weights), step):
            persons = slice(start, start + step)
            group = self.group[persons].astype(np.min_scalar_type(groups))
            w = weights[persons]
            group[w == 0] = groups  # sorted last, and cut off
            sizes = np.bincount(group, minlength=groups)[:groups]
            order = np.argsort(group, kind="stable")[: sizes.sum()].astype(np.int32)  # a radix sort, in 16 bits
            bounds = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int32)
            entries = (w.take(order).astype(np.complex128), order, bounds)
            self.tiles.append((persons, scipy.sparse.csr_array(entries, shape=(groups, len(w)))))
            self.count += sizes
            self.weight += sum_by(self.group[persons], w, groups)

    @cached_property
    def _unweighted(self) -> "list[scipy.sparse.csr_array]":
        return [
            scipy.sparse.csr_array((np.ones(tile.nnz), tile.indices, tile.indptr), tile.shape) for _, tile in self.tiles
        ]

    @cached_property
    def _weight_powers(self) -> Floats:
        return np.array([sum_by(self.group, self.weights**power, len(self.labels)) for power in (2, 3)])

    def totals(self, values: Values) -> Totals:
        rows = 4 + len(POWERS) if values.with_powers else 4

        def column_sums(column: int) -> Floats:
            sums = self._sums(values.column(column), column in values.with_powers)
            return np.vstack([sums, np.full((rows - len(sums), len(self.labels)), np.nan)])

        with ThreadPoolExecutor(values.threads if len(self.tiles) > 1 else 1) as pool:
            sums = np.stack(list(pool.map(column_sums, range(values.count))), axis=-1)
        patterns, cells = self.in_cell.shape
        group_psu, group_pattern = np.divmod(self.labels, patterns)
        pairs = scipy.sparse.csr_array(self.in_cell, dtype=np.float64)[group_pattern].tocoo()  # (groups, cells)
        to_psu_and_cell = scipy.sparse.csr_array(
            (pairs.data, (group_psu[pairs.row] * cells + pairs.col, pairs.row)),
            shape=(self.psus * cells, len(self.labels)),
        )
        count, weight, value = ((to_psu_and_cell @ part).reshape(self.psus, cells, -1) for part in sums[:3])
        by_cell = np.array([pairs.T.tocsr() @ part for part in sums[3:]])
        return Totals(count, weight, value, by_cell[0], np.zeros((cells, values.count)), by_cell[1:])

    @np.errstate(over="ignore", invalid="ignore")
    def _sums(self, y: Floats, with_powers: bool) -> Floats:
        """Count, Σw, Σwy and Σwy², each (groups,). Held as y + iy², both sums take a single pass. Then any POWERS."""
        groups = len(self.labels)
        lost_count, lost_weight = np.zeros((2, groups))
        powers = np.zeros((len(POWERS) if with_powers else 0, groups))
        sums = np.zeros(groups, dtype=np.complex128)
        _, first_weigh = self.tiles[0]
        space = np.empty(first_weigh.shape[1], dtype=np.complex128)
        if with_powers:
            powers[4:] = self._weight_powers
        for index, (persons, weigh) in enumerate(self.tiles):
            tile = y[persons]
            both = space[: weigh.shape[1]]
            both.real = tile
            np.square(tile, out=both.imag)
            gaps = np.flatnonzero(np.isnan(tile))
            if len(gaps):
                both[gaps] = 0
                group = self.group[persons].take(gaps)
                w = self.weights[persons].take(gaps)
                lost_count += sum_by(group, np.abs(np.sign(w)), groups)
                lost_weight += sum_by(group, w, groups)
            sums += weigh @ both
            if with_powers:
                terms = np.column_stack([both.real, both.imag, both.real * both.imag, both.real < 0])
                powers[:4] += (self._unweighted[index] @ terms).T
                if len(gaps):
                    powers[4:] -= [sum_by(group, w**power, groups) for power in (2, 3)]
        count = self.count - lost_count
        return np.array([count, np.where(count > 0, self.weight - lost_weight, 0.0), sums.real, sums.imag, *powers])
