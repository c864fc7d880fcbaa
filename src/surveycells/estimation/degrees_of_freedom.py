"""The degrees of freedom that need only who is in a cell. In a pool, persons of one release take that release's."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Tabulation
from surveycells.formulas.arrays import Bools, Floats, Ints
from surveycells.formulas.design import Strata
from surveycells.formulas.membership import Membership
from surveycells.formulas.replicates import replicate_df
from surveycells.keys.codes import spelled
from surveycells.keys.conditions import Condition, only_on


def nominal_df(tabulation: Tabulation, sample: Sample, cells: Sequence[Cell], membership: Membership) -> Ints:
    """(cells,)."""
    df = _of_design(tabulation, sample, cells)
    if not sample.releases:
        return df
    held = _held_by_releases(sample, membership, sample.analysed)
    for own, holds in zip(sample.releases.values(), held, strict=True):
        if len(alone := np.flatnonzero(holds & (held.sum(axis=0) == 1))):
            df[alone] = _of_design(tabulation, own.sample, [cells[position] for position in alone.tolist()])
    stated = stated_df(sample, membership, sample.analysed)
    return np.where(np.isnan(stated), df, stated).astype(np.int64)


def stated_df(sample: Sample, membership: Membership, persons: Bools) -> Floats:
    """(cells,): what the design states for these of a cell's members; NaN if nothing. Independent releases add up."""
    overall = np.full(membership.in_cell.shape[1], _stated(sample))
    if not (sample.releases and sample.design.replicates):
        return overall
    held = _held_by_releases(sample, membership, persons)
    own = np.array([_stated(each.sample) for each in sample.releases.values()])
    added = np.where(held, own[:, None], 0).sum(axis=0)
    return np.where(held.any(axis=0) if sample.has_independent_releases else held.sum(axis=0) == 1, added, overall)


def stated_df_of(sample: Sample, persons: Bools) -> float:
    one_cell = Membership(np.zeros(len(persons), dtype=np.int64), np.ones((1, 1), dtype=bool))
    return float(stated_df(sample, one_cell, persons)[0])


def stated_df_by_item(sample: Sample, membership: Membership, items: Mapping[str, Item]) -> Floats | None:
    """(cells, items), over the members who have a value. None where the design's own figure serves for all."""
    if not (sample.releases and sample.design.replicates):
        return None
    with_value = (~np.isnan(item.values(sample, name)) for name, item in items.items())
    return np.column_stack([stated_df(sample, membership, persons) for persons in with_value])


def replicate_df_of(sample: Sample, persons: Bools) -> int:
    """The rank of their replicate weights, less one."""
    holders = [own for own in sample.releases.values() if persons[own.rows].any()]
    if len(holders) == 1:
        sample, persons = holders[0].sample, persons[holders[0].rows]
    weights = np.array([replicate[persons] for replicate in sample.replicate_weights])
    return replicate_df(weights @ weights.T)


def _stated(sample: Sample) -> float:
    replicates = sample.design.replicates
    return float(replicates.df) if replicates and replicates.df else np.nan


def _held_by_releases(sample: Sample, membership: Membership, persons: Bools) -> Bools:
    """(releases, cells): whether the release has any of these among the cell's members."""
    return np.array([membership.counts(own.rows & persons) > 0 for own in sample.releases.values()])


def _of_design(tabulation: Tabulation, sample: Sample, cells: Sequence[Cell]) -> Ints:
    method = sample.variance_method
    if isinstance(method, Strata):
        return method.nominal_df(_possible_strata(tabulation, sample, method, cells))
    stated = _stated(sample)
    return np.full(len(cells), replicate_df_of(sample, sample.analysed) if np.isnan(stated) else int(stated))


def _possible_strata(tabulation: Tabulation, sample: Sample, strata: Strata, cells: Sequence[Cell]) -> Bools:
    """(strata, cells): a stratum counts unless the cell's conditions on the stratifiers rule it out."""
    matcher = sample.matcher.for_rows(sample.one_a_psu)

    def allows(condition: Condition) -> Bools:
        return matcher.holds(only_on(condition, lambda name: spelled(name, sample.design.stratifiers)))

    @cache
    def level_allows(dimension: str, level: str) -> Bools:
        return allows(tabulation.levels(dimension)[level])

    in_population = allows(tabulation.population)
    allowed = (np.all([in_population, *(level_allows(*level) for level in cell.levels)], axis=0) for cell in cells)
    return strata.by_stratum(np.array(list(allowed)).T) > 0
