"""The tests that an entry of `tests` stands for: its sets of groups, and its items."""

from dataclasses import dataclass

from surveycells.analyses.tests.keys import GroupTest
from surveycells.estimation.across import Series, series_of
from surveycells.estimation.tabulation import Tabulation


@dataclass(frozen=True)
class Tested:
    name: str
    items: list[str]  # the item itself, or the shares of a categorical one
    is_categorical: bool = False


def series_in(test: GroupTest, tabulation: Tabulation) -> list[Series]:
    return [series for table in test.tables for series in series_of(test, tabulation, table)]


def items_tested(test: GroupTest, tabulation: Tabulation) -> list[Tested]:
    """A family of shares is one categorical item, if all of it is listed. Otherwise each item is tested by itself."""
    families: dict[str, list[str]] = {}
    for name, item in tabulation.items.items():
        if item.member_of and item.statistic.of_indicators:
            families.setdefault(item.member_of[0], []).append(name)
    whole: dict[str, Tested] = {}
    for family, members in families.items():
        if set(members) <= set(test.items):
            whole |= dict.fromkeys(members, Tested(family, members, is_categorical=True))
    found = [whole.get(name, Tested(name, [name])) for name in test.items]
    return list({each.name: each for each in found}.values())
