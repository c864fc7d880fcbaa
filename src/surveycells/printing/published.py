"""What every chapter of a report starts from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

import pandas as pd

from surveycells.estimation.modelled import ModelledItem
from surveycells.keys.printed import Printed
from surveycells.printing.diagnostics import diagnostics_table
from surveycells.printing.estimates import estimates_table
from surveycells.printing.figures import Figures
from surveycells.printing.model import PrintedTable
from surveycells.printing.numbers import ItemFormat, item_formats
from surveycells.printing.printed_figures import PrintedFigure, printed_figures
from surveycells.printing.significance import Significance
from surveycells.printing.stubs import Stubs, published_cells
from surveycells.publishing.base_release import BaseRelease
from surveycells.results.declaration import ResultTable


class PublishedFiles(Protocol):
    def has(self, table: str) -> bool: ...
    def table(self, name: str) -> pd.DataFrame: ...
    def source(self, name: str) -> Path: ...


@dataclass(frozen=True)
class Published:
    """One revision's published tables, with nothing that is withheld."""

    release: BaseRelease
    printed: Mapping[str, Printed]  # those that the release file states, and ours
    bundle: PublishedFiles
    manifest: Mapping[str, Any] = field(default_factory=dict)
    for_print: bool = False
    significance: Significance = field(default_factory=Significance)
    modelled_items: Mapping[str, ModelledItem] = field(default_factory=dict)
    with_modelled_rows: Callable[[pd.DataFrame], pd.DataFrame] = lambda estimates: estimates

    def table(self, declared: ResultTable) -> pd.DataFrame:
        return self.bundle.table(declared.name)

    @property
    def estimates(self) -> pd.DataFrame:
        return self.bundle.table("estimates")

    @property
    def diagnostics(self) -> pd.DataFrame:
        return self.bundle.table("cell_diagnostics")

    @cached_property
    def formats(self) -> dict[str, ItemFormat]:
        return item_formats(self.bundle.table("items"))

    @cached_property
    def cells(self) -> Stubs:
        return published_cells(self.release, self.bundle.table("levels"))

    @cached_property
    def figures(self) -> Figures:
        """With those of the models, which printed tables may list."""
        cells = replace(self.cells, release=self.release.with_modelled(self.modelled_items))
        return Figures(cells, self.with_modelled_rows(self.estimates), self.formats, self.significance)

    @cached_property
    def printed_tables(self) -> dict[str, PrintedTable]:
        return {name: estimates_table(each, self.figures) for name, each in self.printed.items()}

    @cached_property
    def printed_figures(self) -> dict[str, PrintedFigure]:
        return printed_figures(self.printed, self.figures)

    @cached_property
    def table_prefix(self) -> str:
        """Before the numbers of the report's own tables, where printed tables have plain numbers too."""
        return "R" if any((each.number or "").isdigit() for each in self.printed.values()) else ""

    @cached_property
    def table_one(self) -> PrintedTable:
        return diagnostics_table(self.cells, self.diagnostics, self.unpublished, f"{self.table_prefix}1")

    @cached_property
    def least_stable_df(self) -> float | None:
        """The threshold of stability, unless the whole design has fewer df."""
        least = self.release.findings.min_df
        return least if (self.diagnostics["nominal_df"] >= least).any() else None

    @cached_property
    def shown_items(self) -> list[str]:
        """The headline items, and then the others unless this is a PDF of the headline alone."""
        return list(dict.fromkeys([*self.release.printed_items, *([] if self.for_print else self.release.items)]))

    @cached_property
    def unpublished(self) -> set[tuple[str, str]]:
        return cell_keys(self.diagnostics) - cell_keys(self.estimates)

    def table_heading(self, table: str) -> str:
        return self.cells.heading(table)

    @property
    def has_kott(self) -> bool:
        return bool(self.diagnostics["effective_df"].notna().any())


def cell_keys(table: pd.DataFrame) -> set[tuple[str, str]]:
    return set(zip(table["table"].tolist(), table["cell"].tolist(), strict=True))
