"""Kott's Table 1: grouped stubs, in blocks that stand side by side on one page."""

import math
from collections.abc import Callable, Container, Sequence
from dataclasses import replace

import pandas as pd

from surveycells.printing.figures import number
from surveycells.printing.footnotes import BIASED, Footnotes, in_units
from surveycells.printing.measures import stub_width
from surveycells.printing.model import Column, Entry, Head, Panel, PrintedTable, TableRow
from surveycells.printing.numbers import threshold
from surveycells.printing.stubs import Stubs, nested

# By the number of blocks. A table that is too long or too wide for them runs down the pages.
_MOST_LINES = {1: 24, 2: 88, 3: 150}
_WIDEST_STUBS = {1: math.inf, 2: 32, 3: 18}  # in digits
_HEADS = {"bias": "Bias %", "effective_df": "Eff. df", "domain_df": "Domain df", "nominal_df": "Nom. df", "n": "n"}
ABBREVIATIONS = (
    "Bias is that of the variance, without its sign. Eff. df and Nom. df: effective and nominal degrees of freedom."
)


def diagnostics_table(
    cells: Stubs, diagnostics: pd.DataFrame, unpublished: Container[tuple[str, str]], own: str
) -> PrintedTable:
    """`own` is its number."""
    has_kott, max_bias = diagnostics["effective_df"].notna().any(), cells.release.findings.max_bias
    figures = ["bias", "effective_df", "nominal_df", "n"] if has_kott else ["domain_df", "nominal_df", "n"]
    notes, rows = Footnotes({BIASED: f"Over {threshold(max_bias)}."}), {}
    for cell in diagnostics.astype(dict.fromkeys(["n", "nominal_df", "domain_df"], float)).itertuples():
        marks = notes.mark("Unpublished: its estimates are withheld.") if (cell.table, cell.cell) in unpublished else ""
        entries = [
            number(100 * abs(cell.rel_bias), 1, notes.symbol(BIASED, abs(cell.rel_bias) > max_bias))
            if figure == "bias"
            else number(getattr(cell, figure), int(figure == "effective_df"))
            for figure in figures
        ]
        rows[cell.table, cell.cell] = entries, marks + (notes.mark(cell.note) if has_kott else "")
    title = "Relative model bias and effective degrees of freedom" if has_kott else "Sample size and degrees of freedom"
    panels = blocks(cells, figures, rows.get, notes)
    remarks = cells.notes(list(cells.release.tables)) + ([ABBREVIATIONS] if has_kott else [])
    return PrintedTable(own, f"{title}, by cell", "Cell", panels, remarks)


def blocks(
    cells: Stubs,
    figures: Sequence[str],
    find: Callable[[tuple[str, str]], tuple[list[Entry], str] | None],
    notes: Footnotes,
) -> list[Panel]:
    """`find` gives a cell's entries and marks, if it has a row."""
    lines, rows = [], []
    for line in cells.lines(list(cells.release.tables)):
        if found := find((line.table, name := cells.name(line.table, line.levels))):
            lines.append(line)
            rows.append(TableRow("", 0, *found, name))
    words = {figure: _HEADS[figure].split() for figure in figures}  # one over the other, to save width
    whole = Panel(
        [Column(tuple(map(Head, own[:-1])), own[-1], figure) for figure, own in words.items()],
        list(nested(lines, rows)),
    )
    count = next((count for count, most in _MOST_LINES.items() if len(whole.rows) <= most), 1)
    *others, last = whole.cut(count if stub_width("", whole.rows) <= _WIDEST_STUBS[count] else 1) or [whole]
    return [*others, replace(last, footnotes=in_units(notes.listed(), cells.release))]
