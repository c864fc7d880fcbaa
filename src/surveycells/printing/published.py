"""What every chapter of a report starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from surveycells.audit.bundle import Bundle
from surveycells.printing.diagnostics import diagnostics_table
from surveycells.printing.estimates import estimates_table
from surveycells.printing.figures import Figures
from surveycells.printing.model import PrintedTable
from surveycells.printing.numbers import ItemFormat, item_formats
from surveycells.printing.stubs import Stubs, published_cells
from surveycells.publishing.printed_tables import printed_tables
from surveycells.release.model import Release


@dataclass(frozen=True)
class Published:
    bundle: Bundle
    manifest: Mapping[str, Any] = field(default_factory=dict)
    for_print: bool = False

    @property
    def release(self) -> Release:
        return self.bundle.release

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
        return Figures(self.cells, self.estimates, self.formats)

    @cached_property
    def printed_tables(self) -> dict[str, PrintedTable]:
        return {name: estimates_table(each, self.figures) for name, each in printed_tables(self.release).items()}

    @cached_property
    def table_prefix(self) -> str:
        """Before the numbers of the report's own tables, where printed tables have plain numbers too."""
        return "R" * any((each.number or "").isdigit() for each in self.release.printed.values())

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
        return list(dict.fromkeys([*self.release.printed_items, *([] if self.for_print else self.formats)]))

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
