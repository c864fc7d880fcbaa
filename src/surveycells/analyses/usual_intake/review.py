"""Doubts about a model of usual intake. They need one fit, without its replicates."""

import numpy as np

from surveycells.analyses.usual_intake.figures import supplements
from surveycells.analyses.usual_intake.keys import Keys
from surveycells.analyses.usual_intake.model import Model
from surveycells.analyses.usual_intake.models import full_fit, models_of
from surveycells.analyses.usual_intake.ratio_review import doubt_ratio
from surveycells.doubts import doubt
from surveycells.errors import Problems
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Floats, divide, sum_by

_UNLIKE_DAYS, _BEYOND_CHANCE = 1.2, 3  # a later day's mean is usually within 5% of the first's
_UNLIKE_USERS = 0.05  # of the amount from food


def review_usual_intake(keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
    problems = Problems()
    for name, usual in keys.items():
        with problems.gathered():
            models = models_of(name, usual, tabulation, sample)
            _doubt_unlike_days(f"usual_intake.{name}", "days", usual.days, sample)
            if usual.per:
                _doubt_unlike_days(f"usual_intake.{name}", "per", usual.per, sample)
                doubt_ratio(f"usual_intake.{name}", usual, sample)
            for model in models.models:
                _doubt_model(f"usual_intake.{name}", model, sample)
            shown = np.any(models.members, axis=0)
            for _, limit in usual.limits.values():
                if isinstance(limit, str) and (lacking := (shown & np.isnan(sample.persons.numbers(limit))).sum()):
                    done = f"{lacking:,} of the persons have no {limit}, and are left out of its share."
                    remedy = "Give them a limit with a variable, or narrow `population`."
                    doubt(f"usual_intake.{name}", done, remedy, "no-limit")
    problems.raise_any()


def _doubt_unlike_days(about: str, key: str, days: list[str], sample: Sample) -> None:
    """The model would take another unit for an effect of the later day. Persons are held against themselves."""
    first = sample.persons.numbers(days[0])
    for column in days[1:]:
        later = sample.persons.numbers(column)
        both = sample.analysed & (first > 0) & (later > 0)
        if both.sum() < 2:
            continue
        logs = np.log(later[both]) - np.log(first[both])
        if abs(logs.mean()) > np.log(_UNLIKE_DAYS) + _BEYOND_CHANCE * logs.std() / np.sqrt(len(logs)):
            done = f"{column} is typically {np.exp(logs.mean()):.2g} times the same person's {days[0]}."
            doubt(
                about, done, f"Check that `{key}` names the same thing, in the same unit, on each day.", "unlike-days"
            )


def _doubt_model(about: str, model: Model, sample: Sample) -> None:
    where = f"in {model.group.name}, " if model.group.levels else ""
    full_fit(about, model, sample).raise_doubts(about, where, sample.weights[model.group.persons])
    if model.usual.plus:
        _doubt_unlike_users(about, where, model, sample)


def _doubt_unlike_users(about: str, where: str, model: Model, sample: Sample) -> None:
    """The model gives users and others of one pattern of covariates the same food. This is a score test of that."""
    group, w = model.group, sample.weights[model.group.persons]

    def pattern_means(values: Floats) -> Floats:
        return (sum_by(group.pattern, w * values) / sum_by(group.pattern, w))[group.pattern]

    food = np.nanmean(group.amounts, axis=1)
    uses = (supplements(model.usual, sample, group) > 0).astype(np.float64)
    use = uses - pattern_means(uses)
    scores = w * use * np.nan_to_num(divide(food, pattern_means(food)) - 1)
    if abs(scores.sum()) > max(_BEYOND_CHANCE * np.linalg.norm(scores), _UNLIKE_USERS * w @ use**2):
        done = (
            f"{where}persons with some {model.usual.plus} get {'more' if scores.sum() > 0 else 'less'} from food "
            "than others, but the model gives both the same, which biases the percentiles and shares."
        )
        remedy = f"Make a dimension of those with and without {model.usual.plus}, and add it to `covariates`."
        doubt(about, done, remedy, "unlike-users")
