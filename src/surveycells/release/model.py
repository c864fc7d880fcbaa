"""The release file as a whole. These models are the one source of its keys, defaults and reference page."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, TypeAdapter

from surveycells.analyses.usual_intake.keys import UsualIntake
from surveycells.estimation.items import PRESENTATION_KEYS, Difference, Icc, Item
from surveycells.keys.conditions import Condition
from surveycells.keys.design import Design
from surveycells.keys.inputs import Input, Inputs, Synthetic
from surveycells.keys.printed import Printed
from surveycells.keys.section import Column, Date, MayBeBlank, OneOrMore, Section
from surveycells.keys.settings import Archive, Findings, Intervals, Reference, Reliability, Report, Simulation
from surveycells.keys.tables import Table
from surveycells.keys.variables import Variable
from surveycells.pools.keys import Pool, Standard, Trend

_DEFAULT_HEADLINE = 6
_NOT_PRINTED = ("icc", "differences", "trends", "usual_intake", "simulation", "archive", "revision_note")

Levels = dict[str, Condition]
Dimension = Annotated[
    Annotated[Levels, Field(min_length=1), Tag("(levels)")] | Annotated[str, Tag("(column)")],
    Discriminator(lambda value: "(column)" if isinstance(value, str) else "(levels)"),
]

References = Annotated[
    list[Reference], BeforeValidator(lambda given: given if isinstance(given, list) else [given] * bool(given))
]


class Release(Section):
    title: str = Field(min_length=1, description="The report's title.")
    date: Date = Field(description="The release date. No output depends on the clock.")
    revision: int = Field(1, ge=1, description="Raise it to publish a correction.")
    revision_note: str | None = Field(None, description="Why this revision exists, for the correction notice.")
    strict: bool = Field(False, description="Make every doubt an error.")
    accept: dict[str, OneOrMore[str]] = Field({}, description="Doubts that are meant, as their warnings name them.")
    synthetic: Synthetic | None = Field(None, description="Generate the inputs, and mark every output as synthetic.")
    pool: Pool | None = Field(
        None, description="Pool other releases, in place of `inputs`, `corrections` and `design`."
    )
    inputs: Inputs = Field(description="The raw extracts.")
    corrections: str | None = Field(None, description="A corrections file, relative to `data_dir`.")
    variables: dict[Column, Variable] = Field({}, description="Values of each person that are made from the inputs.")
    design: Design = Field(description="The sample design.")
    population: Condition = Field({}, description="Narrows every cell, never the design.")
    dimensions: dict[str, Dimension] = Field(
        description="Dimension to level to condition; or to a column, for a level for each of its values."
    )
    tables: dict[str, Table] = Field(
        min_length=1, description="Table to the dimensions that it crosses, and its items."
    )
    unpublished: dict[str, OneOrMore[str]] = Field(
        {}, description="Dimension to levels whose cells keep their diagnostics but show no estimate."
    )
    items: dict[str, MayBeBlank[Item]] = Field(min_length=1, description="What is estimated.")
    standardize: dict[str, Standard] = Field({}, description="Table to the standard population of its estimates.")
    icc: dict[str, Icc] = Field({}, description="Intracluster correlations, by name.")
    differences: dict[str, Difference] = Field({}, description="Differences between cells or releases, by name.")
    trends: dict[str, Trend] = Field({}, description="In a pool: linear changes over its releases, by name.")
    usual_intake: dict[str, UsualIntake] = Field({}, description="Distributions of usual intake, by name.")
    reliability: Reliability = Field(default_factory=Reliability, description="USDA's reliability flag.")
    intervals: Intervals = Field(default_factory=Intervals, description="Confidence intervals.")
    findings: Findings = Field(default_factory=Findings, description="Thresholds of the report's first page.")
    reference: References = Field(
        [], description="Published tables to set beside the computed figures: one, or a list."
    )
    report: Report = Field(default_factory=Report, description="The report's publisher and appearance.")
    printed: dict[str, Printed] = Field({}, description="Tables as they are to be printed, by the name of their file.")
    simulation: Simulation = Field(default_factory=Simulation, description="The `simulate` target.")
    archive: Archive = Field(default_factory=Archive, description="The `archive` target.")

    def levels(self, dimension: str) -> Levels:
        """A dimension's levels; none yet for one that names a column, until `with_levels`."""
        levels = self.dimensions[dimension]
        return {} if isinstance(levels, str) else levels

    def parts(self) -> dict[str, "Release"]:
        """Itself, or a pool's releases: those with inputs of their own, by what stands before those inputs' names."""
        return {"": self}

    def all_inputs(self) -> dict[str, Input]:
        return {
            prefix + name: spec for prefix, part in self.parts().items() for name, spec in part.inputs.given().items()
        }

    def items_of(self, table: str) -> list[str]:
        return self.tables[table].chosen(self.items)

    def usual_tables(self, name: str) -> list[str]:
        return self.usual_intake[name].tables or list(self.tables)

    @property
    def compared_releases(self) -> list[str]:
        return list(dict.fromkeys(each.release for each in self.differences.values() if each.release))

    @property
    def references(self) -> dict[str, Reference]:
        """By their name under sources/."""
        return {f"reference{f'-{at + 1}' if at else ''}.csv": each for at, each in enumerate(self.reference)}

    @property
    def assets(self) -> dict[str, Path]:
        """Each file that the report takes from `config/`: its name under sources/, and its path there."""
        report = self.report
        assets = {f"font-{number}{Path(font).suffix}": Path(font) for number, font in enumerate(report.fonts, 1)}
        assets |= {name: Path("reference") / each.file for name, each in self.references.items()}
        if report.logo:
            assets[f"logo{Path(report.logo).suffix.lower()}"] = Path(report.logo)
        if report.stylesheet:
            assets["style.css"] = Path(report.stylesheet)
        return assets

    @property
    def variable_labels(self) -> dict[str, str]:
        return {name: each.label for name, each in self.variables.items() if each.label}

    @property
    def headline_items(self) -> list[str]:
        return list(dict.fromkeys(self.report.headline)) or list(self.items)[:_DEFAULT_HEADLINE]

    @property
    def printed_items(self) -> list[str]:
        """Those of the PDF: the headline items, and under `print: all` the others after them."""
        return list(dict.fromkeys([*self.headline_items, *(self.items if self.report.print == "all" else [])]))

    def with_levels(self, found: dict[str, Any]) -> Self:
        """The release with the levels that the data gave to dimensions that name a column."""
        if not found:
            return self
        levels = TypeAdapter(dict[str, Levels]).validate_python(found)
        return self.model_copy(update={"dimensions": {**self.dimensions, **levels}})

    def only(self, parts: Iterable[str]) -> Self:
        """Any other key is absent, not at its default, so that a step cannot use what it does not depend on.

        A part is a top-level key; "items" and "variables" leave out how they are shown. Or it is one of these:
        "clusters", the ICCs whose clusters are columns of their own; "reviewed", `standardize` and `usual_intake` with
        their tables; "skew", whether that is the interval; "printed:NAME", what any printed table may need; "release".
        """
        if "release" in (parts := set(parts)):
            return self
        narrowed = self.model_copy()
        if any(part.startswith("printed:") for part in parts):
            return narrowed._without(_NOT_PRINTED)
        for key, shown in (("items", PRESENTATION_KEYS), ("variables", ["label"])):
            entries = getattr(self, key).items() if key in parts else ()
            narrowed.__dict__[key] = {name: entry.model_copy(update=dict.fromkeys(shown)) for name, entry in entries}
        if "clusters" in parts:
            narrowed.__dict__["icc"] = {
                name: icc.model_copy(update={"called": None}) for name, icc in self.icc.items() if not icc.by_psu
            }
            parts.add("icc")
        if "skew" in parts:
            narrowed.__dict__["intervals"] = (
                Intervals(method="skew") if self.intervals.method == "skew" else Intervals()
            )
            parts.add("intervals")
        if parts & {"reviewed", "usual_intake"}:
            usual = {name: each.without_presentation() for name, each in self.usual_intake.items()}
            narrowed.__dict__["usual_intake"] = usual
        if "reviewed" in parts:
            used = {*self.standardize, *(table for name in self.usual_intake for table in self.usual_tables(name))}
            narrowed.__dict__["tables"] = {name: each for name, each in self.tables.items() if name in used}
            narrowed.__dict__["usual_intake"] = {
                name: each.model_copy(update={"percentiles": []}) for name, each in usual.items()
            }
            parts |= {"standardize", "usual_intake", "tables"}
        return narrowed._without(type(self).model_fields.keys() - parts)

    def _without(self, keys: Iterable[str]) -> Self:
        for key in keys:
            del self.__dict__[key]
        return self

    def plain(self) -> dict[str, Any]:
        """As JSON values, with every default written out."""
        plain = self.model_dump(mode="json", exclude_none=True)
        plain["design"] = {"stratum": None, "psu": None, **plain["design"]}
        return plain
