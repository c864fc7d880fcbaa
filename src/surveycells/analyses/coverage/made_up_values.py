"""How often intervals cover. Persons, weights, PSUs and cells stay as they are; only the intakes are simulated."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import scipy  # which loads a submodule on first use

from surveycells.analyses.icc.choi import intracluster_correlation
from surveycells.analyses.icc.cluster_sums import sums_of_values
from surveycells.analyses.icc.computation import clusters_of
from surveycells.estimation.cells import Cells
from surveycells.estimation.fit import Fit, fit, skew_of, weighted_mean
from surveycells.estimation.sample import Sample
from surveycells.estimation.standardization import standardized_rows
from surveycells.formulas.arrays import Floats, Ints, divide, root
from surveycells.formulas.intervals import log_interval, skew_interval, t_critical, t_interval, z_critical
from surveycells.formulas.kott import adjusted_variance
from surveycells.formulas.totals import Values
from surveycells.progress import progress
from surveycells.release.model import Release
from surveycells.results.frames import result_table

EATERS = 0.1  # the share with any intake of a mostly-zero food
AMOUNT_SD = 0.7  # of their log amount
TRUE_ICC = 0.05
YES_SHARE = 0.2
_VALUES_AT_ONCE = 4_000_000

Draw = Callable[[Floats, np.random.Generator], Floats]  # from standard normal scores
_INTAKES: dict[str, tuple[Draw, float]] = {  # with the true mean
    "normal": (lambda score, _: score, 0.0),
    "skewed": (lambda score, _: np.exp(score), math.exp(0.5)),
    "mostly zero": (
        lambda score, random: (score < scipy.special.ndtri(EATERS)) * random.lognormal(0, AMOUNT_SD, score.shape),
        EATERS * math.exp(AMOUNT_SD**2 / 2),
    ),
}


def coverage(release: Release, sample: Sample, cells: Cells) -> pd.DataFrame:
    settings, random = release.simulation, np.random.default_rng(release.simulation.seed)
    at_once = max(_VALUES_AT_ONCE // max(sample.persons.length, sample.units * len(cells.cells)), 1)
    tables = []
    for intake, (draw, truth) in _INTAKES.items():
        tallies: dict[tuple[str, bool], Floats] = defaultdict(lambda: np.zeros((5, len(cells.cells))))
        for done in range(0, settings.samples, at_once):
            scores = _correlated_scores(random, sample.psu, settings.rho, min(at_once, settings.samples - done))
            values = Values(len(scores), draw(scores, random).__getitem__, 1, range(len(scores) * (truth > 0)))
            totals = sample.totals_of(values, cells.membership)
            found = fit(
                sample.variance_method, weighted_mean(sample.variance_method, totals), cells.replicate_df[:, None]
            )
            skew = skew_of(sample.variance_method, totals) if truth > 0 else None
            for method, (low, high) in _intervals(found, cells, release.intervals.level, skew):
                tallies[method] += tally(low, high, truth)
            progress(f"simulation, {intake} intakes: {done:,} of {settings.samples:,} samples")
        _, z_formed, z_width, *_ = tallies["z", False]
        for (name, adjusted), (hits, formed, width, too_low, too_high) in tallies.items():
            columns = {
                **cells.labels(),
                "effective_df": found.effective_df[:, 0],
                "intake": intake,
                "method": name,
                "adjusted": adjusted,
                "coverage": hits / settings.samples,
                "no_interval": 1 - formed / settings.samples,
                "width": divide(divide(width, formed), divide(z_width, z_formed)),
                "too_low": too_low / settings.samples,
                "too_high": too_high / settings.samples,
            }
            tables.append(result_table("coverage", columns)[(found.n[:, 0] > 0) & ~standardized_rows(release, cells)])
    return pd.concat(tables, ignore_index=True)


def tally(low: Floats, high: Floats, truth: float) -> Floats:
    """Over the last axis: hits, intervals formed, their total width, and those too low and too high."""
    figures = [(low <= truth) & (truth <= high), ~np.isnan(low), high - low, high < truth, low > truth]
    return np.array([np.nansum(each, axis=-1) for each in figures])


def icc_coverage(release: Release, sample: Sample) -> pd.DataFrame:
    """On the whole population's clusters, of each kind that the release's ICCs use."""
    random, level = np.random.default_rng([release.simulation.seed, 1]), release.intervals.level
    rows = []
    for label, name in {", ".join(icc.cluster): name for name, icc in release.icc.items()}.items():
        cluster = pd.factorize(clusters_of(sample, release.icc[name])[sample.analysed])[0]
        for data in ("normal", "yes/no") if len(cluster) else ():
            limits = []
            for done in range(release.simulation.icc_samples):
                found = intracluster_correlation(sums_of_values(_clustered(random, cluster, data), cluster), level)
                margin = float(t_critical(found.clusters - 1, level)) * found.se_choi
                limits.append([[found.rho - margin, found.rho + margin], [found.ci_low, found.ci_high]])
                progress(f"simulation, ICC in {label}, {data} data: {done:,} samples")
            for method, (low, high) in zip(("Choi", "jackknife"), np.transpose(limits, (1, 2, 0)), strict=True):
                figures = {
                    "coverage": ((low <= TRUE_ICC) & (high >= TRUE_ICC)).mean(),
                    "no_interval": np.isnan(low).mean(),
                    "width": float(divide(np.nansum(high - low), (~np.isnan(low)).sum())),
                }
                rows.append({"cluster": label, "data": data, "rho": TRUE_ICC, "method": method, **figures})
    return result_table("icc_coverage", rows)


def _correlated_scores(random: np.random.Generator, cluster: Ints, rho: float, samples: int) -> Floats:
    shared = random.normal(0, math.sqrt(rho), (samples, cluster.max() + 1))
    return shared.take(cluster, axis=1) + random.normal(0, math.sqrt(1 - rho), (samples, len(cluster)))


def _clustered(random: np.random.Generator, cluster: Ints, data: str) -> Floats:
    if data == "normal":
        return _correlated_scores(random, cluster, TRUE_ICC, 1)[0]
    size = 1 / TRUE_ICC - 1  # a beta-binomial's correlation is 1/(α + β + 1)
    chance = random.beta(size * YES_SHARE, size * (1 - YES_SHARE), cluster.max() + 1)
    return (random.random(len(cluster)) < chance[cluster]).astype(np.float64)


def _intervals(
    found: Fit, cells: Cells, level: float, skew: Floats | None
) -> Iterator[tuple[tuple[str, bool], tuple[Floats, Floats]]]:
    """Under replication there is no adjustment and no effective df."""
    variance = np.where(found.variance > 0, found.variance, np.nan)
    by_kott = not np.isnan(found.effective_df).all()
    dfs = {"nominal": cells.nominal_df[:, None], "domain": found.domain_df[:, :1]}
    dfs |= {"effective": found.effective_df[:, :1]} if by_kott else {}
    for adjusted in (False, True) if by_kott else (False,):
        se = root(adjusted_variance(variance, found.rel_bias) if adjusted else variance)
        margin = z_critical(level) * se
        yield ("z", adjusted), (found.estimate - margin, found.estimate + margin)
        for name, df in dfs.items():
            yield (f"t, {name} df", adjusted), t_interval(found.estimate, se, df, level)
    if skew is not None:
        yield ("log", by_kott), log_interval(found.estimate, se, df, level)
        low, high = np.where(
            skew >= 0, skew_interval(found.estimate, se, df, level, skew), t_interval(found.estimate, se, df, level)
        )
        yield ("skew", by_kott), (low, high)
