"""Each place where the release uses a value of the persons, with the persons who reach it."""

from collections.abc import Iterator, Mapping

import numpy as np

from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.places import Place, Rows
from surveycells.extracts.variables import case_of_each
from surveycells.formulas.arrays import Bools
from surveycells.keys.codes import column_key
from surveycells.keys.conditions import Condition, tests_of
from surveycells.keys.formula import names_in
from surveycells.keys.survey import Survey
from surveycells.keys.variables import Case, Variable
from surveycells.pools.keys import RELEASE


def person_rows(sample: Sample, variables: Mapping[str, Variable]) -> Rows:
    computed: list[str] = []
    for name, variable in variables.items():
        if not variable.renames or variable.renames in computed:
            computed.append(name)
    made = [*computed, *sample.persons.about.item_columns.values()]
    return Rows(sample.matcher, sample.persons.about, sample.analysed, made=made, release_column=RELEASE)


def has_columns(sample: Sample, condition: Condition) -> bool:
    return all(column in sample.persons for column, _ in tests_of(condition))


def tabulation_places(tabulation: Tabulation, sample: Sample) -> list[Place]:
    """But for those that name a column that is not there, which is a problem already."""
    everybody = sample.analysed
    places = [Place("population", everybody, tabulation.population)]
    for dimension in tabulation.dimensions:
        for level, condition in tabulation.levels(dimension).items():
            places.append(Place(f"dimensions.{dimension}.{level}", everybody, condition))
    reaches: dict[tuple[str, ...], Bools] = {}
    holders = tabulation.tables_by_item()
    for name, item in tabulation.items.items():
        key, tables = f"items.{name}", tuple(holders[name])
        if item.among and not has_columns(sample, item.among):
            continue
        if tables not in reaches:
            in_each = [in_table(tabulation, sample, table) for table in tables]
            reaches[tables] = np.any(in_each, axis=0) if tables else everybody
        reach = reaches[tables]
        if item.among:
            places.append(Place(f"{key}.among", reach & _with_values(sample, item.statistic.columns(name)), item.among))
            reach = reach & item.concerned(sample)
        places += [Place(about, reach, each, role="decides") for about, each in item.statistic.conditions(key).items()]
        places += [Place(key, reach, amount=column) for column in item.statistic.columns(name)]
    return [place for place in places if _can_be_judged(sample, place)]


def _with_values(sample: Sample, columns: list[str]) -> Bools:
    held = [sample.matcher.column(column).notna().to_numpy() for column in columns if column in sample.persons]
    return np.logical_and.reduce([sample.analysed, *held])


def in_table(tabulation: Tabulation, sample: Sample, table: str) -> Bools:
    """Those in any of its cells."""
    persons = sample.analysed
    for dimension in tabulation.tables[table].dimensions:
        levels = tabulation.levels(dimension).values() if dimension in tabulation.dimensions else []
        if levels and all(has_columns(sample, condition) for condition in levels):
            persons = persons & np.any([sample.meeting(condition) for condition in levels], axis=0)
    return persons


def survey_places(survey: Survey, tabulation: Tabulation, sample: Sample) -> list[Place]:
    """Those of the tabulation, the weight, the analyses and the variables."""
    return _followed(survey, survey.variables, tabulation, sample)[0]


def reach_of_variables(
    survey: Survey, variables: Mapping[str, Variable], tabulation: Tabulation, sample: Sample
) -> dict[str, Bools]:
    """Those for whom each variable's value is used."""
    names = list(survey.variables)
    later = names[min(map(names.index, variables)) :]
    reached = _followed(survey, {name: survey.variables[name] for name in later}, tabulation, sample)[1]
    return {name: reached.get(column_key(name), sample.analysed) for name in variables}


def _followed(
    survey: Survey, variables: Mapping[str, Variable], tabulation: Tabulation, sample: Sample
) -> tuple[list[Place], dict[str, Bools]]:
    """The places, and who reaches each column."""
    places = tabulation_places(tabulation, sample)
    places.append(Place("design.weight", sample.analysed, amount=survey.design.weight))
    others = [use for use in survey.later_uses if use.at[0] != "items"]
    places += [Place(use.by, sample.analysed, amount=use.column) for use in others if use.role == "amount"]
    places = [place for place in places if _can_be_judged(sample, place)]

    # A variable matters for those who reach any use of it, so the uses are followed backwards.
    reached = {column_key(use.column): sample.analysed for use in others}
    _note_reach(reached, places)
    for name, item in survey.items.items():
        if item.column and column_key(name) in reached:
            _note_reach(reached, [Place("", reached[column_key(name)], amount=item.column)])
    of_variables: list[Place] = []
    for name in reversed([name for name in variables if name in sample.persons]):
        variable, reach = variables[name], reached.get(column_key(name), sample.analysed)
        own = list(variable_places(name, variable, sample, reach))
        _note_reach(reached, [Place("", reach, amount=variable.renames)] if variable.renames else own)
        for _, condition in variable.conditions(name):
            _note_reach(reached, [Place("", reach, condition)])
        of_variables = own + of_variables
    return of_variables + places, reached


def variable_places(name: str, variable: Variable, sample: Sample, reach: Bools) -> Iterator[Place]:
    key = f"variables.{name}"
    if variable.when:
        yield Place(key, reach, variable.when, role="decides")
    if variable.renames or not (variable.formula or variable.cases):
        return
    cases = variable.cases or [Case(when={}, formula=variable.formula)]
    chosen = case_of_each(cases, sample.matcher)
    for number, case in enumerate(cases):
        about = f"{key}.case {number + 1}" if variable.cases else key
        has_value = case.formula or case.then is not None
        taken = reach & (chosen == number) if has_value else np.zeros_like(reach)
        yield Place(about, taken, case.when, role="case")
        for column in names_in(case.formula) if case.formula else []:
            yield Place(key, taken, amount=column)
        if not case.when:  # it takes whoever the earlier cases said no to
            yield from (Place(about, taken, earlier.when, role="decides") for earlier in cases[:number])


def _note_reach(reached: dict[str, Bools], places: list[Place]) -> None:
    for place in places:
        for column in filter(None, [place.amount, *dict(tests_of(place.condition))]):
            earlier = reached.get(column_key(column))
            reached[column_key(column)] = (
                place.reach if earlier is None or earlier is place.reach else earlier | place.reach
            )


def _can_be_judged(sample: Sample, place: Place) -> bool:
    return has_columns(sample, place.condition) and (not place.amount or place.amount in sample.persons)
