"""Doubts about a model of usual intake. They need one fit, without its replicates."""

import numpy as np

from surveycells.analyses.usual_intake.keys import Keys, UsualIntake
from surveycells.analyses.usual_intake.likelihood import POWERS
from surveycells.analyses.usual_intake.models import Model, models_of
from surveycells.doubts import doubt
from surveycells.errors import Problems
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation

_DOUBTFUL_ZEROS = 0.05
_STRAY = 0.05  # everyday nutrients stay within 3%
_UNLIKE_DAYS, _BEYOND_CHANCE = 1.2, 3  # a later day's mean is usually within 5% of the first's
_AT_THE_BOUND = 1e-4


def review_usual_intake(keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
    problems = Problems()
    for name, usual in keys.items():
        with problems.gathered():
            models = models_of(name, usual, tabulation, sample)
            _doubt_unlike_days(f"usual_intake.{name}", usual, sample)
            for model in models.models:
                _doubt_model(f"usual_intake.{name}", model, sample)
            shown = np.any(models.members, axis=0)
            for _, limit in usual.limits.values():
                if isinstance(limit, str) and (lacking := (shown & np.isnan(sample.persons.numbers(limit))).sum()):
                    done = f"{lacking:,} of the persons have no {limit}, and are left out of its share."
                    remedy = "Give them a limit with a variable, or narrow `population`."
                    doubt(f"usual_intake.{name}", done, remedy, "no-limit")
    problems.raise_any()


def _doubt_unlike_days(about: str, usual: UsualIntake, sample: Sample) -> None:
    """The model would take another unit for an effect of the later day. Persons are held against themselves."""
    first = sample.persons.numbers(usual.days[0])
    for column in usual.days[1:]:
        later = sample.persons.numbers(column)
        both = sample.analysed & (first > 0) & (later > 0)
        if both.sum() < 2:
            continue
        logs = np.log(later[both]) - np.log(first[both])
        if abs(logs.mean()) > np.log(_UNLIKE_DAYS) + _BEYOND_CHANCE * logs.std() / np.sqrt(len(logs)):
            done = f"{column} is typically {np.exp(logs.mean()):.2g} times the same person's {usual.days[0]}."
            doubt(about, done, "Check that `days` names the same thing, in the same unit, on each day.", "unlike-days")


def _doubt_model(about: str, model: Model, sample: Sample) -> None:
    where = f"in {model.name}, " if model.levels else ""
    w = sample.weights[model.persons]
    found = model.fitted(sample.weights)
    if model.zeros >= _DOUBTFUL_ZEROS:
        done = f"{where}{100 * model.zeros:.1f}% of the days are zero, each taken as half the least positive amount."
        remedy = (
            "If a zero stands for a day with no recall, list it under the input's `missing_codes`. If not, read the "
            "low percentiles with care: NCI keeps this model for under 5%."
        )
        doubt(about, done, remedy, "zeros")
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
