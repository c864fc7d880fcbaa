"""Linear combinations of cells' estimates. A standardized estimate is one, and so is any contrast."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from surveycells.estimation.fit import Linearized, Method
from surveycells.estimation.item_totals import item_totals
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Tabulation
from surveycells.formulas import kott
from surveycells.formulas.arrays import Bools, Floats, near_one
from surveycells.formulas.design import Strata
from surveycells.formulas.membership import Membership, find_patterns

Part = tuple[tuple[str, str], ...]  # the persons in all these (dimension, level)
Terms = Sequence[tuple[float, Part]]


@dataclass(frozen=True)
class Combined:
    """Each is (items,), before the items' multipliers."""

    estimate: Floats
    variance: Floats
    rel_bias: Floats  # NaN where Kott's model does not apply
    df: Floats  # Kott's effective df; or else Satterthwaite's; NaN under replication
    psus: Floats  # (terms, items): how many hold members of each part; under replication, 0 or more than 1
    by_replicates: bool = False


def terms_of(tabulation: Tabulation, cell: Cell, factor: float = 1.0) -> Terms:
    """A cell's estimate, times `factor`: of the cell itself, or of its parts in the standard's shares."""
    if standard := tabulation.standardize.get(cell.table):
        return [(factor * share, (*cell.levels, (standard.over, level))) for level, share in standard.shares.items()]
    return [(factor, cell.levels)]


def combined(
    tabulation: Tabulation, sample: Sample, items: Mapping[str, Item], sums: Sequence[Terms]
) -> Iterator[Combined]:
    """For items of one statistic, with one pass over each for all the `sums`."""
    levels = list(dict.fromkeys(level for terms in sums for _, part in terms for level in part))
    masks = [sample.matcher.holds(tabulation.levels(dimension)[level]) for dimension, level in levels]
    pattern, example = find_patterns(masks, sample.persons.length)
    in_level = {level: mask[example] for level, mask in zip(levels, masks, strict=True)}
    columns: dict[bytes, int] = {}  # each distinct set of patterns is summed once
    layouts = []
    for terms in sums:
        parts = np.array([np.all([in_level[level] for level in part], axis=0) for _, part in terms]).T
        in_part = np.unique(parts[parts.any(axis=1)], axis=0)
        atoms = [(parts == signature).all(axis=1) for signature in in_part]
        layouts.append((in_part, [columns.setdefault(each.tobytes(), len(columns)) for each in [*parts.T, *atoms]]))
    membership = Membership(pattern, np.array([np.frombuffer(each, dtype=bool) for each in columns]).T)
    method = sample.variance_method
    linear = next(iter(items.values())).statistic.linearize(method, item_totals(sample, items, membership))
    for terms, (in_part, positions) in zip(sums, layouts, strict=True):
        coefficients = np.array([coefficient for coefficient, _ in terms])
        yield _one(method, linear, coefficients, positions[: len(terms)], positions[len(terms) :], in_part)


def _one(method: Method, linear: Linearized, c: Floats, parts: list[int], atoms: list[int], in_part: Bools) -> Combined:
    estimates, counts = linear.estimate[parts], linear.totals.count[:, parts]
    # From the first, so that equal estimates give exactly that value, or exactly 0.
    estimate = estimates[0] * round(c.sum(), 12) + np.einsum("a,ai->i", c, estimates - estimates[0])
    scores, absent = np.einsum("a,jai->ji", c, linear.scores[:, parts]), np.full(estimate.shape, np.nan)
    psus = (counts > 0).sum(axis=0).astype(np.float64)
    if not isinstance(method, Strata):
        return Combined(estimate, method.variance(scores), absent, absent, psus, by_replicates=True)
    occupied = method.by_stratum(counts.sum(axis=1)) > 0
    g = method.multipliers(occupied)
    variance = method.spread(g, method.recentred(scores, occupied) if linear.size is None else scores)
    satterthwaite = kott.effective_df(method, g, method.stratum_terms(near_one(scores)))
    if linear.size is None:
        return Combined(estimate, variance, absent, satterthwaite, psus)
    bias, df = kott.combination_diagnostics(method, g, linear.size[:, atoms], in_part, c)
    modelled = (linear.size[:, atoms] >= 0).all(axis=(0, 1))
    return Combined(
        estimate,
        variance,
        np.where(modelled, np.maximum(bias, -1), np.nan),
        np.where(modelled, df, satterthwaite),
        psus,
    )
