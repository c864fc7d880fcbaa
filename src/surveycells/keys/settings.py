"""The smaller sections: thresholds, the report's appearance, the simulation's seed and the archive."""

from typing import Literal

from pydantic import Field

from surveycells.keys.item_lists import ItemList
from surveycells.keys.sampled_units import Units
from surveycells.keys.section import OneOrMore, Section

IntervalMethod = Literal["kott", "t", "log", "skew"]


class Reliability(Section):
    vif: float = Field(1, gt=0, description="The survey's average design effect, USDA's variance inflation factor.")
    min_n: float = Field(30, ge=0, description="Flag an estimate whose n is below `min_n` × `vif`.")
    max_rse: float = Field(0.3, gt=0, description="Flag an estimate whose SE over its size exceeds this fraction.")
    percentages: Literal["nchs", "usda"] = Field("nchs", description="Whose rule flags shares and parts.")

    @property
    def least_n(self) -> float:
        return self.min_n * self.vif


class Intervals(Section):
    level: float = Field(0.95, gt=0, lt=1, description="Confidence level.")
    method: IntervalMethod = Field(
        "kott",
        description="For means, ratios and parts. `t` is the plain one on the design's df; `log` stays above zero; "
        "`skew`, for means, allows for a long right tail.",
    )


class Findings(Section):
    max_bias: float = Field(0.05, gt=0, lt=1, description="The largest acceptable absolute bias, as a fraction.")
    min_df: float = Field(18, gt=0, description="The effective df from which a variance counts as stable.")


class Reference(Section):
    file: str = Field(description="A CSV file of printed figures, under `config/reference/`.")
    source: str | None = Field(None, description="Where they were printed.")

    @classmethod
    def _from_shorthand(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str) else value


class Report(Section):
    agency: str | None = Field(None, description="The publisher's name.")
    source: str | None = Field(None, description="The data source, printed under the tables.")
    notes: OneOrMore[str] = Field([], description="Paragraphs of plain text, printed after the findings.")
    logo: str | None = Field(None, pattern=r"(?i)\.(png|jpe?g|svg)$", description="An image, relative to `config/`.")
    stylesheet: str | None = Field(None, description="A CSS file, relative to `config/`, applied after ours.")
    fonts: OneOrMore[str] = Field([], description="Font files for the PDF, relative to `config/`.")
    paper: Literal["letter", "a4"] = Field("letter", description="Page size of the PDF.")
    headline: ItemList = Field([], description="The headline items; `*` is any text. The default is the first six.")
    cell: OneOrMore[str] | None = Field(
        None,
        min_length=1,
        max_length=2,
        description="The cell of the first page's figures. Write `[table, cell]` where tables share a cell's name.",
    )
    chapters: OneOrMore[str] | None = Field(None, description="The chapters that appear. The default is all.")
    print: Literal["headline", "all", "none"] | None = Field(
        None,
        description="Which items get a lettered table, where `printed` leaves them out. "
        "The default is `none` with `printed`, and `headline` without.",
    )
    units: Units = Field(
        default_factory=lambda: Units(singular="person", plural="persons"),
        description="What those in the sample are called: a plural, or `[singular, plural]`. The default is persons.",
    )

    @classmethod
    def _from_shorthand(cls, value: object) -> object:
        if isinstance(value, dict) and isinstance(value.get("paper"), str):
            return {**value, "paper": value["paper"].lower()}
        return value


class Seeded(Section):
    """What every analysis that has a part in `simulation` finds there."""

    seed: int = Field(1, ge=0, description="Seed of the simulated values.")


class Archive(Section):
    inputs: bool = Field(False, description="Also archive the raw inputs and corrections, which are person-level.")
