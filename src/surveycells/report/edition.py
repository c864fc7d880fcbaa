"""What every chapter of a report starts from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from surveycells.audit.bundle import Bundle
from surveycells.release.model import Release
from surveycells.report.numbers import ItemFormat, item_formats


@dataclass(frozen=True)
class Edition:
    bundle: Bundle
    manifest: Mapping[str, Any]
    for_print: bool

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
    def shown_items(self) -> list[str]:
        """The headline items, and then the others unless this is a PDF of the headline alone."""
        return list(dict.fromkeys([*self.release.printed_items, *([] if self.for_print else self.formats)]))

    @cached_property
    def unpublished(self) -> set[tuple[str, str]]:
        return cell_keys(self.diagnostics) - cell_keys(self.estimates)

    def table_heading(self, table: str) -> str:
        standard = self.release.standardize.get(table)
        return f"{table}. {standard.in_words}" if standard else table

    @property
    def has_kott(self) -> bool:
        return bool(self.diagnostics["effective_df"].notna().any())


def cell_keys(table: pd.DataFrame) -> set[tuple[str, str]]:
    return set(zip(table["table"].tolist(), table["cell"].tolist(), strict=True))
