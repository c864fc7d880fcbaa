"""Linear combinations of cells' estimates. A standardized estimate is one, and so is any contrast."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from surveycells.estimation.fit import Linearized, Method
from surveycells.estimation.item_totals import item_totals, totals_of_members
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Cell, Tabulation
from surveycells.formulas import kott
from surveycells.formulas.arrays import Bools, Floats, Ints, near_one
from surveycells.formulas.design import Strata
from surveycells.formulas.membership import Membership, find_patterns
from surveycells.formulas.replicates import Replication

Part = tuple[tuple[str, str], ...]  # the persons in all these (dimension, level)
Terms = Sequence[tuple[float, Part]]

TOTALS_AT_ONCE = 4_000_000  # parts × items × PSUs or replicates; it bounds the memory
_PARTS_AT_ONCE = 2_000


@dataclass(frozen=True)
class Combined:
    """Each is (items,), before the items' multipliers."""

    estimate: Floats
    variance: Floats
    rel_bias: Floats  # NaN where Kott's model does not apply
    df: Floats  # Kott's effective df; or else Satterthwaite's; NaN under replication
    psus: Floats  # (terms, items): how many hold members of each part; under replication, 0 or more than 1
    part_estimates: Floats  # (terms, items)
    part_sizes: Floats  # (terms, items): how many members have a value
    filled: Bools  # (terms, items): whether the part took its full-sample estimate in some replicate
    by_replicates: bool = False


@dataclass(frozen=True)
class SideBySide:
    """Several combinations on the same PSUs or replicates, before the items' multipliers."""

    methods: Sequence[Method]  # for each item
    coefficients: Floats  # (parts, combinations)
    scores: Floats  # (PSUs or replicates, combinations, items)
    sizes: Floats | None  # (PSUs, parts, items), as in `Linearized`
    occupied: Bools  # (PSUs, items): whether it holds members of any part
    filled: Bools  # (items,): whether a part took its full-sample estimate in some replicate

    def covariance(self, item: int) -> Floats:
        method, scores, occupied = self.methods[item], self.scores[..., item], self.occupied[:, item]
        if isinstance(method, Strata) and self.sizes is None:
            scores = method.recentred(scores, method.by_stratum(occupied[:, None]) > 0)
        return method.covariance(scores, occupied)


def terms_of(tabulation: Tabulation, cell: Cell, factor: float = 1.0) -> Terms:
    """A cell's estimate, times `factor`: of the cell itself, or of its parts in the standard's shares."""
    if standard := tabulation.standardize.get(cell.table):
        return [(factor * share, (*cell.levels, (standard.over, level))) for level, share in standard.shares.items()]
    return [(factor, cell.levels)]


@dataclass(frozen=True)
class _Layout:
    """Where one combination's totals are. Its atoms are the sets of persons who are in the same parts."""

    coefficients: Floats
    parts: list[int]
    atoms: list[int]
    in_part: Bools  # (atoms, parts)


def combined(
    tabulation: Tabulation, sample: Sample, items: Mapping[str, Item], sums: Sequence[Terms]
) -> Iterator[Combined]:
    """For items of one statistic."""
    for method, release_of_stratum, linear, layout in _laid_out(tabulation, sample, items, sums):
        if isinstance(method, Strata):
            yield _linearized(method, release_of_stratum, linear, layout)
        else:
            yield _replicated(method, linear, layout)


def side_by_side(
    tabulation: Tabulation, sample: Sample, items: Mapping[str, Item], sets: Sequence[Sequence[Terms]]
) -> Iterator[SideBySide]:
    """For items of one statistic: each set's combinations, with what their covariance needs."""
    sums = [[term for terms in each for term in terms] for each in sets]
    for each, (method, releases, linear, layout) in zip(sets, _laid_out(tabulation, sample, items, sums), strict=True):
        c = np.repeat(np.eye(len(each)), [len(terms) for terms in each], axis=0) * layout.coefficients[:, None]
        counts, scores = linear.totals.count[:, layout.parts], linear.scores[:, layout.parts]
        lacking = np.isnan(scores) & ~np.isnan(linear.estimate[layout.parts])
        methods: list[Method] = [method] * len(items)
        if isinstance(method, Strata) and releases.any():
            apart = _in_one_release_each(releases, method.by_stratum(counts) > 0)
            methods = [replace(method, survey=releases) if is_apart else method for is_apart in apart]
        yield SideBySide(
            methods=methods,
            coefficients=c,
            scores=np.einsum("ag,jai->jgi", c, np.where(lacking, 0, scores)),
            sizes=None if linear.size is None else linear.size[:, layout.parts],
            occupied=counts.sum(axis=1) > 0,
            filled=lacking.sum(axis=(0, 1)) > 0,
        )


def _laid_out(
    tabulation: Tabulation, sample: Sample, items: Mapping[str, Item], sums: Sequence[Terms]
) -> Iterator[tuple[Method, Ints, Linearized, _Layout]]:
    """With each stratum's release. It makes one pass over each item for as many of the `sums` as memory allows."""
    levels = list(dict.fromkeys(level for terms in sums for _, part in terms for level in part))
    masks = [sample.matcher.holds(tabulation.levels(dimension)[level]) for dimension, level in levels]
    pattern, example = find_patterns(masks, sample.persons.length)
    in_level = {level: mask[example] for level, mask in zip(levels, masks, strict=True)}
    statistics, method = [item.statistic for item in items.values()], sample.variance_method
    parts_at_once = min(TOTALS_AT_ONCE // (sum(each.measures for each in statistics) * sample.units), _PARTS_AT_ONCE)
    step = max(parts_at_once // max(map(len, sums)), 1)
    for start in range(0, len(sums), step):
        layouts, in_column = _layouts(sums[start : start + step], in_level)
        membership = Membership(pattern, in_column)
        if isinstance(method, Strata):
            totals, psus = totals_of_members(sample, items, membership)
            strata, kept = method.only(psus)
            linear = statistics[0].linearize(statistics, strata, totals)
            yield from ((strata, sample.release_of_stratum[kept], linear, each) for each in layouts)
        else:
            linear = statistics[0].linearize(statistics, method, item_totals(sample, items, membership))
            yield from ((method, np.zeros(0, dtype=np.int64), linear, each) for each in layouts)


def _layouts(sums: Sequence[Terms], in_level: Mapping[tuple[str, str], Bools]) -> tuple[list[_Layout], Bools]:
    """Also returns the columns to be summed, as (patterns, columns). Each distinct set of patterns is there once."""
    columns: dict[bytes, int] = {}

    def position(patterns: Bools) -> int:
        return columns.setdefault(patterns.tobytes(), len(columns))

    layouts = []
    for terms in sums:
        parts = np.array([np.all([in_level[level] for level in part], axis=0) for _, part in terms])
        in_any = parts.any(axis=0)
        in_part, numbers = np.unique(parts[:, in_any].T, axis=0, return_inverse=True)
        atom = np.full(parts.shape[1], -1)
        atom[in_any] = numbers
        coefficients = np.array([coefficient for coefficient, _ in terms])
        of_parts = [position(each) for each in parts]
        layouts.append(_Layout(coefficients, of_parts, [position(atom == at) for at in range(len(in_part))], in_part))
    return layouts, np.array([np.frombuffer(each, dtype=bool) for each in columns]).T


def _without_variance(method: Strata | Replication, linear: Linearized, layout: _Layout) -> Combined:
    c, estimates, counts = layout.coefficients, linear.estimate[layout.parts], linear.totals.count[:, layout.parts]
    # From the first, so that equal estimates give exactly that value, or exactly 0.
    estimate = estimates[0] * round(c.sum(), 12) + np.einsum("a,ai->i", c, estimates - estimates[0])
    absent, psus = np.full(estimate.shape, np.nan), (counts > 0).sum(axis=0).astype(np.float64)
    unfilled = np.zeros(estimates.shape, dtype=bool)
    return Combined(estimate, absent, absent, absent, psus, estimates, method.full_sample(counts), unfilled)


def _replicated(method: Replication, linear: Linearized, layout: _Layout) -> Combined:
    """A part keeps its full-sample estimate in a replicate that gives it none, so that the other parts still count."""
    scores = linear.scores[:, layout.parts]
    lacking = np.isnan(scores) & ~np.isnan(linear.estimate[layout.parts])
    variance = method.variance(np.einsum("a,jai->ji", layout.coefficients, np.where(lacking, 0, scores)))
    found = _without_variance(method, linear, layout)
    return replace(found, variance=variance, filled=lacking.sum(axis=0) > 0, by_replicates=True)


def _in_one_release_each(release_of_stratum: Ints, held: Bools) -> Bools:
    """(items,), from whether each stratum holds members of each part: (strata, parts, items)."""
    releases = sum(held[release_of_stratum == each].any(axis=0) * 1 for each in np.unique(release_of_stratum))
    return np.all(releases <= 1, axis=0)


def _linearized(strata: Strata, release_of_stratum: Ints, linear: Linearized, layout: _Layout) -> Combined:
    found, c = _without_variance(strata, linear, layout), layout.coefficients
    scores = np.einsum("a,jai->ji", c, linear.scores[:, layout.parts])
    held = strata.by_stratum(linear.totals.count[:, layout.parts]) > 0  # (strata, parts, items)
    occupied = held.sum(axis=1) > 0
    g, centred = strata.multipliers(occupied), strata.recentred(scores, occupied)
    if release_of_stratum.any():
        # Parts that each lie in one of several independent releases: the releases' own variances add up.
        apart, by_release = _in_one_release_each(release_of_stratum, held), replace(strata, survey=release_of_stratum)
        g = np.where(apart, by_release.multipliers(occupied), g)
        centred = np.where(apart, by_release.recentred(scores, occupied), centred)
    variance = strata.spread(g, centred if linear.size is None else scores)
    satterthwaite = kott.effective_df(strata, g, strata.stratum_terms(near_one(scores)))
    if linear.size is None:
        return replace(found, variance=variance, df=satterthwaite)
    sizes = linear.size[:, layout.atoms]
    bias, df = kott.combination_diagnostics(strata, g, sizes, layout.in_part, c)
    modelled = (sizes >= 0).all(axis=(0, 1))
    bias = np.where(modelled, np.maximum(bias, -1), np.nan)
    return replace(found, variance=variance, rel_bias=bias, df=np.where(modelled, df, satterthwaite))
