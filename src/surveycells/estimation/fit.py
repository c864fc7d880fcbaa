"""The one estimator: from totals to an estimate, its variance and Kott's diagnostics. Arrays are (cells, items)."""

from dataclasses import dataclass, field

import numpy as np

from surveycells.estimation import notes as known
from surveycells.formulas import kott
from surveycells.formulas.arrays import Floats, Ints, divide
from surveycells.formulas.design import Strata, design_effect
from surveycells.formulas.intervals import skew_coefficient
from surveycells.formulas.replicates import Replication
from surveycells.formulas.totals import Totals
from surveycells.results.frames import Notes

Method = Strata | Replication


@dataclass(frozen=True)
class Linearized:
    estimate: Floats
    scores: Floats  # (PSUs or replicates, cells, items): their variance is the estimate's
    size: Floats | None  # the t_kj of Kott's model; None for a total, which has no denominator
    totals: Totals
    carriers: Floats | None = None  # the persons whom a flag counts, if not all who have a value


@dataclass(frozen=True)
class Fit:
    n: Floats
    carriers: Floats
    estimate: Floats
    variance: Floats
    rel_bias: Floats
    effective_df: Floats
    domain_df: Floats
    notes: Notes
    skew: Floats | None = field(default=None, kw_only=True)  # the b of the skew interval; NaN where it has none
    # Of a standardized proportion, NCHS's stand-in for p(1 − p); NaN for a crude one.
    unit_variance: Floats | None = field(default=None, kw_only=True)


def weighted_mean(method: Method, totals: Totals) -> Linearized:
    offset, scores = method.ratio(totals.value, totals.weight)
    return Linearized(totals.centre + offset, scores, totals.weight, totals)


def fit(method: Method, linear: Linearized, replicate_df: Ints) -> Fit:
    """`replicate_df` is (cells, items), or (cells, 1) if no value is missing; linearization ignores it."""
    n = method.full_sample(linear.totals.count)
    notes = Notes(n.shape)
    if isinstance(method, Strata):
        variance, bias, effective_df, domain_df = _by_linearization(method, linear, notes)
    else:
        variance, domain_df = _by_replication(method, linear, replicate_df, notes)
        bias = effective_df = np.full(n.shape, np.nan)
    notes.add((n > 0) & np.isnan(linear.estimate), known.ZERO_DENOMINATOR)
    notes.replace(n == 0, known.NO_MEMBER)
    estimate, variance, bias, effective_df, domain_df = (
        np.where(n > 0, figure, np.nan) for figure in (linear.estimate, variance, bias, effective_df, domain_df)
    )
    carriers = n if linear.carriers is None else linear.carriers
    return Fit(n, carriers, estimate, variance, bias, effective_df, domain_df, notes)


def _by_linearization(strata: Strata, linear: Linearized, notes: Notes) -> tuple[Floats, Floats, Floats, Floats]:
    psus = linear.totals.count > 0
    occupied = strata.by_stratum(psus) > 0
    g = strata.multipliers(occupied)
    variance = strata.spread(g, strata.recentred(linear.scores, occupied) if linear.size is None else linear.scores)

    only_lonely = ~occupied[~strata.lonely].any(axis=0)
    one_psu = (psus.sum(axis=0) == 1) & (only_lonely | (linear.size is not None))
    unmeasured = only_lonely & (strata.lonely_psu != "adjust")
    notes.add(one_psu, known.ONE_PSU)
    notes.add(only_lonely & ~one_psu, known.ONLY_LONELY)
    variance = np.where(one_psu | unmeasured, np.nan, variance)

    bias = effective_df = np.full(variance.shape, np.nan)
    if linear.size is None:
        notes.add(True, known.NO_BIAS)
    else:
        modelled = (linear.size >= 0).all(axis=0)
        notes.add(~modelled, known.NEGATIVE_DENOMINATOR)
        notes.add(~occupied[strata.sampled_fraction < 1].any(axis=0), known.CENSUS)
        bias = np.where(modelled, np.maximum(kott.relative_bias(strata, g, linear.size), -1), np.nan)
        one_sized = (linear.size != 0).sum(axis=0) == 1
        notes.add(one_sized & ~one_psu, known.DENOMINATOR_IN_ONE_PSU)
        bias = np.where(one_sized & ~np.isnan(bias), -1.0, bias) + 0.0  # adding 0 turns −0 into 0
        effective_df = np.where(modelled, kott.effective_df(strata, g, strata.by_stratum(linear.size)), np.nan)
    return variance, bias, effective_df, strata.domain_df(psus).astype(np.float64)


def _by_replication(method: Replication, linear: Linearized, df: Ints, notes: Notes) -> tuple[Floats, Floats]:
    domain_df = np.broadcast_to(df, linear.estimate.shape).astype(np.float64)
    one_psu = (domain_df == 0) & (linear.size is not None)
    notes.add(True, known.BY_REPLICATES)
    notes.add(one_psu, known.REPLICATES_ALIKE)
    undefined = np.isnan(linear.scores) & ~np.isnan(linear.estimate) & ~one_psu
    empty = linear.totals.count[1:] == 0
    notes.add((undefined & empty).any(axis=0), known.EMPTY_REPLICATES)
    notes.add((undefined & ~empty).any(axis=0), known.UNDEFINED_REPLICATES)
    return np.where(one_psu, np.nan, method.variance(linear.scores)), domain_df


def design_effect_of_mean(method: Method, totals: Totals, variance: Floats) -> Floats:
    size = method.full_sample(totals.weight)
    about_mean = totals.square - divide(method.full_sample(totals.value) ** 2, size)
    return design_effect(variance, about_mean, size, method.full_sample(totals.count))


def skew_of(method: Method, totals: Totals) -> Floats:
    """Of means. NaN for a cell with a negative value."""
    first, second, third, negatives, squares, cubes = totals.powers
    n, size = method.full_sample(totals.count), method.full_sample(totals.weight)
    r = divide(method.full_sample(totals.value), size)
    about_r = second - 2 * r * first + n * r**2, third - 3 * r * second + 3 * r**2 * first - n * r**3
    b = skew_coefficient(*about_r, size, squares, cubes)
    return np.where((negatives == 0) & np.isfinite(b), b, np.nan)
