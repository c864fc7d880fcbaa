"""The tables that chapters state."""

import pytest
from studies import SMALL

from surveycells.printing.chapter_tables import ChapterRow, ShownTables, chapter_table, column
from surveycells.printing.figures import number
from surveycells.release.model import Release


@pytest.fixture(scope="module")
def wide():
    columns = [column("n"), *(column(str(year), head) for year in range(2000, 2020) for head in ("Mean", "SE"))]
    rows = [
        ChapterRow(
            f"Cell {row}",
            [number(1000 * row + place, 1, "*" if place == 40 else "") for place in range(41)],
            ["", f"Group {row // 30}"],
        )
        for row in range(60)
    ]
    return chapter_table(Release.model_validate(SMALL), "Wide", "Cell", columns, rows, [("*", "Few.")], repeated=1)


def test_a_wide_table_is_split_between_its_heads_and_loses_no_figure(wide):
    assert len(wide.panels) > 2
    assert all(panel.columns[0].subhead == "n" and len(panel.columns) % 2 for panel in wide.panels)
    last_row = [entry.values[0] for panel in wide.panels for entry in panel.rows[-1].entries[1:]]
    assert last_row == list(range(59001, 59041))
    assert [bool(panel.footnotes) for panel in wide.panels] == [False] * (len(wide.panels) - 1) + [True]


def test_a_long_table_is_cut_into_pages_at_its_headings(wide):
    assert [panel.rows[0].label for panel in wide.in_pages().panels] == ["Group 0", "Group 1"] * len(wide.panels)


def test_tables_are_numbered_as_they_are_shown(wide):
    shown = ShownTables("R", 2)
    for numbered in (True, False, True):
        shown.add(wide, numbered)
    assert [table.number for table in shown.tables] == ["R2", "", "R3"]
