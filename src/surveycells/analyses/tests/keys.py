"""The `tests` section."""

from typing import Annotated

from pydantic import Field

from surveycells.estimation.across import Across
from surveycells.keys.item_lists import ListsItems
from surveycells.keys.section import Code, OneOrMore, Section

_COMPARABLE = ListsItems(suits=lambda test, item: not item.statistic.cannot_be_combined)


class GroupTest(Across):
    across: str = Field(description="The dimension whose levels are the groups.")
    tables: OneOrMore[str] = Field(
        min_length=1, description="Tables that cross it. Each combination of their other dimensions has its own test."
    )
    items: Annotated[OneOrMore[str], _COMPARABLE] = Field(
        min_length=1, description="The items to test; `*` is any text."
    )
    levels: OneOrMore[Code] = Field(
        [], description="The levels to compare, which must not overlap. The default is all."
    )


Keys = dict[str, GroupTest]


class GroupTestsSection(Section):
    tests: Keys = Field({}, description="Tests that an item is the same in several groups, by name.")
