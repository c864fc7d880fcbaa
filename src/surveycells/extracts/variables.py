"""Makes each person's variables."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from surveycells.errors import Problems
from surveycells.extracts.arithmetic import as_decimal, evaluated
from surveycells.extracts.category_sums import Categorized, CategorySums
from surveycells.extracts.codebook import Ingested
from surveycells.extracts.coded import tidied
from surveycells.extracts.food_codes import FoodCodes
from surveycells.extracts.ingest import no_such_column
from surveycells.extracts.joining import Join
from surveycells.extracts.matching import Matcher, Spellings
from surveycells.extracts.readers.numbers import to_numbers
from surveycells.extracts.record_review import RepeatReview
from surveycells.extracts.record_sums import RecordSums
from surveycells.formulas.arrays import Bools, Floats
from surveycells.keys.codes import canonical_code, spelled
from surveycells.keys.formula import parsed
from surveycells.keys.survey import Survey
from surveycells.keys.uses import distinct
from surveycells.keys.variables import Case, Variable


class Summed(NamedTuple):
    variables: dict[str, Floats]  # by their key in the release file
    categories: dict[str, Categorized]  # by item


def summed_records(survey: Survey, join: Join, source: str, problems: Problems) -> Summed:
    """All that is made from one input, in one pass. A respondent with no rows has 0."""
    about = join.records(source).about
    unmade = _lacking_columns(survey, join, source, problems)
    stated = {
        key: each
        for name, each in survey.variables.items()
        if each.source == source and (key := f"variables.{name}") not in unmade
    }
    by_category = {
        name: CategorySums(name, each, join.length, about)
        for name, each in survey.item_categories.items()
        if each.source == source and f"items.{name}" not in unmade
    }
    of_items = {name: each for name, each in survey.item_variables.items() if each.source == source and each.sum}
    sums = RecordSums(
        stated | {f"items.{name}": each for name, each in of_items.items()}, join.length, about, reviewed=list(stated)
    )
    foods, food_codes = survey.inputs.foods, None
    if source == "foods" and foods and foods.code and foods.amount:
        food_codes = FoodCodes(foods.code, foods.amount, about.file)
    reading = survey.reading(source)
    used = [use.column for use in distinct([*reading.required, *reading.optional]) if use.column not in reading.id]
    repeats = RepeatReview(source, [column for column in used if column in join.extracts[source]], join.length)
    for person, records in join.batches(source):
        repeats.see(person, records)
        matcher = _matcher_of(records)
        sums.add(person, records, matcher)
        for each in by_category.values():
            each.add(person, records, matcher)
        if food_codes:
            food_codes.see(person, records, problems)
    sums.doubt_variables()
    repeats.finish()
    if food_codes:
        food_codes.doubt_groups(of_items)
    made, no_response = sums.finished(), join.nonrespondents(source)
    return Summed(
        {key: np.where(no_response, np.nan, as_decimal(values)) for key, values in made.items()},
        {name: each.finished(no_response) for name, each in by_category.items()},
    )


def _matcher_of(records: Ingested) -> Matcher:
    return Matcher(
        column=cache(lambda name: tidied(records[name])),
        length=records.length,
        aliases=records.about.aliases,
        file=records.about.file,
        as_written=cache(lambda name: Spellings.of(records[name])),
    )


def _lacking_columns(survey: Survey, join: Join, source: str, problems: Problems) -> set[str]:
    """The keys of the release file that name a column that `source` lacks."""
    extract = join.records(source)
    lacking = set()
    for use in survey.record_uses(source):
        if use.column in extract:
            continue
        problem = no_such_column(use, join.headers(source))
        if any(spelled(use.column, each.about.header) for each in join.of_persons):
            problem = problem.reworded(
                f"{problem} A `where` tests the rows only; to choose persons, use `cases` or `among`."
            )
        problems.add(problem)
        lacking.add(use.by)
    return lacking


def made_variable(variable: Variable, matcher: Matcher) -> tuple[pd.Series, Bools]:
    """From other values of the same person. Also returns those for whom a formula had no result."""
    if variable.renames:
        return matcher.column(variable.renames), np.zeros(matcher.length, dtype=bool)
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
            values[rows], undefined[rows] = as_decimal(results[rows]), failed[rows]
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
