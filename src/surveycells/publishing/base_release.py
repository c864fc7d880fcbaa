"""The keys of a release file that its printed tables and every chapter may read."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.inputs import Synthetic
from surveycells.keys.section import Column, Date, OneOrMore
from surveycells.keys.settings import Findings, Intervals, Reference, Reliability, Report
from surveycells.keys.variables import Variable
from surveycells.pools.keys import Pool

_DEFAULT_HEADLINE = 6


def _as_references(given: Any) -> Any:
    if isinstance(given, list):
        return given
    return [given] if given else []


class BaseRelease(Tabulation):
    title: str = Field(min_length=1, description="The report's title.")
    date: Date = Field(description="The release date. No output depends on the clock.")
    revision: int = Field(1, ge=1, description="Raise it to publish a correction.")
    synthetic: Synthetic | None = Field(None, description="Generate the inputs, and mark every output as synthetic.")
    pool: Pool | None = Field(
        None, description="Pool other releases, in place of `inputs`, `corrections` and `design`."
    )
    variables: dict[Column, Variable] = Field({}, description="Derived columns, with one value for each person.")
    unpublished: dict[str, OneOrMore[str]] = Field(
        {}, description="For each dimension named, the levels whose estimates are not published."
    )
    reliability: Reliability = Field(default_factory=Reliability, description="USDA's reliability flag.")
    intervals: Intervals = Field(default_factory=Intervals, description="Confidence intervals.")
    findings: Findings = Field(default_factory=Findings, description="Thresholds of the report's first page.")
    reference: Annotated[list[Reference], BeforeValidator(_as_references)] = Field(
        [], description="Published tables to set beside the computed figures: one, or a list."
    )
    report: Report = Field(default_factory=Report, description="The report's publisher and appearance.")

    @property
    def references(self) -> dict[str, Reference]:
        """By their name under sources/."""
        return {
            "reference.csv" if number == 1 else f"reference-{number}.csv": each
            for number, each in enumerate(self.reference, 1)
        }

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
        return list(dict.fromkeys(self.report.headline)) or self.estimated_items()[:_DEFAULT_HEADLINE]

    @property
    def first_page_items(self) -> list[str]:
        return self.headline_items[:_DEFAULT_HEADLINE]

    @property
    def printed_items(self) -> list[str]:
        """Those of the PDF: the headline items, and under `print: all` the others after them."""
        others = self.estimated_items() if self.report.print == "all" else []
        return list(dict.fromkeys([*self.headline_items, *others]))
