"""Items that stand for several, such as `salt` for `salt: Pizza` and `salt: Soups`."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from surveycells.estimation.items import Item
from surveycells.estimation.statistics.base import Family
from surveycells.keys.variables import member_name

FoundLevels = Mapping[str, Mapping[str, list[str]]]  # a dimension or an item -> each level -> its codes
ANY_LEVEL = "*"  # so that the name of its item is a pattern for them all


def families_in(items: Mapping[str, Item]) -> dict[str, Family]:
    return {name: item.statistic for name, item in items.items() if isinstance(item.statistic, Family)}


def with_members(items: Mapping[str, Item], found: FoundLevels) -> dict[str, Item]:
    """A family whose levels are neither stated nor found stays as it is."""
    families, expanded = families_in(items), {}
    for name, item in items.items():
        family = families.get(name)
        stated = family.stated_levels() if family else []
        codes = {level: [level] for level in stated} or found.get(name)
        if not (family and codes):
            expanded[name] = item
            continue
        for level in codes:
            expanded[member_name(name, level)] = item.member(name, level, family.member(name, level, codes))
    return expanded


def likely_levels(families: Iterable[str], keys: Any) -> FoundLevels:
    """In place of those that the data will give: each that the keys of the release file name, and `ANY_LEVEL`."""
    texts, found = list(_texts(keys)), {}
    for family in families:
        start = member_name(family, "")
        named = [text.removeprefix(start) for text in texts if text.startswith(start)]
        found[family] = {level: [level] for level in [*named, ANY_LEVEL] if level}
    return found


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for entry in value.values() if isinstance(value, dict) else value:
            yield from _texts(entry)
