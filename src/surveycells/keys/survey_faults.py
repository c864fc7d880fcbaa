"""Faults of inputs, variables and the design that show without the data."""

from collections.abc import Iterator

from surveycells.errors import Problem, did_you_mean
from surveycells.keys.codes import canonical_code, column_key
from surveycells.keys.survey import Survey
from surveycells.keys.uses import variable_uses
from surveycells.keys.yaml_text import Fault


def survey_faults(survey: Survey) -> Iterator[Fault]:
    yield from variable_faults(survey)
    for name, variable in survey.item_variables.items():
        if not variable.sum:
            yield ("items", name), "`food_codes` needs `inputs.foods`, with its `code` and `amount`."
    for use in survey.person_uses():
        if column_key(use.column).startswith("sc_"):
            yield use.at, f"'{use.column}': names that start with sc_ are ours. Rename the column."
    yield from _design_faults(survey)


def variable_faults(survey: Survey) -> Iterator[Fault]:
    """Those that leave it unknown which columns there will be."""
    yield from _source_faults(survey)
    position: dict[str, int] = {}
    for at, name in enumerate(survey.variables):
        if position.setdefault(column_key(name), at) != at or column_key(name).startswith("sc_"):
            yield ("variables", name), "another variable has this name in other letter case, or it starts with sc_."
    for at, (name, variable) in enumerate(survey.variables.items()):
        later = [use.column for use in variable_uses(name, variable) if position.get(column_key(use.column), -1) >= at]
        if later:
            yield ("variables", name), _out_of_order(survey, name, later[0])
    worded = {column_key(name) for name, variable in survey.variables.items() if variable.has_words}
    for use in survey.person_uses():
        if use.numeric and column_key(use.column) in worded:
            fault = f"needs numbers, but the cases of '{use.column}' give words. Give them numbers, or list the words."
            if use.at[0] == "items":
                fault += f" For the percentage with one of them, write `share: {{{use.column}: [WORD]}}`."
            yield use.at, fault


def _source_faults(survey: Survey) -> Iterator[Fault]:
    inputs = survey.inputs.given()
    for name, spec in inputs.items():
        respondents = survey.inputs.respondents_of(name)
        if spec.has_records and (respondents not in inputs or not survey.inputs.is_of_persons(respondents)):
            fault = f"must name an input with one row a person.{did_you_mean(respondents, inputs)}"
            yield ("inputs", name, "respondents"), fault
    sources = {("variables", name, "from"): variable.source for name, variable in survey.variables.items()}
    sources |= {("items", name, "from"): each.source for name, each in survey.item_categories.items()}
    for at, source in sources.items():
        if source and source not in inputs:
            fault = f"there is no input '{source}'.{did_you_mean(source, inputs)}"
            yield at, Problem(fault, "unknown-name", unknown=source)
        elif source and not inputs[source].has_records and not survey.inputs.is_of_persons(source):
            base = survey.inputs.base_of(source)
            yield at, f"'{source}' lends its columns to {base}. Write `from: {base}`."
        elif source and source in survey.inputs.lookups():
            yield at, f"'{source}' lends its columns to the persons. Name its column."
        elif source and not inputs[source].has_records:
            fault = f"'{source}' has one row a person. Give it `rows: many`, or name its column."
            yield at, fault


def _design_faults(survey: Survey) -> Iterator[Fault]:
    design = survey.design
    joining = {canonical_code(stratum) for stratum in design.collapse}
    for stratum, target in design.collapse.items():
        if canonical_code(target) in joining:
            yield ("design", "collapse", stratum), f"stratum {target} is itself collapsed. Name the final stratum."
    if len(joining) < len(design.collapse):
        yield ("design", "collapse"), "a stratum is listed twice. Remove one."
    if design.collapse and not design.stratum:
        yield ("design", "collapse"), "the design has no `stratum`."
    if survey.inputs.replicates and not design.replicates:
        yield ("inputs", "replicates"), "nothing uses this file. Add `design.replicates`."


def _out_of_order(survey: Survey, name: str, used: str) -> str:
    by_key = {column_key(other): other for other in survey.variables}
    paths, seen = [[name, by_key[column_key(used)]]], set[str]()
    for path in paths:
        if path[-1] == name:
            advice = "Start from a column, and give the variable a name that no column has."
            return f"its definition is circular: {' needs '.join(path)}. {advice}"
        if path[-1] not in seen:
            seen.add(path[-1])
            keys = (column_key(use.column) for use in variable_uses(path[-1], survey.variables[path[-1]]))
            paths += [[*path, by_key[key]] for key in keys if key in by_key]
    return f"uses '{used}', which is defined further down. Move that above it."
