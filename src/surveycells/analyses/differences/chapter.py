"""Differences between cells, between the levels of a dimension, and between releases."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from surveycells.analyses.differences.keys import Difference, Keys
from surveycells.analyses.differences.tables import DIFFERENCES
from surveycells.columnar import read_table
from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column
from surveycells.printing.charts import ChartRow, Mark, row_chart
from surveycells.printing.contrasts import (
    contrast_columns,
    contrast_entries,
    estimate_entry,
    lines_by_cell,
    needs_no_label,
    p_entry,
)
from surveycells.printing.footnotes import Footnotes, symbol_meanings
from surveycells.printing.model import Entry
from surveycells.printing.published import Published

_KEY = ["table", "cell", "item"]


def view(keys: Keys, published: Published) -> dict[str, Any] | None:
    groups = []
    for name, rows in published.table(DIFFERENCES).groupby("name", sort=False):
        entry = _Entry(name, keys[name], published, rows)
        if keys[name].release:
            groups.append(entry.between_releases())
        elif keys[name].across:
            groups.append(entry.across_levels())
        else:
            groups.append(entry.between_cells())
    return {"groups": groups, "adjusts": any(each.adjust for each in keys.values())} if groups else None


class _Entry:
    """One entry of `differences`, with its published rows."""

    def __init__(self, name: str, difference: Difference, published: Published, rows: pd.DataFrame) -> None:
        self.name, self.difference, self.published, self.rows = name, difference, published, rows
        ours = theirs = published.figures.estimates.set_index(_KEY)
        if difference.release:
            theirs = read_table(published.bundle.source(f"compared/{difference.release}.parquet")).set_index(_KEY)
        self.firsts = ours.reindex(pd.MultiIndex.from_frame(rows[_KEY]))
        self.seconds = theirs.reindex(pd.MultiIndex.from_frame(rows[["other_table", "other_cell", "item"]]))
        self.tables = list(dict.fromkeys([*rows["table"], *rows["other_table"]]))
        self.across = [difference.across] if difference.across else []
        flagged = {"*": "One of the two estimates is flagged in its own table."}
        self.notes = Footnotes(symbol_meanings(published.release) | flagged)

    def between_cells(self) -> dict[str, Any]:
        lines, example = lines_by_cell(self.published.cells, self.tables, headed=False), self.rows.iloc[0]
        cells = [(example["table"], example["cell"]), (example["other_table"], example["other_cell"])]
        sides = [", ".join(lines[cell].path) for cell in cells]
        rows = [ChapterRow(self.published.formats[row.item].heading, entries) for row, entries in self._entries()]
        return self._group(" minus ".join(sides), "Item", sides, rows)

    def across_levels(self) -> dict[str, Any]:
        across = str(self.difference.across)
        cells = lines_by_cell(self.published.cells, self.tables)
        series = lines_by_cell(self.published.cells, self.tables, across, headed=False)
        rows = []
        for row, entries in self._entries():
            pair = [cells[row.table, cell].levels[across] for cell in (row.cell, row.other_cell)]
            line = series[row.table, "" if pd.isna(row.within) else row.within]
            headings = () if needs_no_label(self.published.cells, series) else line.path
            rows.append(
                ChapterRow(" minus ".join(pair), entries, [self.published.formats[row.item].heading, *headings])
            )
        against = self.difference.against
        subject = f"each level of {across} minus {against}" if against else f"pairs of levels of {across}"
        return self._group(subject, "Item and pair", ["First", "Second"], rows)

    def between_releases(self) -> dict[str, Any]:
        lines = lines_by_cell(self.published.cells, self.tables)
        rows = []
        side_by_side: dict[str, list[ChartRow]] = {}
        estimates = zip(self.firsts.itertuples(), self.seconds.itertuples(), strict=True)
        for (row, entries), (first, second) in zip(self._entries(), estimates, strict=True):
            item = self.published.formats[row.item]
            *headings, label = lines[row.table, row.cell].path
            rows.append(ChapterRow(label, entries, [item.heading, *headings]))
            marks = [
                Mark(style, *(item.factor * value for value in (side.estimate, side.ci_low, side.ci_high)))
                for style, side in (("second", second), ("main", first))
            ]
            side_by_side.setdefault(item.heading, []).append(ChartRow(", ".join(headings), label, marks))
        charts = {title: row_chart(own, title, stacked=True) for title, own in side_by_side.items()}
        sides = ["This release", str(self.difference.release)]
        return self._group(" minus ".join(sides), "Item and cell", sides, rows) | {
            "charts": {title: chart for title, chart in charts.items() if chart},
            "below_zero": bool((self.firsts["ci_low"] < 0).any() or (self.seconds["ci_low"] < 0).any()),
        }

    def _entries(self) -> Iterator[tuple[Any, list[Entry]]]:
        estimates = zip(self.firsts["estimate"], self.seconds["estimate"], strict=True)
        for row, sides in zip(self.rows.itertuples(), estimates, strict=True):
            item = self.published.formats[row.item]
            entries = [*(estimate_entry(side, item) for side in sides), *contrast_entries(row, item, self.notes)]
            if self.difference.adjust:
                entries.append(p_entry(row.p_adjusted))
            yield row, entries

    def _group(self, subject: str, stub_head: str, sides: list[str], rows: list[ChapterRow]) -> dict[str, Any]:
        release = self.published.release
        columns = [*map(column, sides), *contrast_columns(release.intervals, "Difference")]
        remarks = self.published.cells.notes(self.tables, self.across)
        if self.difference.adjust:
            columns.append(column("Adjusted p"))
            remarks.append("The adjusted p-values are Holm’s, for the pairs that stand together under a heading.")
        title = f"{self.name}: {subject}"
        table = chapter_table(release, title, stub_head, columns, rows, self.notes.listed(), remarks)
        return {"table": table, "sides": sides, "charts": {}}
