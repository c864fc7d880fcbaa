"""Doubts about the variables."""

from collections.abc import Mapping

from surveycells.doubts import doubt
from surveycells.estimation.sample import Sample
from surveycells.extracts.condition_doubts import doubt_conditions, doubt_neighbours
from surveycells.extracts.places import Place, Rows
from surveycells.extracts.variables import case_of_each
from surveycells.keys.codes import spelled
from surveycells.keys.variables import Variable
from surveycells.review.named_codes import sound_conditions


def review_variables(variables: Mapping[str, Variable], sample: Sample, rows: Rows) -> None:
    for name, variable in variables.items():
        if name not in sample.persons:
            continue
        about = f"variables.{name}"
        conditions = dict(variable.conditions(about))
        sound = sound_conditions(sample, conditions.items())
        doubt_conditions(rows, [Place(key, sample.analysed, each, role="case") for key, each in sound.items()])
        if variable.cases and len(sound) == len(conditions):
            named = {f"case {number}": case.when for number, case in enumerate(variable.cases, 1)}
            doubt_neighbours(rows, about, named, sample.analysed, exclusive=True)
        _doubt_variable(sample, name, variable)


def _doubt_variable(sample: Sample, name: str, variable: Variable) -> None:
    about, cases = f"variables.{name}", variable.cases or []
    if undefined := sample.persons.about.undefined.get(name):
        done = (
            f"is missing for {undefined:,} of the persons, through a division by zero or another step with no result."
        )
        doubt(about, done, "Give them a value with `cases`, or with coalesce.", "undefined")
    chosen = case_of_each(cases, sample.matcher)
    for number, case in enumerate(cases):
        meeting = (sample.matcher.truth(case.when) == 1) & sample.analysed
        if case.when and meeting.any() and not (chosen == number)[meeting].any():
            done = f"case {number + 1} holds for {meeting.sum():,} of the persons, but earlier ones take them all."
            doubt(about, done, "The first that holds wins: put it further up in `cases`.", "unreached")
        if case.is_word and spelled(case.then or "", sample.persons.about.header):
            done = f"case {number + 1} gives the word '{case.then}', not the values of the column of that name."
            doubt(about, done, "For the column, write `formula` in place of `then`.", "word")
