"""The `usual_intake` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.codes import column_key
from surveycells.keys.section import Column, OneOrMore, Section
from surveycells.limits import MODELS

FEWER = "Move a dimension from `fit_by` to `covariates`."
Limit = Annotated[
    Annotated[float, Tag("(number)")] | Annotated[Column, Tag("(column)")], Field(union_mode="left_to_right")
]


class UsualIntake(Section):
    days: list[Column] = Field(min_length=2, description="The amount on each day of recall. A person needs the first.")
    weekend: list[Column] = Field([], description="For each day, a column that is 1 on Friday to Sunday, and else 0.")
    fit_by: OneOrMore[str] = Field([], description="Dimensions: each of their cells gets a model of its own.")
    covariates: OneOrMore[str] = Field([], description="Dimensions whose levels do not overlap, and shift the amount.")
    model: Literal["amount-only", "two-part"] = Field(
        "amount-only", description="`two-part` is for a food that is eaten only now and then."
    )
    correlated: bool | None = Field(
        None, description="Whether its two parts, how often and how much, may be correlated. The default is true."
    )
    plus: Column | None = Field(None, description="Each person's daily amount from supplements, added after the model.")
    per: list[Column] = Field([], description="For each day, the denominator of a ratio of two usual intakes.")
    scale: float | None = Field(None, gt=0, description="Multiplies that ratio, before any limit. The default is 1.")
    tables: OneOrMore[str] = Field([], description="Those whose cells get figures. The default is all.")
    percentiles: OneOrMore[Annotated[float, Field(ge=1, le=99)]] = Field(
        [5, 25, 50, 75, 95], description="From 1 to 99. The default is 5, 25, 50, 75 and 95."
    )
    below: dict[str, Limit] = Field(
        {}, description="Label to a limit, a number or a column: the share who are below it."
    )
    above: dict[str, Limit] = Field({}, description="Likewise, the share who are above it.")
    label: str | None = Field(None, description="Shown in reports. The default is its name.")
    unit: str | None = Field(None, description="Shown beside the label.")
    digits: int | None = Field(None, ge=0, le=10, description="Decimals of an amount. The default gives three figures.")
    source: str | None = Field(None, description="Where the limits were published; printed under the table.")

    presentation = ("label", "unit", "digits", "source")

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.weekend and len(self.weekend) != len(self.days):
            raise ValueError(f"`weekend` needs a column for each of the {len(self.days)} `days`")
        for key, names in (("days", self.days), ("weekend", self.weekend)):
            if len(set(map(column_key, names))) < len(names):
                raise ValueError(f"`{key}` names a column twice. Give each day its own")
        if self.plus and column_key(self.plus) in map(column_key, self.days):
            raise ValueError(f"{self.plus} is in both `days` and `plus`. Give `plus` the amount from supplements alone")
        if len(dimensions := [*self.fit_by, *self.covariates]) > len(set(dimensions)):
            raise ValueError("a dimension is twice in `fit_by` and `covariates`. Remove one")
        if any(isinstance(limit, float) and limit <= 0 for _, limit in self.limits.values()):
            raise ValueError("a limit must be above zero")
        return self

    @model_validator(mode="after")
    def _ratio_is_coherent(self) -> Self:
        if self.scale is not None and not self.per:
            raise ValueError("`scale` is only for a ratio. Add `per`, or multiply each of `days` in a variable")
        if self.per and len(self.per) != len(self.days):
            raise ValueError(f"`per` needs a column for each of the {len(self.days)} `days`, in their order")
        if len(set(map(column_key, self.per))) < len(self.per):
            raise ValueError(
                "`per` names a column twice. Give each day its own. To divide by something fixed, such as body "
                "weight, remove `per` and divide each of `days` in a variable"
            )
        if both := [name for name in self.per if column_key(name) in map(column_key, self.days)]:
            raise ValueError(f"{both[0]} is in both `days` and `per`. Give `per` the denominator of each day")
        if self.per and self.plus:
            raise ValueError("a supplement cannot be added to a ratio. Remove `plus` or `per`")
        return self

    @model_validator(mode="after")
    def _parts_are_coherent(self) -> Self:
        if self.correlated is not None and self.model != "two-part":
            raise ValueError("`correlated` is only for `model: two-part`. Add that, or remove it")
        if self.per and self.model == "two-part":
            raise ValueError("a ratio is only of what nearly everyone takes daily. Remove `per` or `model: two-part`")
        return self

    @property
    def kind(self) -> str:
        return "ratio" if self.per else self.model

    @property
    def limits(self) -> dict[str, tuple[bool, float | str]]:
        """By the name of the statistic: whether it is the share below, and the limit."""
        sides = (("below", self.below), ("above", self.above))
        return {f"{side} {label}": (side == "below", limit) for side, each in sides for label, limit in each.items()}

    @property
    def columns(self) -> list[str]:
        limits = [limit for _, limit in self.limits.values() if isinstance(limit, str)]
        return [*self.days, *self.per, *self.weekend, *filter(None, [self.plus]), *limits]

    @property
    def first_day_columns(self) -> list[str]:
        """A person is in the model who has all of these."""
        return [self.days[0], *self.per[:1], *filter(None, [self.plus])]

    @property
    def statistics(self) -> list[str]:
        return ["mean", *(f"p{each:g}" for each in dict.fromkeys(self.percentiles)), *self.limits]

    def size_fault(self, tabulation: Tabulation) -> str | None:
        count = tabulation.cell_count([name for name in self.fit_by if name in tabulation.dimensions])
        return f"{count:,} models are past the limit of {MODELS:,}. {FEWER}" if count > MODELS else None

    def tables_in(self, tabulation: Tabulation) -> list[str]:
        return self.tables or list(tabulation.tables)


Keys = dict[str, UsualIntake]


class UsualIntakeSection(Section):
    usual_intake: Keys = Field({}, description="Distributions of usual intake, by name.")
