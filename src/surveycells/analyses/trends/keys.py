"""The `trends` section."""

from typing import Annotated

from pydantic import Field

from surveycells.keys.item_lists import ListsItems
from surveycells.keys.section import OneOrMore, Section

_WITH_SCORES = ListsItems(suits=lambda trend, item: not item.statistic.cannot_be_combined)


class Trend(Section):
    items: Annotated[OneOrMore[str], _WITH_SCORES] = Field(
        min_length=1, description="The items to follow over the pool's releases; `*` is any text."
    )
    tables: OneOrMore[str] = Field(min_length=1, description="The tables in whose cells to follow them.")


Keys = dict[str, Trend]


class TrendsSection(Section):
    trends: Keys = Field({}, description="In a pool: linear changes over its releases, by name.")
