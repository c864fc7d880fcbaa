"""An entry of `tables`: the dimensions that it crosses, and its items."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from surveycells.keys.section import OneOrMore, Section

CellName = Annotated[OneOrMore[str], Field(min_length=1, max_length=2)]  # [cell], or [table, cell]


def matching(pattern: str, items: Mapping[str, Any]) -> list[str]:
    """An item's name as it stands; failing that, with `*` for any text. The name of a family means all its items.

    A pattern takes the figures of a model only if it starts with their family's name.
    """
    if pattern in items:
        return [pattern]
    families = {name: item.member_of[0] for name, item in items.items() if item.member_of}
    if "*" not in pattern:
        named = [name for name, family in families.items() if family == pattern]
        return [name for name in named if not items[name].statistic.is_modelled] or named
    first, *between, last = pattern.split("*")
    between = [part for part in between if part]
    return [
        name
        for name in items
        if (not items[name].statistic.is_modelled or first.startswith(f"{families[name]}:"))
        if any(_has_parts(each, first, between, last) for each in (name, families.get(name, name)))
    ]


def _has_parts(name: str, first: str, between: list[str], last: str) -> bool:
    """Takes each part at its earliest place. A regular expression would try every place, for every star."""
    start, end = len(first), len(name) - len(last)
    if start > end or not name.startswith(first) or not name.endswith(last):
        return False
    for part in between:
        found = name.find(part, start, end)
        if found < 0:
            return False
        start = found + len(part)
    return True


class Table(Section):
    dimensions: OneOrMore[str] = Field(
        min_length=1, description="The dimensions that it crosses. A bare list means the same."
    )
    items: OneOrMore[str] | None = Field(None, min_length=1, description="Its items, if not all; `*` is any text.")
    without: OneOrMore[str] = Field([], description="Items that it leaves out, written in the same way.")

    typed_as = ("array", "string")

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        return {"dimensions": value} if isinstance(value, list | tuple | str) else value

    @model_serializer(mode="wrap")
    def _as_typed(self, dump: SerializerFunctionWrapHandler) -> Any:
        return dump(self) if self.items or self.without else self.dimensions

    def chosen(self, items: Mapping[str, Any]) -> list[str]:
        """In the order of `items`."""

        def named(patterns: Iterable[str]) -> set[str]:
            return {name for pattern in patterns for name in matching(pattern, items)}

        taken = (named(self.items) if self.items else set(items)) - named(self.without)
        return [name for name in items if name in taken]
