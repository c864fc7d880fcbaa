"""The columns that a part of a release file names, and what it needs of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from surveycells.errors import Location
from surveycells.keys.codes import column_key
from surveycells.keys.conditions import Condition, tests_of
from surveycells.keys.design import Design
from surveycells.keys.variables import Categories, Variable, columns_of


@dataclass(frozen=True)
class Use:
    column: str
    numeric: bool
    by: str  # the key of the release file that asks for it
    # An "amount" goes into a figure as it stands. A "unit" labels clusters of persons, so everybody needs one.
    role: Literal["", "amount", "design", "unit"] = ""

    @property
    def at(self) -> Location:
        """The section and the entry."""
        return tuple(self.by.split(".", 1))

    @property
    def chooses_values(self) -> bool:
        """Whether it is of a condition or an amount, and so may mean an item or single out persons."""
        return self.role not in ("design", "unit")


def condition_uses(condition: Condition, by: str) -> Iterator[Use]:
    for column, test in tests_of(condition):
        yield Use(column, test.is_range, by)


def variable_uses(name: str, variable: Variable) -> Iterator[Use]:
    """Of columns that have one value a person."""
    for column in variable.formula_names:
        yield Use(column, not variable.renames, f"variables.{name}")
    for _, condition in variable.conditions(name):
        yield from condition_uses(condition, f"variables.{name}")


def record_uses(variable: Variable, by: str) -> Iterator[Use]:
    """Of the columns of the input with many rows a person that the variable is made from."""
    yield from condition_uses(variable.where, by)
    if variable.sum:
        yield from (Use(column, True, by) for column in columns_of(variable.sum))
    if variable.distinct:
        yield Use(variable.distinct, False, by)


def category_uses(categories: Categories, by: str) -> Iterator[Use]:
    yield from (Use(column, True, by) for column in columns_of(categories.amount))
    yield from condition_uses(categories.where, by)
    if isinstance(categories.by, str):
        yield Use(categories.by, False, by)
    else:
        for condition in categories.by.values():
            yield from condition_uses(condition, by)


def design_uses(design: Design) -> Iterator[Use]:
    for key in ("stratum", "psu", "weight", "fpc"):
        if column := getattr(design, key):
            yield Use(column, key in ("weight", "fpc"), f"design.{key}", "design")
    for column in design.stratifiers:
        yield Use(column, False, "design.stratifiers", "design")
    if design.replicates:
        for column in design.replicates.names:
            yield Use(column, True, "design.replicates", "design")


def distinct(uses: Iterable[Use]) -> list[Use]:
    """One use a column, under its first spelling; numeric if any use is."""
    first: dict[str, Use] = {}
    for use in uses:
        earlier = first.setdefault(column_key(use.column), use)
        if use.numeric and not earlier.numeric:
            first[column_key(use.column)] = replace(use, column=earlier.column)
    return list(first.values())
