"""One sample's inputs and design, with all that a release takes from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from surveycells.keys.codes import column_key, spelled
from surveycells.keys.conditions import Condition, tests_of
from surveycells.keys.design import Design
from surveycells.keys.inputs import Correction, FoodsInput, Input, Inputs, Synthetic
from surveycells.keys.uses import Use, category_uses, condition_uses, design_uses, distinct, record_uses, variable_uses
from surveycells.keys.valid import needs_numbers
from surveycells.keys.variables import Categories, Variable


@dataclass(frozen=True)
class ItemName:
    """What an item's name means where a condition or another item uses it as a column."""

    statistic: str
    column: str | None = None  # of which it is the mean
    variable: Variable | None = None  # that is made for it
    categories: Categories | None = None  # whose sums are made for it
    takes_items: tuple[str, ...] = ()  # the earlier items that its definition names

    @property
    def stands_for_values(self) -> bool:
        return bool(self.column or self.variable)


@dataclass(frozen=True)
class Reading:
    """All that ingesting one input needs to know."""

    name: str
    spec: Input
    id: list[str]  # the columns that a row goes by: the person's id, or a lookup's key
    required: list[Use]
    optional: list[Use]  # may be in another input
    corrections: list[tuple[int, Correction]]  # with their number in the file, from 1
    corrections_file: str


@dataclass(frozen=True)
class Survey:
    """What the analysis file is made from. A pool has one for each of its releases."""

    synthetic: Synthetic | None
    inputs: Inputs
    corrections: str | None
    variables: Mapping[str, Variable]
    design: Design
    population: Condition
    items: Mapping[str, ItemName]
    later_uses: Sequence[Use]  # by the dimensions, the items and the analyses

    @property
    def item_variables(self) -> dict[str, Variable]:
        return {name: item.variable for name, item in self.items.items() if item.variable}

    @property
    def item_categories(self) -> dict[str, Categories]:
        return {name: item.categories for name, item in self.items.items() if item.categories}

    def person_uses(self) -> Iterator[Use]:
        """Every mention of a column that has one value a person, derived ones included."""
        uses = [*design_uses(self.design), *condition_uses(self.population, "population"), *self.later_uses]
        numeric = {column_key(use.column) for use in uses if use.numeric}
        for name in reversed(list(self.variables)):
            own = list(variable_uses(name, self.variables[name]))
            if self.variables[name].renames and column_key(name) in numeric:
                own = [replace(use, numeric=True) for use in own]
            numeric |= {column_key(use.column) for use in own if use.numeric}
            uses = own + uses
        return iter(uses)

    def record_uses(self, source: str) -> Iterator[Use]:
        """Of the columns of an input with many rows a person."""
        for name, variable in self.variables.items():
            if variable.source == source:
                yield from record_uses(variable, f"variables.{name}")
        for name, categories in self.item_categories.items():
            if categories.source == source:
                yield from category_uses(categories, f"items.{name}")

    def person_columns(self) -> list[Use]:
        """The names to look for in the inputs that have one row a person. One that none has may be an item's."""
        variables = set(map(column_key, self.variables))
        others = [use for use in self.person_uses() if column_key(use.column) not in variables]
        return distinct([*self._id_uses(), *others])

    def reading(self, name: str, corrections: Sequence[Correction] = ()) -> Reading:
        spec = self.inputs.given()[name]
        entries = [(number, entry) for number, entry in enumerate(corrections, 1) if entry.input == name]
        ids = self._key_uses(name)
        required = [*ids, *condition_uses(spec.where, f"inputs.{name}.where")]
        required += [Use(column, False, f"inputs.{name}.missing_codes") for column in spec.missing_codes]
        required += [Use(column, needs_numbers(tests), f"inputs.{name}.valid") for column, tests in spec.valid.items()]
        for number, entry in entries:
            columns = [*dict(tests_of(entry.where)), *entry.set, *entry.was]
            required += [Use(column, False, f"{self.corrections}, entry {number}") for column in columns]
        if isinstance(spec, FoodsInput) and spec.code:
            required.append(Use(spec.code, False, "inputs.foods.code"))
        if isinstance(spec, FoodsInput) and spec.amount:
            required.append(Use(spec.amount, True, "inputs.foods.amount"))
        return Reading(
            name=name,
            spec=spec,
            id=[use.column for use in ids],
            required=required,
            optional=self._sought_in(name),
            corrections=entries,
            corrections_file=(self.corrections or "") if entries else "",
        )

    def _key_uses(self, name: str) -> list[Use]:
        if lookup := self.inputs.lookups().get(name):
            return [Use(column, False, f"inputs.{name}.by") for column in lookup.by.values()]
        return self._id_uses()

    def _sought_in(self, name: str) -> list[Use]:
        """The columns that the release may get from an input, and those by which lookups may join it."""
        inputs = self.inputs
        uses = self.person_columns() if inputs.is_of_persons(name) else list(self.record_uses(inputs.base_of(name)))
        if name in inputs.lookups():
            uses = [use for use in uses if not spelled(use.column, inputs.persons.id)]
        for lookup, spec in inputs.lookups().items():
            if name in inputs.key_sources(lookup):
                uses += [Use(column, False, f"inputs.{lookup}.by") for column in spec.by]
        return distinct(uses)

    def _id_uses(self) -> list[Use]:
        return [Use(column, False, "inputs.persons.id") for column in self.inputs.persons.id]
