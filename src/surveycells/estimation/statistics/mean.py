"""The mean of a column, or of the amount eaten of a food group."""

from typing import Annotated

from pydantic import Field

from surveycells.estimation.statistics.base import WithIntervalKey
from surveycells.estimation.statistics.forms import Average
from surveycells.keys.section import Column, OneOrMore


class Mean(Average, WithIntervalKey):
    mean: Column | None = Field(
        None, description="The mean of this column. An item with no definition names its column."
    )
    food_codes: OneOrMore[Annotated[str, Field(pattern=r"^\w+$")]] | None = Field(
        None, min_length=1, description="The mean amount eaten of the foods whose codes start with these digits."
    )

    name = "mean"
    other_definitions = ("food_codes",)
    of_amounts = True
    heading = "Mean"
    chapter = "Means"

    def columns(self, item: str) -> list[str]:
        return [] if self.food_codes else [self.mean or item]

    def food_prefixes(self) -> list[str]:
        return self.food_codes or []

    def source_column(self, item: str) -> str | None:
        return None if self.food_codes else self.mean or item
