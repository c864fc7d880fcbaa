"""Faults of variables and inputs that show without the data."""

from collections.abc import Iterator

from surveycells.errors import did_you_mean
from surveycells.keys.codes import column_key
from surveycells.keys.uses import person_uses, variable_uses
from surveycells.keys.yaml_text import Fault
from surveycells.release.model import Release


def variable_faults(release: Release) -> Iterator[Fault]:
    inputs, position = release.inputs.given(), dict[str, int]()
    for at, name in enumerate(release.variables):
        if position.setdefault(column_key(name), at) != at or column_key(name).startswith("sc_"):
            yield ("variables", name), "another variable has this name in other letter case, or it starts with sc_."
    for name, spec in inputs.items():
        if spec.has_records and ((of := release.inputs.respondents_of(name)) not in inputs or inputs[of].has_records):
            yield (
                ("inputs", name, "respondents"),
                f"must name an input with one row a person.{did_you_mean(of, inputs)}",
            )
    for at, (name, variable) in enumerate(release.variables.items()):
        if (source := variable.source) and source not in inputs:
            yield ("variables", name, "from"), f"there is no input '{source}'.{did_you_mean(source, inputs)}"
        elif source and not inputs[source].has_records:
            yield (
                ("variables", name, "from"),
                f"'{source}' has one row a person. Give it `rows: many`, or name its column.",
            )
        for use in variable_uses(name, variable):
            if position.get(column_key(use.column), -1) >= at:
                yield ("variables", name), _out_of_order(release, name, use.column)
                break
    worded = {column_key(name) for name, variable in release.variables.items() if variable.has_words}
    for use in person_uses(release):
        if use.numeric and column_key(use.column) in worded:
            fault = f"needs numbers, but the cases of '{use.column}' give words. Give them numbers, or list the words."
            yield tuple(use.by.split(".", 1)), fault


def _out_of_order(release: Release, name: str, used: str) -> str:
    by_key = {column_key(other): other for other in release.variables}
    paths, seen = [[name, by_key[column_key(used)]]], set[str]()
    for path in paths:
        if path[-1] == name:
            advice = "Start from a column, and give the variable a name that no column has."
            return f"its definition is circular: {' needs '.join(path)}. {advice}"
        if path[-1] not in seen:
            seen.add(path[-1])
            keys = (column_key(use.column) for use in variable_uses(path[-1], release.variables[path[-1]]))
            paths += [[*path, by_key[key]] for key in keys if key in by_key]
    return f"uses '{used}', which is defined further down. Move that above it."
