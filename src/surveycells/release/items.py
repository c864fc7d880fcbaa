"""What is estimated: the `items`, `icc` and `differences` sections."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from surveycells.release.conditions import Condition
from surveycells.release.section import Column, OneOrMore, Section

Statistic = Literal["mean", "share", "total", "ratio", "quantile"]
IntervalMethod = Literal["kott", "log"]
PRESENTATION_KEYS = {"label", "unit", "digits"}

_DEFINITIONS = ("mean", "food_codes", "share", "total", "ratio", "quantile")


class Item(Section):
    label: str | None = Field(None, description="Shown in reports. The default is the column's variable label.")
    unit: str | None = Field(None, description="Shown beside the label.")
    digits: int | None = Field(
        None, ge=0, le=10, description="Decimals shown. The default gives a typical estimate three figures."
    )
    mean: Column | None = Field(
        None, description="The mean of this column. An item with no definition names its column."
    )
    food_codes: OneOrMore[Annotated[str, Field(pattern=r"^\w+$")]] | None = Field(
        None, min_length=1, description="The mean amount eaten of the foods whose codes start with these digits."
    )
    share: Condition | None = Field(None, min_length=1, description="The proportion who meet this condition.")
    if_missing: Literal["drop", "decide"] | None = Field(
        None,
        description="For a share of several columns. `drop`, the default, leaves out whoever lacks any of them; "
        "`decide` counts as no whoever fails a test that they have a value for.",
    )
    total: Column | None = Field(None, description="The population total of this column.")
    ratio: tuple[str, str] | None = Field(None, description="The total of one column over that of another.")
    scale: float = Field(1, gt=0, description="Multiplies a ratio.")
    quantile: Column | None = Field(None, description="A quantile of this column.")
    at: float | None = Field(None, gt=0, lt=1, description="Which quantile: 0.5 is the median.")
    interval: IntervalMethod | None = Field(None, description="Overrides `intervals.method` for a mean or ratio.")

    @model_validator(mode="after")
    def _has_one_definition(self) -> Self:
        if len(given := [key for key in _DEFINITIONS if getattr(self, key) is not None]) > 1:
            raise ValueError(f"an item has one definition, not {' and '.join(given)}. Make them separate items")
        if (self.quantile is None) != (self.at is None):
            raise ValueError("give `quantile` and `at` together")
        if self.scale != 1 and self.ratio is None:
            raise ValueError("`scale` goes with `ratio` only")
        if self.if_missing and self.share is None:
            raise ValueError("`if_missing` goes with `share` only")
        if self.interval and self.statistic not in ("mean", "ratio"):
            raise ValueError("`interval` goes with a mean or a ratio only")
        return self

    @property
    def statistic(self) -> Statistic:
        others: tuple[Statistic, ...] = ("share", "total", "ratio", "quantile")
        return next((name for name in others if getattr(self, name) is not None), "mean")

    @property
    def is_derived(self) -> bool:
        """Whether its name stands for each person's value, where no input has a column of that name."""
        return self.food_codes is not None or self.mean is not None

    def numeric_columns(self, name: str) -> list[str]:
        """The columns that the item, called `name`, takes numbers from."""
        if self.share is not None or self.food_codes is not None:
            return []
        return list(self.ratio or [self.total or self.quantile or self.mean or name])


class Icc(Section):
    of: str = Field(description="A dimension with exclusive levels, or an item that is a mean or a share.")
    cluster: OneOrMore[str] = Field(min_length=1, description="`psu`, or the columns that identify a cluster.")
    tables: OneOrMore[str] = Field([], description="Compute it in each cell of these, not in the whole population.")

    @property
    def by_psu(self) -> bool:
        return self.cluster == ["psu"]


CellName = Annotated[OneOrMore[str], Field(min_length=1, max_length=2)]


class Difference(Section):
    cells: tuple[CellName, CellName] | None = Field(
        None, description="First cell minus second. Write `[table, cell]` where tables share a cell's name."
    )
    release: str | None = Field(None, description="This release minus that one, whose sample must be independent.")
    tables: OneOrMore[str] = Field([], description="With `release`: the tables to compare. The default is all.")
    items: OneOrMore[str] = Field(min_length=1, description="The items to compare.")

    @model_validator(mode="after")
    def _compares_one_way(self) -> Self:
        if (self.cells is None) == (self.release is None):
            raise ValueError("give either `cells: [A, B]` or `release: ID`")
        if self.tables and self.cells:
            raise ValueError("`tables` goes with `release` only")
        return self
