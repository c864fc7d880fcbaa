"""The `differences` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from surveycells.estimation.across import Across
from surveycells.keys.item_lists import ListsItems
from surveycells.keys.section import Code, OneOrMore, Section
from surveycells.keys.tables import CellName

_COMPARABLE = ListsItems(
    suits=lambda difference, item: bool(difference.release) or not item.statistic.cannot_be_combined
)


class Difference(Across):
    cells: tuple[CellName, CellName] | None = Field(
        None, description="First cell minus second. Write `[table, cell]` where tables share a cell's name."
    )
    release: str | None = Field(None, description="This release minus that one, whose sample must be independent.")
    across: str | None = Field(None, description="A dimension: each later level of it minus each earlier one.")
    tables: OneOrMore[str] = Field(
        [], description="The tables to compare. `across` needs them; with `release`, the default is all."
    )
    against: Code | None = Field(None, description="With `across`: each other level minus this one.")
    adjust: Literal["holm"] | None = Field(
        None, description="With `across`: adjusts the p-values for the number of pairs, in `p_adjusted`."
    )
    items: Annotated[OneOrMore[str], _COMPARABLE] = Field(
        min_length=1, description="The items to compare; `*` is any text."
    )

    @model_validator(mode="after")
    def _compares_one_way(self) -> Self:
        if sum(way is not None for way in (self.cells, self.release, self.across)) != 1:
            raise ValueError("give either `cells: [A, B]` or `release: ID` or `across: DIMENSION`")
        if self.tables and self.cells:
            raise ValueError("`tables` goes with `release` or `across` only")
        for key in ("levels", "against", "adjust"):
            if getattr(self, key) and self.across is None:
                raise ValueError(f"`{key}` goes with `across` only")
        return self

    def with_reference(self) -> Self:
        """With `against` among its `levels`, where it need not be typed."""
        if self.against is None or not self.levels or self.against in self.levels:
            return self
        return self.model_copy(update={"levels": [*self.levels, self.against]})


Keys = dict[str, Difference]


class DifferencesSection(Section):
    differences: Keys = Field({}, description="Differences between cells or releases, by name.")
