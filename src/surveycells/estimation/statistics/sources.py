"""Each category's part of an amount, such as the foods that sodium comes from. It stands for a `part` a category."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from pydantic import Discriminator, Field, Tag

from surveycells import limits
from surveycells.estimation.statistics.base import Family, WithIntervalKey
from surveycells.estimation.statistics.part import Part
from surveycells.keys.conditions import Condition
from surveycells.keys.section import Column
from surveycells.keys.variables import Categories, RowAmount, member_name, whole_name

_By = Annotated[
    Annotated[dict[str, Condition], Field(min_length=1, max_length=limits.CATEGORIES), Tag("(levels)")]
    | Annotated[Column, Tag("(column)")],
    Discriminator(lambda value: "(levels)" if isinstance(value, dict) else "(column)"),
]


class Sources(Family, WithIntervalKey):
    sources: RowAmount = Field(
        description="Each category's part of the sum over all rows of this column, or of `{formula: ...}`."
    )
    source: str = Field(alias="from", description="For `sources`: an input with many rows a person.")
    by: _By = Field(description="For `sources`: a column of that input, or level to condition on its rows.")
    where: Condition = Field({}, description="For `sources`: only rows that meet this condition count.")

    name = "sources"
    in_percent = True

    @classmethod
    def noun(cls) -> str:
        return "set of food sources"

    def formulas(self) -> list[str]:
        return [] if isinstance(self.sources, str) else [self.sources.formula]

    def categories(self) -> Categories:
        return Categories(source=self.source, amount=self.sources, by=self.by, where=self.where)

    def stated_levels(self) -> list[str]:
        return [] if isinstance(self.by, str) else list(self.by)

    def member(self, item: str, level: str, codes: Mapping[str, list[str]]) -> Part:
        return Part(part=member_name(item, level), of=whole_name(item), interval=self.interval)
