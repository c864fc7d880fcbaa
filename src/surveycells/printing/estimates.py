"""From an entry of `printed` and the published estimates to the table's model."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from surveycells.keys.printed import Printed, PrintedColumn
from surveycells.printing import measures, wording
from surveycells.printing.figures import OF_THE_SAMPLE, Figures, entry, marks
from surveycells.printing.footnotes import BIASED, Footnotes, in_units, symbol_meanings
from surveycells.printing.model import Column, Entry, Head, Panel, PrintedTable, TableRow
from surveycells.printing.numbers import threshold
from surveycells.printing.stubs import Line, nested
from surveycells.publishing.printed_tables import items_in, items_of_column


class _Source(NamedTuple):
    """An item, under the levels of the dimensions that run across."""

    item: str
    levels: Mapping[str, str]
    heads: tuple[Head, ...]
    show: Sequence[str]

    @property
    def leading(self) -> str:
        return next((figure for figure in self.show if figure not in OF_THE_SAMPLE), "")


@dataclass(frozen=True)
class _Filled:
    layout: Column
    source: _Source
    rows: Sequence[Any]  # of the estimates, or None, for each line
    entries: Sequence[Entry]

    @property
    def figure(self) -> str:
        return self.layout.figure


def estimates_table(printed: Printed, figures: Figures, in_panels: bool = True) -> PrintedTable:
    release = figures.cells.release
    across = printed.leaves()[0][1]
    lines = figures.cells.lines(printed.tables, printed.stub, across, headed=not printed.stub_head)
    shared, filled = _shared_sample_size(_columns(printed, figures, lines))
    stub_head = printed.stub_head or wording.stub_head(release, printed.tables, printed.stub, across)
    landscape = printed.page == "landscape"

    if not filled:
        parts = []
    elif in_panels:
        room = measures.page_width(release.report.paper, landscape) - _stub_width(stub_head, lines)
        parts = _page_parts(shared, filled, room)
    else:
        parts = [filled]
    panels = [_panel([*shared, *part], lines, figures) for part in parts]
    panels = [panel for panel in panels if panel.rows]

    items = list(dict.fromkeys(column.source.item for column in filled))
    with_interval = [(column.source.item, column.rows) for column in filled if column.figure == "interval"]
    figures_shown = {column.figure for column in [*shared, *filled]}
    notes = [
        *printed.notes,
        *figures.cells.notes(printed.tables, across),
        *wording.notes(figures, items, with_interval, figures_shown),
    ]
    title = printed.title or wording.title(figures, printed, items_in(release, printed))
    return PrintedTable(printed.number or "", title, stub_head, panels, notes, landscape, wording.source_note(release))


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


def _sources(figures: Figures, printed: Printed) -> Iterator[_Source]:
    positions = itertools.count()

    def under(column: PrintedColumn, above: _Source) -> Iterator[_Source]:
        items = items_of_column(figures.cells.release, column)
        heads = (*above.heads, Head(column.head, next(positions))) if column.head else above.heads
        levels = figures.cells.levels[column.levels] if column.levels else [""]
        for level in levels:
            here = above._replace(heads=heads, show=column.show or above.show)
            if column.levels:
                here = here._replace(levels={**above.levels, column.levels: level})
                here = here._replace(heads=(*heads, Head(level, next(positions))))
            for inner in column.columns or []:
                yield from under(inner, here)
            for item in items:
                item_heads = here.heads
                named_by_its_head = column.head and column.items == [item]
                if not named_by_its_head:
                    item_heads += (Head(figures.formats[item].label, next(positions)),)
                yield here._replace(item=item, heads=item_heads)

    for column in printed.columns:
        yield from under(column, _Source("", {}, (), printed.show))


def _columns(printed: Printed, figures: Figures, lines: Sequence[Line]) -> list[_Filled]:
    release = figures.cells.release
    sources = list(_sources(figures, printed))
    mixed = not printed.title and len({figures.formats[source.item].statistic for source in sources}) > 1
    subheads = {"se": "SE", "n": "n", "df": "df", "effective_df": "Effective df"}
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
        rows = [by_cell.get(key) for key in keys[levels]]
        if source.levels and not any(rows):  # an unpublished level
            continue
        for figure in dict.fromkeys(source.show):
            subhead = subheads.get(figure) or wording.unit_head(item, mixed)
            if "estimate" not in source.show and figure not in OF_THE_SAMPLE and item.unit:
                subhead += f", {item.unit}"
            entries = [entry(row, figure, item, figure == source.leading) for row in rows]
            filled.append(_Filled(Column(source.heads, subhead, figure), source, rows, entries))
    return filled


def _panel(filled: Sequence[_Filled], lines: Sequence[Line], figures: Figures) -> Panel:
    release = figures.cells.release
    percentages = any(figures.formats[column.source.item].kind.in_percent for column in filled)
    notes = Footnotes(symbol_meanings(release, percentages))
    leading = [column.figure == column.source.leading for column in filled]
    of_variance = [column.figure in ("se", "interval") for column in filled]
    kept_lines = []
    rows = []
    for index, line in enumerate(lines):
        if all(column.rows[index] is None for column in filled):
            continue
        entries = []
        row_marks = ""
        for column, leads, shows_variance in zip(filled, leading, of_variance, strict=True):
            row = column.rows[index]
            entry_marks = marks(row, column.figure, leads, notes)
            if shows_variance and row and abs(row.rel_bias) > release.findings.max_bias and math.isfinite(row.se):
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
