"""Doubts about the variables."""

from collections.abc import Mapping

from surveycells.doubts import doubt
from surveycells.estimation.sample import Sample
from surveycells.extracts.variables import case_of_each
from surveycells.keys.codes import spelled
from surveycells.keys.variables import Variable
from surveycells.review.values import doubt_special_codes, sound_conditions


def review_variables(variables: Mapping[str, Variable], sample: Sample) -> None:
    made = {f"variables.{name}": (name, each) for name, each in variables.items() if name in sample.persons}
    conditions = sound_conditions(sample, (entry for key, (_, each) in made.items() for entry in each.conditions(key)))
    doubt_special_codes(
        sample, [(key, name) for key, (_, each) in made.items() for name in each.formula_names], conditions
    )
    for name, variable in made.values():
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
