"""The mean of a column, or of the amount eaten of a food group."""

from typing import Annotated

from pydantic import Field

from surveycells.estimation.statistics.base import WithIntervalKey
from surveycells.estimation.statistics.forms import Average
from surveycells.keys.inputs import FoodsInput
from surveycells.keys.section import Column, OneOrMore
from surveycells.keys.variables import Variable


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

    def variable(self, foods: FoodsInput | None) -> Variable | None:
        if not self.food_codes:
            return None
        if not (foods and foods.code and foods.amount):
            return Variable.model_construct(source="foods")  # with nothing to sum, which is reported as a fault
        return Variable.model_validate(
            {"from": "foods", "sum": foods.amount, "where": {foods.code: {"starts": self.food_codes}}}
        )

    def source_column(self, item: str) -> str | None:
        return None if self.food_codes else self.mean or item
