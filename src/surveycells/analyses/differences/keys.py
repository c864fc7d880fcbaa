"""The `differences` section."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from surveycells.keys.item_lists import ListsItems
from surveycells.keys.section import OneOrMore, Section

CellName = Annotated[OneOrMore[str], Field(min_length=1, max_length=2)]
_COMPARABLE = ListsItems(suits=lambda difference, item: not (difference.cells and item.statistic.cannot_be_combined))


class Difference(Section):
    cells: tuple[CellName, CellName] | None = Field(
        None, description="First cell minus second. Write `[table, cell]` where tables share a cell's name."
    )
    release: str | None = Field(None, description="This release minus that one, whose sample must be independent.")
    tables: OneOrMore[str] = Field([], description="With `release`: the tables to compare. The default is all.")
    items: Annotated[OneOrMore[str], _COMPARABLE] = Field(
        min_length=1, description="The items to compare; `*` is any text."
    )

    @model_validator(mode="after")
    def _compares_one_way(self) -> Self:
        if (self.cells is None) == (self.release is None):
            raise ValueError("give either `cells: [A, B]` or `release: ID`")
        if self.tables and self.cells:
            raise ValueError("`tables` goes with `release` only")
        return self


Keys = dict[str, Difference]


class DifferencesSection(Section):
    differences: Keys = Field({}, description="Differences between cells or releases, by name.")
