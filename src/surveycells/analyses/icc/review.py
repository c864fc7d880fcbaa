"""Faults and doubts of an ICC that show in the data."""

import numpy as np

from surveycells.analyses.icc.computation import categories_of, clusters_of
from surveycells.analyses.icc.keys import Icc, Keys
from surveycells.doubts import doubt
from surveycells.errors import Problems
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation


def review_iccs(keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
    problems = Problems()
    for name, icc in keys.items():
        if not icc.by_psu:
            _doubt_clusters(name, icc, sample)
        if icc.of in tabulation.dimensions:
            with problems.gathered():
                categories_of(name, icc, tabulation, sample)
    problems.raise_any()


def _doubt_clusters(name: str, icc: Icc, sample: Sample) -> None:
    cluster = clusters_of(sample, icc)[sample.analysed]
    stratum = sample.stratum[sample.analysed]
    a_stratum_of = np.empty(cluster.max(initial=0) + 1, dtype=np.int64)
    a_stratum_of[cluster] = stratum
    if spanning := len(np.unique(cluster[a_stratum_of[cluster] != stratum])):
        remedy = "If their labels repeat from stratum to stratum, add the stratum's column to `cluster`."
        doubt(f"icc.{name}", f"{spanning:,} of the clusters span strata.", remedy, "spans-strata")
