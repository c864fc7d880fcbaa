"""The `trends` section."""

from typing import Annotated

from pydantic import Field

from surveycells.estimation.across import Across
from surveycells.keys.item_lists import ListsItems
from surveycells.keys.section import OneOrMore, Section

LINEAR, QUADRATIC = "linear", "quadratic"
_WITH_SCORES = ListsItems(suits=lambda trend, item: not item.statistic.cannot_be_combined)


class Trend(Across):
    across: str | None = Field(
        None, description="A dimension, whose levels are put at 1, 2, 3 and so on. Without it, a pool's releases."
    )
    items: Annotated[OneOrMore[str], _WITH_SCORES] = Field(
        min_length=1, description="The items to follow; `*` is any text."
    )
    tables: OneOrMore[str] = Field(min_length=1, description="The tables in whose cells to follow them.")
    degree: int = Field(1, ge=1, le=2, description="With 2, there is a quadratic term as well as the linear one.")

    @property
    def terms(self) -> tuple[str, ...]:
        return (LINEAR, QUADRATIC)[: self.degree]


Keys = dict[str, Trend]


class TrendsSection(Section):
    trends: Keys = Field({}, description="Trends across a dimension's levels or over a pool's releases, by name.")
