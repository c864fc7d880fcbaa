"""Doubts about the variables."""

from collections.abc import Mapping

import numpy as np

from surveycells.doubts import doubt
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.condition_doubts import doubt_conditions, doubt_neighbours
from surveycells.extracts.places import Place, Rows
from surveycells.extracts.variables import case_of_each
from surveycells.keys.codes import spelled
from surveycells.keys.survey import Survey
from surveycells.keys.variables import Variable
from surveycells.review.named_codes import sound_conditions
from surveycells.review.reach import has_columns, reach_of_variables


def review_variables(variables: Mapping[str, Variable], sample: Sample, rows: Rows) -> None:
    for name, variable in variables.items():
        if name not in sample.persons:
            continue
        about = f"variables.{name}"
        conditions = dict(variable.conditions(about))
        sound = sound_conditions(sample, conditions.items())
        # A case with no value guards against codes, and it is no slip that nobody has them.
        guards = [case.when for case in variable.cases or [] if case.then is None and not case.formula]
        places = [Place(key, sample.analysed, each, role="case") for key, each in sound.items() if each not in guards]
        doubt_conditions(rows, places)
        if variable.cases and len(sound) == len(conditions):
            named = {f"case {number}": case.when for number, case in enumerate(variable.cases, 1)}
            doubt_neighbours(rows, about, named, sample.analysed, exclusive=True)
        _doubt_variable(sample, name, variable)


def doubt_undefined(survey: Survey, variables: Mapping[str, Variable], tabulation: Tabulation, sample: Sample) -> None:
    """A formula with no result does no harm to those for whom it is not used."""
    counts = {name: count for name in variables if (count := sample.persons.about.undefined.get(name))}
    if not counts:
        return
    reach = reach_of_variables(survey, variables, tabulation, sample)
    undecided = np.zeros_like(sample.analysed)  # who may be out of the population for that very reason
    if has_columns(sample, survey.population):
        undecided = np.isnan(sample.matcher.truth(survey.population))
    for name, count in counts.items():
        if (sample.persons[name].isna().to_numpy() & (reach[name] | undecided)).any():
            doubt(
                f"variables.{name}",
                f"is missing for {count:,} of the persons, through a division by zero or another step with no result.",
                "Give them a value in this variable, with `cases` or with coalesce.",
                "undefined",
            )


def _doubt_variable(sample: Sample, name: str, variable: Variable) -> None:
    about, cases = f"variables.{name}", variable.cases or []
    chosen = case_of_each(cases, sample.matcher)
    for number, case in enumerate(cases):
        meeting = (sample.matcher.truth(case.when) == 1) & sample.analysed
        if case.when and meeting.any() and not (chosen == number)[meeting].any():
            done = f"case {number + 1} holds for {meeting.sum():,} of the persons, but earlier ones take them all."
            doubt(about, done, "The first that holds wins: put it further up in `cases`.", "unreached")
        if case.is_word and spelled(case.then or "", sample.persons.about.header):
            done = f"case {number + 1} gives the word '{case.then}', not the values of the column of that name."
            doubt(about, done, "For the column, write `formula` in place of `then`.", "word")
