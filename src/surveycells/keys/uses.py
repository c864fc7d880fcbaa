"""Which columns a release reads, and which of them must hold numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from surveycells.keys.codes import column_key
from surveycells.keys.conditions import Condition, tests_of
from surveycells.keys.design import Design
from surveycells.keys.inputs import Correction, FoodsInput, Input
from surveycells.keys.section import Section
from surveycells.keys.variables import Variable
from surveycells.release.model import Release


@dataclass(frozen=True)
class Use:
    column: str
    numeric: bool
    by: str  # the key of the release file that asks for it


def condition_uses(condition: Condition, by: str) -> Iterator[Use]:
    return (Use(column, test.is_range, by) for column, test in tests_of(condition))


def variable_uses(name: str, variable: Variable) -> Iterator[Use]:
    """Of columns that have one value a person."""
    yield from (Use(column, True, f"variables.{name}") for column in variable.formula_names)
    for _, condition in variable.conditions(name):
        yield from condition_uses(condition, f"variables.{name}")


def record_uses(release: Release, source: str) -> Iterator[Use]:
    """Of the columns of an input with many rows a person."""
    for name, variable in release.variables.items():
        if variable.source == source:
            yield from condition_uses(variable.where, by := f"variables.{name}")
            yield from (Use(column, bool(variable.sum), by) for column in (variable.sum, variable.distinct) if column)


def _design_uses(design: Design) -> Iterator[Use]:
    for key in ("stratum", "psu", "weight", "fpc"):
        if column := getattr(design, key):
            yield Use(column, key in ("weight", "fpc"), f"design.{key}")
    yield from (Use(column, False, "design.stratifiers") for column in design.stratifiers)
    if design.replicates:
        yield from (Use(column, True, "design.replicates") for column in design.replicates.names)


def person_uses(release: Release) -> Iterator[Use]:
    """Every mention of a column that has one value a person, derived ones included."""
    for name, variable in release.variables.items():
        yield from variable_uses(name, variable)
    yield from _design_uses(release.design)
    yield from condition_uses(release.population, "population")
    for name, levels in release.dimensions.items():
        if isinstance(levels, str):
            yield Use(levels, False, f"dimensions.{name}")
        for condition in release.levels(name).values():
            yield from condition_uses(condition, f"dimensions.{name}")
    for name, item in release.items.items():
        for condition in item.conditions(f"items.{name}").values():
            yield from condition_uses(condition, f"items.{name}")
        yield from (Use(column, True, f"items.{name}") for column in item.statistic.columns(name))
    for name, usual in release.usual_intake.items():
        yield from (Use(column, True, f"usual_intake.{name}") for column in usual.columns)
    for name, icc in release.icc.items():
        yield from (Use(column, False, f"icc.{name}.cluster") for column in icc.cluster if not icc.by_psu)


def person_conditions(release: Release) -> Iterator[tuple[str, Condition]]:
    """Those of the population, the levels and the items, each with its key in the release file."""
    yield "population", release.population
    for name in release.dimensions:
        yield from ((f"dimensions.{name}.{level}", condition) for level, condition in release.levels(name).items())
    for name, item in release.items.items():
        yield from item.conditions(f"items.{name}").items()


def distinct(uses: list[Use]) -> list[Use]:
    """One use a column, under its first spelling; numeric if any use is."""
    first: dict[str, Use] = {}
    for use in uses:
        earlier = first.setdefault(column_key(use.column), use)
        if use.numeric and not earlier.numeric:
            first[column_key(use.column)] = Use(earlier.column, True, use.by)
    return list(first.values())


def person_columns(release: Release) -> list[Use]:
    """The names to look for in the inputs that have one row a person. One that none has may be an item's."""
    variables = set(map(column_key, release.variables))
    ids = [Use(column, False, "inputs.persons.id") for column in release.inputs.persons.id]
    return distinct(ids + [use for use in person_uses(release) if column_key(use.column) not in variables])


class Reading(Section):
    """All that ingesting one input needs to know, and nothing else of the release."""

    name: str
    spec: Input
    has_records: bool
    id: list[str]
    required: list[Use]
    optional: list[Use]  # may be in another input
    corrections: list[tuple[int, Correction]]  # with their number in the file, from 1
    corrections_file: str


def reading_of(release: Release, name: str, corrections: Sequence[Correction] = ()) -> Reading:
    spec, ids = release.inputs.given()[name], release.inputs.persons.id
    entries = [(number, entry) for number, entry in enumerate(corrections, 1) if entry.input == name]
    required = [Use(column, False, "inputs.persons.id") for column in ids]
    required += condition_uses(spec.where, f"inputs.{name}.where")
    required += [Use(column, False, f"inputs.{name}.missing_codes") for column in spec.missing_codes]
    for number, entry in entries:
        by = f"{release.corrections}, entry {number}"
        required += [Use(column, False, by) for column in (*dict(tests_of(entry.where)), *entry.set, *entry.was)]
    if isinstance(spec, FoodsInput):
        named = {"code": spec.code, "amount": spec.amount}
        required += [Use(column, key == "amount", f"inputs.foods.{key}") for key, column in named.items() if column]
    return Reading(
        name=name,
        spec=spec,
        has_records=spec.has_records,
        id=ids,
        required=required,
        optional=distinct([*record_uses(release, name)]) if spec.has_records else person_columns(release),
        corrections=entries,
        corrections_file=(release.corrections or "") if entries else "",
    )
