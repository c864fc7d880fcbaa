"""What is to be estimated, for whom: the population, the cells that the tables make, and the items."""

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Discriminator, Field, SerializeAsAny, Tag, model_validator

from surveycells import limits
from surveycells.errors import InputError, Problem, did_you_mean
from surveycells.estimation.families import FoundLevels, families_in, likely_levels, with_members
from surveycells.estimation.items import Item
from surveycells.estimation.modelled import ModelledItem, holding
from surveycells.keys.conditions import Condition, levels_from_codes
from surveycells.keys.design import Design
from surveycells.keys.item_lists import with_items_named
from surveycells.keys.section import MayBeBlank, Section
from surveycells.keys.settings import Intervals
from surveycells.keys.standard import Standard
from surveycells.keys.tables import Table
from surveycells.keys.uses import Use, condition_uses

if TYPE_CHECKING:
    from surveycells.extracts.codebook import AboutPersons

Level = tuple[str, str]  # a dimension, and one of its levels
Levels = dict[str, Condition]
Dimension = Annotated[
    Annotated[Levels, Field(min_length=1), Tag("(levels)")] | Annotated[str, Tag("(column)")],
    Discriminator(lambda value: "(column)" if isinstance(value, str) else "(levels)"),
]


@dataclass(frozen=True)
class Cell:
    table: str
    levels: tuple[Level, ...]

    @property
    def name(self) -> str:
        return " ".join(level for _, level in self.levels)

    @property
    def key(self) -> tuple[str, str]:
        return self.table, self.name


class Tabulation(Section):
    design: SerializeAsAny[Design] = Field(description="The sample design.")
    population: Condition = Field({}, description="The subpopulation to describe. The design keeps all persons.")
    dimensions: dict[str, Dimension] = Field(
        description="Ways to group persons. Each gives a condition for each level, or names a column of levels."
    )
    tables: dict[str, Table] = Field(description="The cells (domains). Each table lists the dimensions it crosses.")
    items: dict[str, MayBeBlank[Item]] = Field(description="The statistics to estimate in each cell.")
    standardize: dict[str, Standard] = Field({}, description="The standard population for each table named.")

    @model_validator(mode="after")
    def _items_know_what_they_name(self) -> Self:
        resolved: dict[str, Item] = {}
        for name, item in self.items.items():
            try:
                resolved[name] = item.after(resolved, self.dimensions)
            except ValueError as error:
                raise ValueError(f"items.{name}: {error}") from None
        self.items.update(resolved)
        return self

    def levels(self, dimension: str) -> Levels:
        """A dimension's levels; none yet for one that names a column, until `with_levels`."""
        levels = self.dimensions[dimension]
        return {} if isinstance(levels, str) else levels

    def with_levels(self, found: FoundLevels) -> Self:
        """With the levels that the data gave to the dimensions that name a column."""
        dimensions = dict(self.dimensions)
        for name, codes in found.items():
            if isinstance(column := dimensions.get(name), str):
                dimensions[name] = levels_from_codes(column, codes)
        return self.model_copy(update={"dimensions": dimensions})

    def with_members(self, found: FoundLevels) -> Self:
        """With each item that stands for several replaced by them, also where items are listed."""
        if not families_in(self.items):
            return self
        items = with_members(self.items, found)
        return with_items_named(self.model_copy(update={"items": items}), items)

    def completed(self, about: "AboutPersons") -> Self:
        """With the levels and the items that the data gave."""
        return self.with_levels(about.levels).with_members(about.item_levels)

    def with_likely_members(self) -> Self:
        """For what must be decided before the data are read."""
        families = families_in(self.items)
        return self.with_members(likely_levels(families, self.model_dump())) if families else self

    def with_modelled(self, modelled: Mapping[str, ModelledItem]) -> Self:
        """For what lists them like items. Nothing can be estimated from the result."""
        modelled = {name: each for name, each in modelled.items() if name not in self.items}
        if not modelled:
            return self
        items = self.items | {name: each.item for name, each in modelled.items()}
        tables = {name: holding(name, table, modelled) for name, table in self.tables.items()}
        return with_items_named(self.model_copy(update={"items": items, "tables": tables}), items)

    def estimated_items(self) -> list[str]:
        return [name for name, item in self.items.items() if not item.statistic.is_modelled]

    def items_of(self, table: str) -> list[str]:
        return self.tables[table].chosen(self.items)

    def tables_by_item(self) -> dict[str, list[str]]:
        holders: dict[str, list[str]] = {item: [] for item in self.items}
        for table in self.tables:
            for item in self.items_of(table):
                holders[item].append(table)
        return holders

    def items_with_powers(self, intervals: Intervals) -> list[str]:
        """Those whose interval needs the sums of higher powers."""
        return [name for name, item in self.items.items() if item.statistic.needs_powers(intervals)]

    def crossed(self, dimensions: Sequence[str]) -> Iterator[tuple[Level, ...]]:
        """Every combination of their levels, with the last dimension changing fastest."""
        _require_few_cells(self.cell_count(dimensions))
        return itertools.product(*([(name, level) for level in self.levels(name)] for name in dimensions))

    def cells(self) -> list[Cell]:
        """In the order of the report."""
        _require_few_cells(sum(self.cell_counts().values()))
        return [Cell(name, levels) for name, table in self.tables.items() for levels in self.crossed(table.dimensions)]

    def cell_count(self, dimensions: Sequence[str]) -> int:
        return math.prod(len(self.levels(name)) or 1 for name in dimensions)

    def cell_counts(self) -> dict[str, int]:
        return {name: self.cell_count(table.dimensions) for name, table in self.tables.items()}

    def estimate_count(self) -> int:
        return sum(count * len(self.items_of(table)) for table, count in self.cell_counts().items())

    def conditions(self) -> Iterator[tuple[str, Condition]]:
        """Those of the population, the levels and the items, each with its key in the release file."""
        yield "population", self.population
        for name in self.dimensions:
            for level, condition in self.levels(name).items():
                yield f"dimensions.{name}.{level}", condition
        for name, item in self.items.items():
            yield from item.conditions(f"items.{name}").items()

    def uses(self) -> Iterator[Use]:
        """By the dimensions and the items."""
        for name, dimension in self.dimensions.items():
            yield from dimension_uses(dimension, f"dimensions.{name}")
        for name, item in self.items.items():
            for condition in item.conditions(f"items.{name}").values():
                yield from condition_uses(condition, f"items.{name}")
            for column in item.statistic.columns(name):
                yield Use(column, True, f"items.{name}", "amount")
            if of_levels := item.statistic.column_of_levels():
                yield Use(of_levels, False, f"items.{name}")


def _require_few_cells(count: int) -> None:
    """Whoever asks for them: the data may give the levels, and `check` goes on past the faults of a release file."""
    if count > limits.CELLS:
        raise InputError(
            f"tables: {count:,} cells are past the limit of {limits.CELLS:,} cells. Cross fewer dimensions or levels."
        )


def dimension_uses(dimension: Levels | str, by: str) -> Iterator[Use]:
    if isinstance(dimension, str):
        yield Use(dimension, False, by)
    else:
        for condition in dimension.values():
            yield from condition_uses(condition, by)


def find_cell(tabulation: Tabulation, cells: Sequence[Cell], name: Sequence[str], items: Collection[str]) -> int:
    """The position of the cell that `[cell]` or `[table, cell]` names, in a table that has the items."""
    named = [position for position, cell in enumerate(cells) if cell.key[-len(name) :] == tuple(name)]
    if not named:
        hint = did_you_mean(name[-1], (cell.name for cell in cells))
        raise InputError(Problem(f"there is no cell '{': '.join(name)}'.{hint}", "unknown-name", unknown=name[-1]))
    wanted = set(items) & set(tabulation.items)
    found = [position for position in named if wanted <= set(tabulation.items_of(cells[position].table))]
    if not found:
        table = cells[named[0]].table
        item = min(wanted - set(tabulation.items_of(table)))
        raise InputError(f"the table {table}, of the cell '{name[-1]}', lacks the item '{item}'. Add it there.")
    meanings = {(cells[position].levels, repr(tabulation.standardize.get(cells[position].table))) for position in found}
    if len(meanings) > 1:
        raise InputError(f"several tables have a cell '{name[-1]}'. Write [{cells[found[0]].table}, {name[-1]}].")
    return found[0]
