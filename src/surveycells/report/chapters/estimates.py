"""The estimates: a table an item on screen, and as many items abreast as fit in print."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from surveycells.report.charts import Mark, Row, row_chart
from surveycells.report.edition import Edition, cell_keys
from surveycells.report.findings import cell_names
from surveycells.report.footnotes import BELOW_ZERO, BIASED, Footnotes, symbol_meanings
from surveycells.report.numbers import ItemFormat, fixed
from surveycells.stats.arrays import divide
from surveycells.stats.intervals import t_interval, z_critical

_LINE_CHARACTERS = 128
_CELL_CHARACTERS = 30  # a longer name wraps
_MOST_ABREAST = 3
_CHARTED_CELLS = 16


class Entry(NamedTuple):
    n: str
    estimate: str
    marks: str
    se: str
    interval: str
    interval_marks: str
    df: str


@dataclass(frozen=True)
class Table:
    items: list[ItemFormat]
    rows: list[dict[str, Any]]  # table, cell, marks, and an Entry for each item
    shares_n: bool
    intervals: list[tuple[str, str]]  # item and method
    footnotes: list[tuple[str, str]]

    @property
    def widths(self) -> list[float]:
        """Of the printed columns, in digits: the widest entry or heading, and the gap."""
        widths: list[float] = [0.9 * min(max(len(row["cell"]) for row in self.rows), _CELL_CHARACTERS) + 4]
        for position, item in enumerate(self.items):
            headings = {"n": "n", "estimate": item.statistic_name, "se": "SE", "interval": "95% interval"}
            for name, heading in list(headings.items())[self.shares_n and position > 0 :]:
                texts = {heading, *(getattr(row["entries"][position], name) for row in self.rows)}
                widths.append(max(len(text) - sum(map(text.count, " ,.")) / 2 for text in texts) + 2.2)
        return widths


def view(edition: Edition) -> dict[str, Any]:
    by_item = dict(list(edition.estimates.groupby("item", sort=False)))
    items = [edition.formats[name] for name in edition.shown_items if name in by_item]
    groups = _abreast(items, by_item) if edition.for_print else ([item] for item in items)
    return {
        "tables": [_table(edition, group, by_item) for group in groups],
        "cells": edition.estimates["cell"].unique().tolist(),
        **_interval_chart(edition, items, by_item),
    }


def _abreast(items: list[ItemFormat], by_item: dict[str, pd.DataFrame]) -> Iterator[list[ItemFormat]]:
    group: list[ItemFormat] = []
    used = 0
    for item in items:
        rows = by_item[item.item]
        widest = len(item.estimate(float(rows[["estimate", "ci_low", "ci_high"]].abs().max().max())))
        width = 4 * max(widest, 4) + 10 + (5 if rows["n_missing"].fillna(0).any() else 0)
        if group and (
            used + width > _LINE_CHARACTERS - min(rows["cell"].str.len().max(), _CELL_CHARACTERS) - 7
            or len(group) == _MOST_ABREAST
            or cell_keys(rows) != cell_keys(by_item[group[0].item])
        ):
            yield group
            group, used = [], 0
        group, used = [*group, item], used + width
    if group:
        yield group


def _table(edition: Edition, items: list[ItemFormat], by_item: dict[str, pd.DataFrame]) -> Table:
    notes, max_bias = Footnotes(symbol_meanings(edition.release)), edition.release.findings.max_bias
    rows = []
    for same_cell in zip(*(by_item[item.item].itertuples() for item in items), strict=True):
        biased = any(abs(row.rel_bias) > max_bias for row in same_cell)
        entries = [_entry(row, item, notes) for row, item in zip(same_cell, items, strict=True)]
        first = same_cell[0]
        rows.append(
            {
                "table": edition.table_heading(first.table),
                "cell": first.cell,
                "marks": notes.symbol(BIASED, biased),
                "entries": entries,
            }
        )
    methods = [(item, by_item[item.item].dropna(subset=["ci_low"])["interval"].unique()) for item in items]
    return Table(
        items,
        rows,
        shares_n=all(len({entry.n for entry in row["entries"]}) == 1 for row in rows),
        intervals=[
            (item.label, " or ".join(item.kind.interval_names[name] for name in names))
            for item, names in methods
            if len(names)
        ],
        footnotes=notes.listed(),
    )


def _entry(row: Any, item: ItemFormat, notes: Footnotes) -> Entry:
    unexplained = row.flag != "suppressed" and (not row.se > 0 or np.isnan(row.ci_low))
    return Entry(
        n=fixed(row.n),
        estimate=item.estimate(row.estimate),
        marks=notes.flag(row.flag),
        se=item.se(row.se),
        interval=item.interval(row.ci_low, row.ci_high),
        interval_marks=notes.symbol(BELOW_ZERO, row.ci_low < 0 <= row.estimate)
        + (notes.mark(row.note) if unexplained else ""),
        df=fixed(row.df, 1),
    )


@np.errstate(over="ignore", invalid="ignore")
def _interval_chart(edition: Edition, items: list[ItemFormat], by_item: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """For the first item with Kott's diagnostics, in cells that span the range of effective df."""
    for item in (item for item in items if "kott" in item.kind.interval_names):
        rows = by_item[item.item].assign(name=cell_names(by_item[item.item]))
        rows = rows.dropna(subset=["effective_df", "ci_low", "se", "se_adjusted"])
        if len(rows):
            break
    else:
        return {"chart": None}
    ranks = np.unique(np.linspace(0, len(rows) - 1, _CHARTED_CELLS).round().astype(int))
    rows, level = rows.sort_values("effective_df", kind="stable").iloc[ranks], edition.release.intervals.level
    se, adjusted = (rows[name].to_numpy() * item.factor for name in ("se", "se_adjusted"))
    zero = np.zeros(len(rows))
    margins = {
        "faint": z_critical(level) * se,
        "second": t_interval(zero, se, rows["nominal_df"].to_numpy(dtype=float, na_value=np.nan), level)[1],
        "main": t_interval(zero, adjusted, rows["effective_df"].to_numpy(), level)[1],
    }
    lines = [
        Row(
            "",
            f"{row.name} ({fixed(row.effective_df, 1)})",
            [Mark(style, np.nan, -each[at], each[at]) for style, each in margins.items()],
        )
        for at, row in enumerate(rows.itertuples())
    ]
    title = f"Distance from the estimate{f', {item.unit}' if item.unit else ''}"
    return {
        "chart": row_chart(lines, title, 0, stacked=True),
        "charted": item,
        "widest": divide(margins["main"], margins["faint"]).max() - 1,
    }
