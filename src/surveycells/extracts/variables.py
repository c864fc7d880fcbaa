"""Makes each person's variables and food groups."""

import numpy as np
import pandas as pd

from surveycells.columnar import spelled
from surveycells.errors import Problems
from surveycells.extracts.arithmetic import evaluated
from surveycells.extracts.food_codes import FoodGroups
from surveycells.extracts.ingest import no_such_column
from surveycells.extracts.joining import Join
from surveycells.extracts.matching import Matcher
from surveycells.extracts.readers.numbers import to_numbers
from surveycells.extracts.record_sums import RecordSums
from surveycells.formulas.arrays import Bools, Floats
from surveycells.keys.codes import canonical_code
from surveycells.keys.formula import parsed
from surveycells.keys.uses import record_uses
from surveycells.keys.variables import Case, Variable
from surveycells.release.model import Release

Sums = dict[str, Floats]


def summed_records(release: Release, join: Join, source: str, problems: Problems) -> tuple[Sums, Sums]:
    """The variables and the food groups of one input, in one pass. A respondent with no rows has 0."""
    extract, foods = join.extracts[source], release.inputs.foods
    file, faulty = extract.about["file"], [use for use in record_uses(release, source) if use.column not in extract]
    for use in faulty:
        of_persons = any(spelled(use.column, each.about["header"]) for each in join.of_persons)
        advice = " A `where` tests the rows only; to choose persons, use `cases` or `among`." if of_persons else ""
        problems.add(no_such_column(use, {file: extract.about["header"]}) + advice)
    variables = {
        name: variable
        for name, variable in release.variables.items()
        if variable.source == source and all(use.by != f"variables.{name}" for use in faulty)
    }
    prefixes = {name: codes for name, item in release.items.items() if (codes := item.statistic.food_prefixes())}
    sums = RecordSums(variables, join.length, extract.about)
    groups = (
        FoodGroups(foods, prefixes, join.length, file)
        if source == "foods" and foods and foods.code and foods.amount
        else None
    )
    for person, records in join.batches(source):
        sums.add(person, records)
        if groups:
            groups.add(person, records, problems)
    made, no_response = (sums.finished(), groups.finished() if groups else {}), join.nonrespondents(source)
    for values in (values for each in made for values in each.values()):
        values[no_response] = np.nan
    return made


def made_variable(variable: Variable, matcher: Matcher) -> tuple[pd.Series, Bools]:
    """From other values of the same person. Also returns those for whom a formula had no result."""
    if variable.when:
        return pd.Series(matcher.truth(variable.when)), np.zeros(matcher.length, dtype=bool)
    cases = variable.cases or [Case(when={}, formula=variable.formula)]
    chosen, undefined = case_of_each(cases, matcher), np.zeros(matcher.length, dtype=bool)
    if variable.has_words:
        return pd.Series(pd.array([case.then for case in cases], dtype="str").take(chosen, allow_fill=True)), undefined
    values = np.full(matcher.length, np.nan)
    for number, case in enumerate(cases):
        rows = chosen == number
        if case.formula:
            results, failed = evaluated(parsed(case.formula), lambda name: _numbers(matcher, name), matcher.length)
            values[rows], undefined[rows] = results[rows], failed[rows]
        elif case.then is not None:
            values[rows] = float(canonical_code(case.then))
    return pd.Series(values, copy=False), undefined


def case_of_each(cases: list[Case], matcher: Matcher) -> np.ndarray:
    """The first that holds; −1 if none does, or if a missing value leaves an earlier one undecided."""
    chosen, waiting = np.full(matcher.length, -1), np.ones(matcher.length, dtype=bool)
    for number, case in enumerate(cases):
        truth = matcher.truth(case.when)
        chosen[waiting & (truth == 1)] = number
        waiting &= truth == 0
    return chosen


def _numbers(matcher: Matcher, name: str) -> Floats:
    return np.asarray(to_numbers(matcher.column(name), matcher.file))
