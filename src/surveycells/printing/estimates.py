"""From an entry of `printed` and the published estimates to the table's model."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from surveycells.keys.printed import Printed
from surveycells.printing import measures, wording
from surveycells.printing.figures import OF_THE_SAMPLE, Figures, entry, is_biased, marks
from surveycells.printing.footnotes import BIASED, Footnotes, in_units, symbol_meanings
from surveycells.printing.item_rows import item_rows_table
from surveycells.printing.listed_items import Listed, family_label, labels_of, listed_items
from surveycells.printing.model import Column, Entry, Head, Panel, PrintedTable, TableRow
from surveycells.printing.numbers import threshold
from surveycells.printing.significance import Letters, PValues, p_entry, p_value_notes, with_lines_of_p_values
from surveycells.printing.stubs import Line, nested
from surveycells.publishing.printed_tables import items_in


@dataclass(frozen=True)
class _Filled:
    layout: Column
    source: Listed
    rows: Sequence[Any]  # of the estimates, or None, for each line
    entries: Sequence[Entry]
    p_rows: Mapping[int, Any] = field(default_factory=dict)  # the rows of its p-values, by the position of their line

    @property
    def figure(self) -> str:
        return self.layout.figure


def estimates_table(printed: Printed, figures: Figures, in_panels: bool = True) -> PrintedTable:
    if printed.rows:
        return item_rows_table(printed, figures, in_panels)
    release = figures.cells.release
    across = printed.leaves()[0][1]
    lines = figures.cells.lines(printed.tables, printed.stub, across, headed=not printed.stub_head)
    tests = figures.significance.p_values_of(printed.p_values)
    letters = Letters(figures.cells, figures.significance, printed)
    lines, test_of_line = with_lines_of_p_values(
        lines, [test for test in tests if test.across and test.across not in across]
    )
    columns = _with_p_values(_columns(printed, figures, lines, test_of_line), figures, lines, test_of_line, tests)
    shared, filled = _shared_sample_size(columns)
    stub_head = printed.stub_head or wording.stub_head(release, printed.tables, printed.stub, across)
    landscape = printed.page == "landscape"

    if not filled:
        parts = []
    elif in_panels:
        room = measures.page_width(release.report.paper, landscape) - _stub_width(stub_head, lines)
        parts = _page_parts(shared, filled, room)
    else:
        parts = [filled]
    panels = [_panel([*shared, *part], lines, figures, letters) for part in parts]
    panels = [panel for panel in panels if panel.rows]

    items = list(dict.fromkeys(column.source.item for column in filled))
    with_interval = [(column.source.item, column.rows) for column in filled if column.figure == "interval"]
    figures_shown = {column.figure for column in [*shared, *filled]}
    of_cells = figures.cells.notes(printed.tables, across)
    notes = [*printed.notes, *of_cells, *wording.notes(figures, items, with_interval, figures_shown)]
    notes += [*p_value_notes(tests), *letters.notes(labels_of(figures, items))]
    title = printed.title or wording.title(figures, printed, items_in(release, printed))
    source = wording.source_note(release)
    return PrintedTable(printed.number or "", title, stub_head, panels, notes, landscape, source, of_cells)


def _shared_sample_size(filled: list[_Filled]) -> tuple[list[_Filled], list[_Filled]]:
    """The one column of n that every panel repeats, if all items have the same n; and the other columns."""
    sizes = [column for column in filled if column.figure == "n"]
    is_shared = (
        len(sizes) > 1
        and all("n" in column.source.show for column in filled)
        and all(size.entries == sizes[0].entries for size in sizes)
    )
    if not is_shared:
        return [], filled
    shared = _Filled(Column((), "n", "n"), sizes[0].source, sizes[0].rows, sizes[0].entries)
    others = [column for column in filled if column.figure != "n"]
    return [shared], others or filled


def _stub_width(stub_head: str, lines: Sequence[Line]) -> float:
    """With room for a mark on every label."""
    rows = [TableRow(line.path[-1], len(line.path) - 1, [Entry()], "‡") for line in lines]
    return measures.stub_width(stub_head, rows)


def _page_parts(shared: Sequence[_Filled], filled: Sequence[_Filled], room: float) -> list[list[_Filled]]:
    """`filled`, in parts that each fit in `room` beside the shared columns."""
    columns = [column.layout for column in [*shared, *filled]]
    widths = measures.column_widths(columns, [column.entries for column in [*shared, *filled]])
    first = len(shared)
    parts = measures.in_panels(columns[first:], widths[first:], room - sum(widths[:first]))
    return [[filled[position] for position in part] for part in parts]


def _columns(printed: Printed, figures: Figures, lines: Sequence[Line], of_tests: Container[int]) -> list[_Filled]:
    release = figures.cells.release
    sources = list(listed_items(figures, printed))
    mixed = not printed.title and len({figures.formats[source.item].statistic for source in sources}) > 1
    subheads = {"se": "SE", "sd": "SD", "n": "n", "df": "df", "effective_df": "Effective df"}
    subheads["interval"] = f"{threshold(release.intervals.level)} interval"
    keys: dict[tuple[Any, ...], list[tuple[str, str]]] = {}
    filled = []
    for source in sources:
        levels = tuple(source.levels.items())
        if levels not in keys:
            keys[levels] = [
                (line.table, figures.cells.name(line.table, {**line.levels, **source.levels})) for line in lines
            ]
        item = figures.formats[source.item]
        by_cell = figures.of_item(source.item)
        rows = [None if at in of_tests else by_cell.get(key) for at, key in enumerate(keys[levels])]
        if source.levels and not any(rows):  # an unpublished level
            continue
        for figure in source.show:
            subhead = subheads.get(figure) or wording.unit_head(item, mixed)
            if "estimate" not in source.show and figure not in OF_THE_SAMPLE and item.unit:
                subhead += f", {item.unit}"
            if figure == "sd":
                entries = [figures.sd_entry(row) for row in rows]
            else:
                leads = figure == source.leading
                entries = [entry(row, figure, item, leads) for row in rows]
            filled.append(_Filled(Column(source.heads, subhead, figure), source, rows, entries))
    return filled


def _with_p_values(
    filled: list[_Filled],
    figures: Figures,
    lines: Sequence[Line],
    test_of_line: Mapping[int, PValues],
    tests: Sequence[PValues],
) -> list[_Filled]:
    """In the lines that are made for them, or in a column after the last of those that they are about."""

    def row_of(test: PValues, column: _Filled, line: Line) -> Any:
        return test.row(figures.cells, line.table, {**line.levels, **column.source.levels}, column.source.item)

    result, placed = [], set()
    for column in filled:
        own = {at: row_of(test, column, lines[at]) for at, test in test_of_line.items()}
        own = {
            at: row
            for at, row in own.items()
            if row and column.figure == column.source.leading and id(row) not in placed
        }
        placed |= {id(row) for row in own.values()}
        result.append(replace(column, p_rows=own))
    for test in (test for test in tests if all(test is not each for each in test_of_line.values())):
        last: dict[int, tuple[int, dict[int, Any]]] = {}  # by the first row of a column of p-values
        for position, column in enumerate(result):
            own = {
                at: row
                for at, line in enumerate(lines)
                if at not in test_of_line and (row := row_of(test, column, line))
            }
            if own:
                last[id(next(iter(own.values())))] = position, own
        for position, own in sorted(last.values(), key=lambda each: -each[0]):
            source = result[position].source
            others = [level for name, level in source.levels.items() if name != test.across]
            item = next(iter(own.values())).item
            label = figures.formats[item].label if item in figures.formats else family_label(figures, source.item)
            heads = (Head(", ".join([label, *others]), -1 - position),) if len(last) > 1 else ()
            entries = [p_entry(own.get(at), Footnotes()) for at in range(len(lines))]
            result.insert(
                position + 1, _Filled(Column(heads, test.head, "p"), source, [None] * len(lines), entries, own)
            )
    return result


def _panel(filled: Sequence[_Filled], lines: Sequence[Line], figures: Figures, letters: Letters) -> Panel:
    release = figures.cells.release
    percentages = any(figures.formats[column.source.item].kind.in_percent for column in filled)
    notes = Footnotes(symbol_meanings(release, percentages))
    letters.reserve(notes)
    roles = [(column, column.figure, column.figure == column.source.leading) for column in filled]
    max_bias = release.findings.max_bias
    kept_lines = []
    rows = []
    for index, line in enumerate(lines):
        if all(column.rows[index] is None and index not in column.p_rows for column in filled):
            continue
        entries = []
        row_marks = ""
        for column, figure, leads in roles:
            if index in column.p_rows:
                entries.append(p_entry(column.p_rows[index], notes))
                continue
            row = column.rows[index]
            entry_marks = marks(row, figure, leads, notes)
            entry_marks = letters.marks(row, notes, entry_marks) if leads else entry_marks
            if is_biased(row, figure, max_bias):
                symbol = notes.symbol(BIASED)  # which also lists its footnote
                if column.source.levels:  # a row of several cells is marked at the figure
                    entry_marks += symbol
                    row_marks = ""
                else:
                    row_marks = BIASED
            unmarked = column.entries[index]
            entries.append(unmarked._replace(marks=entry_marks) if entry_marks else unmarked)
        kept_lines.append(line)
        rows.append(TableRow("", 0, entries, row_marks, figures.cells.name(line.table, line.levels)))
    return Panel(
        [column.layout for column in filled], list(nested(kept_lines, rows)), in_units(notes.listed(), release)
    )
