"""An entry of `tables`: the dimensions that it crosses, and its items."""

import re
from collections.abc import Collection, Iterable
from typing import Any

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from surveycells.keys.section import OneOrMore, Section


def matching(pattern: str, names: Collection[str]) -> list[str]:
    """A name as it stands; failing that, with `*` for any text."""
    if pattern in names or "*" not in pattern:
        return [pattern] if pattern in names else []
    return [*filter(re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern))), re.DOTALL).fullmatch, names)]


class Table(Section):
    dimensions: OneOrMore[str] = Field(min_length=1, description="Those that it crosses. A bare list means the same.")
    items: OneOrMore[str] | None = Field(None, min_length=1, description="Its items, if not all; `*` is any text.")
    without: OneOrMore[str] = Field([], description="Items that it leaves out, written in the same way.")

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        return {"dimensions": value} if isinstance(value, list | tuple | str) else value

    @model_serializer(mode="wrap")
    def _as_typed(self, dump: SerializerFunctionWrapHandler) -> Any:
        return dump(self) if self.items or self.without else self.dimensions

    def chosen(self, items: Collection[str]) -> list[str]:
        """In the order of `items`."""

        def named(patterns: Iterable[str]) -> set[str]:
            return {name for pattern in patterns for name in matching(pattern, items)}

        taken = (named(self.items) if self.items else set(items)) - named(self.without)
        return [name for name in items if name in taken]
