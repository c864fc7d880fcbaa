"""How often the two intervals of an ICC cover, on simulated values in the release's own clusters."""

import numpy as np
import pandas as pd

from surveycells.analyses.icc.choi import intracluster_correlation
from surveycells.analyses.icc.cluster_sums import sums_of_values
from surveycells.analyses.icc.computation import clusters_of
from surveycells.analyses.icc.keys import IccSimulation, Keys
from surveycells.analyses.icc.tables import ICC_COVERAGE
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Floats, Ints, divide
from surveycells.formulas.intervals import t_critical
from surveycells.formulas.simulation import correlated_scores, tally
from surveycells.progress import progress
from surveycells.results.frames import result_frame

TRUE_ICC = 0.05
YES_SHARE = 0.2


def icc_coverage(keys: Keys, simulation: IccSimulation, sample: Sample, level: float) -> pd.DataFrame:
    """On the whole population's clusters, of each kind that the release's ICCs use."""
    if not sample.analysed.any():
        return result_frame(ICC_COVERAGE)
    random, samples = np.random.default_rng([simulation.seed, 1]), simulation.icc_samples
    rows = []
    for label, icc in {", ".join(icc.cluster): icc for icc in keys.values()}.items():
        cluster = pd.factorize(clusters_of(sample, icc)[sample.analysed])[0]
        for data in ("normal", "yes/no"):
            limits = []
            for done in range(samples):
                found = intracluster_correlation(sums_of_values(_clustered(random, cluster, data), cluster), level)
                margin = float(t_critical(found.clusters - 1, level)) * found.se_choi
                limits.append([[found.rho - margin, found.rho + margin], [found.ci_low, found.ci_high]])
                progress(f"simulation, ICC in {label}, {data} data: {done:,} samples")
            for method, (low, high) in zip(("Choi", "jackknife"), np.transpose(limits, (1, 2, 0)), strict=True):
                hits, formed, width, *_ = tally(low, high, TRUE_ICC)
                row = {"cluster": label, "data": data, "rho": TRUE_ICC, "method": method, "coverage": hits / samples}
                rows.append(row | {"no_interval": (samples - formed) / samples, "width": float(divide(width, formed))})
    return result_frame(ICC_COVERAGE, rows)


def _clustered(random: np.random.Generator, cluster: Ints, data: str) -> Floats:
    if data == "normal":
        return correlated_scores(random, cluster, TRUE_ICC, 1)[0]
    size = 1 / TRUE_ICC - 1  # a beta-binomial's correlation is 1/(α + β + 1)
    chance = random.beta(size * YES_SHARE, size * (1 - YES_SHARE), cluster.max() + 1)
    return (random.random(len(cluster)) < chance[cluster]).astype(np.float64)
