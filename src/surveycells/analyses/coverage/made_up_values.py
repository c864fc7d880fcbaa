"""How often intervals cover. Persons, weights, PSUs and cells stay as they are; only the intakes are simulated."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import scipy  # which loads a submodule on first use

from surveycells.analyses.coverage.keys import Simulation
from surveycells.analyses.coverage.tables import COVERAGE
from surveycells.estimation.cells import Cells
from surveycells.estimation.fit import Fit, fit, skew_of, weighted_mean
from surveycells.estimation.sample import Sample
from surveycells.estimation.standardization import standardized_rows
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Floats, divide, root
from surveycells.formulas.intervals import log_interval, skew_interval, t_interval, z_critical
from surveycells.formulas.kott import adjusted_variance
from surveycells.formulas.simulation import correlated_scores, tally
from surveycells.formulas.totals import Values
from surveycells.progress import progress
from surveycells.results.frames import result_frame

EATERS = 0.1  # the share with any intake of a mostly-zero food
AMOUNT_SD = 0.7  # of their log amount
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


def coverage(settings: Simulation, tabulation: Tabulation, sample: Sample, cells: Cells, level: float) -> pd.DataFrame:
    random = np.random.default_rng(settings.seed)
    at_once = max(_VALUES_AT_ONCE // max(sample.persons.length, sample.units * len(cells.cells)), 1)
    tables = []
    for intake, (draw, truth) in _INTAKES.items():
        tallies: dict[tuple[str, bool], Floats] = defaultdict(lambda: np.zeros((5, len(cells.cells))))
        for done in range(0, settings.samples, at_once):
            scores = correlated_scores(random, sample.psu, settings.rho, min(at_once, settings.samples - done))
            with_powers = range(len(scores)) if truth > 0 else ()
            values = Values(len(scores), draw(scores, random).__getitem__, 1, with_powers)
            totals = sample.totals_of(values, cells.membership)
            found = fit(
                sample.variance_method, weighted_mean(sample.variance_method, totals), cells.replicate_df[:, None]
            )
            skew = skew_of(sample.variance_method, totals) if truth > 0 else None
            for method, (low, high) in _intervals(found, cells, level, skew):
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
            tables.append(result_frame(COVERAGE, columns)[(found.n[:, 0] > 0) & ~standardized_rows(tabulation, cells)])
    return pd.concat(tables, ignore_index=True)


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
