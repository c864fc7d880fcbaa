"""For each entry of `tests`, a table of its F statistics and p-values."""

from typing import Any

import pandas as pd

from surveycells.analyses.tests.keys import GroupTest, Keys
from surveycells.analyses.tests.tables import METHODS, RAO_SCOTT, TESTS
from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column
from surveycells.printing.contrasts import lines_by_cell, needs_no_label, p_entry
from surveycells.printing.figures import number
from surveycells.printing.footnotes import Footnotes, symbol_meanings
from surveycells.printing.listed_items import family_label
from surveycells.printing.model import PrintedTable
from surveycells.printing.numbers import in_words
from surveycells.printing.published import Published
from surveycells.publishing.withholding import WITHHELD

_FLAGS = {
    "*": "One of the estimates that are compared is flagged in its own table.",
    "S": "Not published, as one of the estimates that are compared is suppressed.",
    "--": "Not published, as one of the estimates that are compared rests on too few persons.",
}


def view(keys: Keys, published: Published) -> dict[str, Any] | None:
    by_name = published.table(TESTS).groupby("name", sort=False)
    tables = [_table(published, name, keys[name], rows) for name, rows in by_name]
    return {"tables": tables} if tables else None


def _table(published: Published, name: str, test: GroupTest, found: pd.DataFrame) -> PrintedTable:
    cells, notes = published.cells, Footnotes(symbol_meanings(published.release) | _FLAGS)
    lines, labels = lines_by_cell(cells, test.tables, test.across), _labels(published)
    usual = found["method"].mode()[0]
    by_item_only = needs_no_label(cells, lines) or (len(lines) == 1 and found["cell"].isna().all())
    rows = []
    for row in found.fillna({"cell": ""}).itertuples():
        *headings, label = [labels[row.item], *(() if by_item_only else lines[row.table, row.cell].path)]
        marks = notes.flag(row.flag) + ("" if row.flag in WITHHELD else notes.mark(row.note))
        entries = [number(row.statistic, 2), number(row.df, 1 if row.method == RAO_SCOTT else 0)]
        entries += [number(row.df_denominator, 1), p_entry(row.p_value)._replace(marks=marks)]
        other_method = notes.mark(f"By {METHODS[row.method]}.") if row.method != usual else ""
        rows.append(ChapterRow(label, entries, headings, other_method))
    levels = test.levels or cells.levels[test.across]
    exceptions = ", unless marked" if found["method"].nunique() > 1 else ""
    remarks = [f"The groups are {in_words(list(levels))}. Each p-value is from {METHODS[usual]}{exceptions}."]
    columns = [column("F"), column("Degrees of freedom", "Numerator"), column("Degrees of freedom", "Denominator")]
    return chapter_table(
        published.release,
        f"{name}: tests across {test.across}",
        "Item" if by_item_only else "Item and cell",
        [*columns, column("p")],
        rows,
        notes.listed(),
        [*remarks, *cells.notes(test.tables, [test.across])],
    )


def _labels(published: Published) -> dict[str, str]:
    """Of the items, and of their families."""
    labels = {name: each.label for name, each in published.formats.items()}
    for name, item in published.release.items.items():
        if item.member_of:
            labels[item.member_of[0]] = family_label(published.figures, name)
    return labels
