"""Doubts about a model of usual intake. They need one fit, without its replicates."""

import numpy as np

from surveycells.analyses.usual_intake.likelihood import POWERS
from surveycells.analyses.usual_intake.models import Model, models_of
from surveycells.doubts import doubt
from surveycells.errors import Problems
from surveycells.estimation.sample import Sample
from surveycells.release.model import Release

_DOUBTFUL_ZEROS = 0.05
_STRAY = 0.05  # everyday nutrients stay within 3%
_AT_THE_BOUND = 1e-4


def review_usual_intake(release: Release, sample: Sample, problems: Problems) -> None:
    for name, usual in release.usual_intake.items():
        tables = [release.tables.get(table) for table in release.usual_tables(name)]
        named = {*usual.fit_by, *usual.covariates, *(each for table in tables if table for each in table.dimensions)}
        if not all(tables) or not named <= release.dimensions.keys():  # `check` goes on past such faults
            continue
        with problems.gathered():
            models = models_of(release, sample, name)
            for model in models.models:
                _doubt_model(f"usual_intake.{name}", model, sample)
            shown = np.any(models.members, axis=0)
            for limit in (limit for _, limit in usual.limits.values() if isinstance(limit, str)):
                if lacking := (shown & np.isnan(sample.persons.numbers(limit))).sum():
                    done = f"{lacking:,} of the persons have no {limit}, and are left out of its share."
                    doubt(f"usual_intake.{name}", done, "Give them a limit, or narrow the cells.", "no-limit")


def _doubt_model(about: str, model: Model, sample: Sample) -> None:
    where, w = f"in {model.name}, " * bool(model.levels), sample.weights[model.persons]
    found = model.fitted(sample.weights)
    if model.zeros >= _DOUBTFUL_ZEROS:
        done = f"{where}{100 * model.zeros:.1f}% of the days are zero, each taken as half the least positive amount."
        doubt(about, done, "NCI keeps this model for under 5%: read its low percentiles with care.", "zeros")
    for bound in POWERS:
        if abs(found.fitted.power - bound) < _AT_THE_BOUND:
            done = f"{where}λ is at its bound of {bound:g}, so the transformed amounts may not be normal."
            doubt(about, done, "Look for outliers and for codes among the amounts.", "at-bound")
    if found.fitted.icc < _AT_THE_BOUND:
        done = f"{where}a person's days are no more alike than those of two persons, so usual intake has no spread."
        doubt(about, done, "Check that the days are joined to the right persons.", "no-spread")
    stray = (w @ found.means[model.pattern]) / (w @ model.amounts[:, 0]) - 1
    if not abs(stray) <= _STRAY:
        done = (
            f"{where}the model's mean is {100 * abs(stray):.1f}% {'above' if stray > 0 else 'below'} that of day one."
        )
        doubt(about, done, "The model fits badly: look for outliers and zeros, and check `weekend`.", "mean-strays")
