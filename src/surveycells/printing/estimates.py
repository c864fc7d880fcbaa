"""From an entry of `printed` and the published estimates to the table's model."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from surveycells.keys.printed import Printed, PrintedColumn
from surveycells.printing import measures, wording
from surveycells.printing.figures import OF_THE_SAMPLE, Figures, entry, marks
from surveycells.printing.footnotes import BIASED, Footnotes, symbol_meanings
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
    column: Column
    source: _Source
    rows: Sequence[Any]  # of the estimates, or None, for each line
    entries: Sequence[Entry]


def estimates_table(printed: Printed, figures: Figures, in_panels: bool = True) -> PrintedTable:
    release, cells = figures.cells.release, figures.cells
    across = printed.leaves()[0][1]
    lines = cells.lines(printed.tables, printed.stub, across, headed=not printed.stub_head)
    filled = _columns(printed, figures, lines)
    sizes = [each for each in filled if each.column.figure == "n"]
    shared = []
    if (
        len(sizes) > 1
        and all("n" in each.source.show for each in filled)
        and all(each.entries == sizes[0].entries for each in sizes)
    ):
        shared = [_Filled(Column((), "n", "n"), sizes[0].source, sizes[0].rows, sizes[0].entries)]
        filled = [each for each in filled if each.column.figure != "n"] or filled

    stub_head, landscape = (
        printed.stub_head or wording.stub_head(release, printed.tables, printed.stub, across),
        printed.page == "landscape",
    )
    parts = [list(range(len(filled)))]
    if in_panels and filled:
        columns = [each.column for each in [*shared, *filled]]
        widths = measures.column_widths(columns, [each.entries for each in [*shared, *filled]])
        stub = measures.stub_width(
            stub_head, [TableRow(line.path[-1], len(line.path) - 1, [Entry()], "‡") for line in lines]
        )
        room = measures.page_width(release.report.paper, landscape) - stub - sum(widths[: len(shared)])
        parts = measures.in_panels(columns[len(shared) :], widths[len(shared) :], room)
    panels = [_panel([*shared, *(filled[at] for at in part)], lines, figures) for part in parts if filled]
    panels = [panel for panel in panels if panel.rows]
    shown = {each.source.item: each.rows for each in filled}
    with_interval = [(each.source.item, each.rows) for each in filled if each.column.figure == "interval"]
    notes = [
        *printed.notes,
        *wording.notes(figures, list(shown), with_interval, {each.column.figure for each in [*shared, *filled]}),
    ]
    title = printed.title or wording.title(figures, printed, items_in(release, printed))
    return PrintedTable(printed.number or "", title, stub_head, panels, notes, landscape, wording.source_note(release))


def _sources(figures: Figures, printed: Printed) -> Iterator[_Source]:
    positions = itertools.count()

    def under(column: PrintedColumn, above: _Source) -> Iterator[_Source]:
        items = items_of_column(figures.cells.release, column)
        heads = (*above.heads, Head(column.head, next(positions))) if column.head else above.heads
        for level in figures.cells.levels[column.levels] if column.levels else [""]:
            here = above._replace(heads=heads, show=column.show or above.show)
            if column.levels:
                here = here._replace(levels={**above.levels, column.levels: level})
                here = here._replace(heads=(*heads, Head(level, next(positions))))
            for inner in column.columns or []:
                yield from under(inner, here)
            for item in items:
                label = (
                    ()
                    if column.head and column.items == [item]
                    else (Head(figures.formats[item].label, next(positions)),)
                )
                yield here._replace(item=item, heads=(*here.heads, *label))

    for column in printed.columns:
        yield from under(column, _Source("", {}, (), printed.show))


def _columns(printed: Printed, figures: Figures, lines: Sequence[Line]) -> list[_Filled]:
    release, filled = figures.cells.release, []
    sources = list(_sources(figures, printed))
    mixed = not printed.title and len({figures.formats[each.item].statistic for each in sources}) > 1
    subheads = {"se": "SE", "n": "n", "df": "df", "effective_df": "Effective df"}
    subheads["interval"] = f"{threshold(release.intervals.level)} interval"
    keys: dict[tuple[Any, ...], list[tuple[str, str]]] = {}
    for source in sources:
        if (levels := tuple(source.levels.items())) not in keys:
            keys[levels] = [
                (line.table, figures.cells.name(line.table, {**line.levels, **source.levels})) for line in lines
            ]
        item, by_cell = figures.formats[source.item], figures.of_item(source.item)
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
    percentages = any(figures.formats[each.source.item].kind.in_percent for each in filled)
    notes, kept, rows = Footnotes(symbol_meanings(release, percentages)), [], []
    leading = [each.column.figure == each.source.leading for each in filled]
    precise = [each.column.figure in ("se", "interval") for each in filled]
    for at, line in enumerate(lines):
        if all(each.rows[at] is None for each in filled):
            continue
        entries, biased = [], False
        for each, leads, of_variance in zip(filled, leading, precise, strict=True):
            row = each.rows[at]
            own = marks(row, each.column.figure, leads, notes)
            if of_variance and row and abs(row.rel_bias) > release.findings.max_bias and math.isfinite(row.se):
                biased = not each.source.levels  # a row of several cells is marked at the figure
                own += notes.symbol(BIASED) * (not biased)
            entries.append(each.entries[at]._replace(marks=own) if own else each.entries[at])
        kept.append(line)
        rows.append(TableRow("", 0, entries, BIASED * biased, figures.cells.name(line.table, line.levels)))
    return Panel([each.column for each in filled], list(nested(kept, rows)), notes.listed())
