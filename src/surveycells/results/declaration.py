"""A result table's one declaration, for withholding, the exports, the workbook, `diff`, `reproduce` and `analyse`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Record = dict[str, Any]  # a row, by column
EACH_RELEASE = "*"


class Column(NamedTuple):
    kind: Literal["str", "Int32", "float64", "bool"]
    meaning: str
    is_factor: bool = False  # in R
    pattern: str = ""  # its number format in the workbook
    extra_digits: int | None = None  # for a figure in an item's unit: how many more decimals than the item's it shows


def text(meaning: str) -> Column:
    return Column("str", meaning)


def name(meaning: str) -> Column:
    """Text that takes few values."""
    return Column("str", meaning, is_factor=True)


def count(meaning: str) -> Column:
    return Column("Int32", meaning, pattern="#,##0")


def number(meaning: str, pattern: str = "0.0000", extra_digits: int | None = None) -> Column:
    return Column("float64", meaning, pattern=pattern, extra_digits=extra_digits)


class Group(NamedTuple):
    """Persons, as a row names them. With no `cell`, they are the whole population."""

    table: str | None = None
    cell: str | None = None
    dimensions: tuple[str, ...] = ()  # in place of `table`: those whose levels make up the cell's name
    within: tuple[str, ...] = ()  # dimensions, in one of whose levels they must be too
    release: str | None = None  # of a pool; EACH_RELEASE for a figure that is made from each one's own
    across: str | None = None  # a dimension of `table`: each cell whose levels of the other dimensions make up `cell`
    levels: tuple[str, ...] = ()  # those of `across`, if not all


class Subject(NamedTuple):
    """The persons and the values that a figure describes."""

    group: Group
    item: str | None = None
    column: str | None = None  # in place of `item`: the mean of this column
    is_estimate: bool = True  # whether the figure is, or gives away, the estimate. If not, only `unpublished` applies


class JointFigure(NamedTuple):
    """A figure that is made from several rows. Where one of them loses it, all do."""

    column: str
    rows_alike_in: tuple[str, ...]


@dataclass(frozen=True)
class WithheldWith:
    """A row goes if any of its subjects is unpublished. It loses its `figures` if one is hidden or suppressed."""

    subjects: Callable[[Record, Any], Iterable[Subject]]  # from a row, and the keys of the table's analysis
    figures: tuple[str, ...] | None  # None if the whole row goes then too
    joint: JointFigure | None = None


@dataclass(frozen=True)
class NeverWithheld:
    reason: str  # why the table can give away no estimate


@dataclass(frozen=True, eq=False)
class ResultTable:
    name: str
    title: str
    columns: Mapping[str, Column]
    key: tuple[str, ...]  # the columns that identify a row
    withholding: WithheldWith | NeverWithheld
    sheet: str | None = None  # in the workbook. A table that has one is also listed in a correction notice
    figure: tuple[str, str] | None = None  # the columns of a row's main figure, and of its SE
    formatted_by: tuple[str, ...] = ()  # the columns that say in which item's unit and digits a row is shown
    always_exported: bool = True  # even where the release does not use it, and it is empty
    compared_from_format: int | None = 1  # the first archive format whose figures must reproduce; None for no figures
    upgraded: Callable[[Any], Any] | None = None  # gives an earlier version's DataFrame the key columns that it lacks

    def __post_init__(self) -> None:
        if not isinstance(self.withholding, WithheldWith | NeverWithheld):
            raise TypeError(f"the result table '{self.name}' must say how it is withheld")
        named = [*self.key, *(self.figure or ()), *self.formatted_by]
        if isinstance(self.withholding, WithheldWith):
            named += self.withholding.figures or ()
        if unknown := [column for column in named if column not in self.columns]:
            raise TypeError(f"the result table '{self.name}' has no column '{unknown[0]}'")
