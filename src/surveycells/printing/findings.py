"""The findings of Kott's section 5, for any table of cell diagnostics."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import pandas as pd

from surveycells.keys.settings import Findings as Thresholds


@dataclass(frozen=True)
class LeastStable:
    cell: str
    effective_df: float


@dataclass(frozen=True)
class Findings:
    cells: int  # that have diagnostics
    biased: list[str]
    stable: int
    least_stable: LeastStable | None
    least_stable_published: LeastStable | None
    least_stable_unbiased: LeastStable | None


def cell_names(table: pd.DataFrame, heading: Callable[[str], str]) -> pd.Series:
    """With the table's heading, where several tables have a cell of the same name."""
    shared = table.groupby("cell")["table"].transform("nunique") > 1
    headings = table["table"].map({name: heading(name) for name in table["table"].unique()}).astype("str")
    return table["cell"].mask(shared & (headings != ""), table["cell"] + " (" + headings + ")")


def findings(
    diagnostics: pd.DataFrame,
    unpublished: Collection[tuple[str, str]],
    thresholds: Thresholds,
    heading: Callable[[str], str] = str,
) -> Findings:
    cells = diagnostics.assign(name=cell_names(diagnostics, heading)).dropna(subset=["rel_bias"])
    biased = cells["rel_bias"].abs() > thresholds.max_bias
    published = [key not in unpublished for key in zip(cells["table"], cells["cell"], strict=True)]
    return Findings(
        cells=len(cells),
        biased=cells["name"][biased].tolist(),
        stable=int((cells["effective_df"] >= thresholds.min_df).sum()),
        least_stable=_least_stable(cells),
        least_stable_published=_least_stable(cells.loc[published]),
        least_stable_unbiased=_least_stable(cells[~biased]),
    )


def _least_stable(cells: pd.DataFrame) -> LeastStable | None:
    ranked = cells.dropna(subset=["effective_df"]).sort_values("effective_df", kind="stable")
    return LeastStable(ranked["name"].iloc[0], ranked["effective_df"].iloc[0]) if len(ranked) else None
