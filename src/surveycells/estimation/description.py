"""The sample in figures: records, persons, missing values, the design and the weights."""

from collections.abc import Iterable
from dataclasses import asdict

import numpy as np
import pandas as pd

from surveycells.estimation.sample import Sample
from surveycells.estimation.tables import SAMPLE
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Bools
from surveycells.results.frames import result_frame


def describe(
    tabulation: Tabulation, sample: Sample, masks: dict[tuple[str, str], Bools], variables: Iterable[str]
) -> pd.DataFrame:
    """Rows of topic, name and value."""
    about, analysed = sample.persons.about, int(sample.analysed.sum())
    topics = {
        **{f"records of {name}": asdict(counts) for name, counts in about.records.items()},
        "persons": {
            "sampled": sample.persons.length,
            "outside the population": sample.persons.length - about.in_population,
            "zero weight": about.in_population - analysed,
            "analysed": analysed,
        },
        "missing": {
            name: (np.isnan(item.values(sample, name)) & item.expected(sample)).sum()
            for name, item in tabulation.items.items()
        },
        "missing variables": {name: sample.persons[name][sample.analysed].isna().sum() for name in variables},
        "undefined variables": {name: count for name, count in about.undefined.items() if count},
        "in no level": {
            dimension: analysed
            - np.any([masks[dimension, level] for level in tabulation.levels(dimension)], axis=0).sum()
            for dimension in tabulation.dimensions
        },
        "design": _design(sample),
        "weights": _weights(sample.weights[sample.analysed]) if analysed else {},
    }
    rows = [(topic, name, value) for topic, figures in topics.items() for name, value in figures.items()]
    return result_frame(SAMPLE, pd.DataFrame(rows, columns=["topic", "name", "value"]))


def _design(sample: Sample) -> dict[str, int]:
    if sample.design.replicates:
        return {"replicates": len(sample.design.replicates.names)}
    psus = np.bincount(sample.stratum[sample.one_a_psu])
    return {"strata": len(psus), "PSUs": psus.sum(), "fewest PSUs": psus.min(), "most PSUs": psus.max()}


def _weights(weights: np.ndarray) -> dict[str, float]:
    low, median, high = np.quantile(weights, [0.05, 0.5, 0.95])
    return {
        "sum": weights.sum(),
        "5th percentile": low,
        "median": median,
        "95th percentile": high,
        "design effect": len(weights) * (weights**2).sum() / weights.sum() ** 2,
    }
