"""How a chapter states a table. Its template places it with `p.show`, which numbers it and hands it to Word."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from surveycells.printing import measures
from surveycells.printing.figures import number
from surveycells.printing.footnotes import in_units
from surveycells.printing.model import Column, Entry, Head, Panel, PrintedTable, TableRow
from surveycells.printing.numbers import ABSENT
from surveycells.publishing.base_release import BaseRelease


class ChapterRow(NamedTuple):
    label: str
    entries: Sequence[Entry]  # one for each column
    under: Sequence[str] = ()  # its headings, from the outermost in; an empty one is left out
    marks: str = ""


def column(*heads: str, figure: str = "") -> Column:
    """`heads` run from the top down, and neighbours share those that read the same.

    On paper, a `figure` "se" joins the "estimate" before it in brackets. `measures.WORDS` is text that may wrap.
    """
    return Column(tuple(map(Head, heads[:-1])), heads[-1], figure)


def percentage(fraction: float, decimals: int = 1) -> Entry:
    return number(100 * fraction, decimals)


def limits(low: float, high: float, decimals: int) -> Entry:
    """An interval that is of no item."""
    ends = number(low, decimals), number(high, decimals)
    if not all(end.values for end in ends):
        return Entry(ABSENT)
    return Entry(f"{ends[0].text} to {ends[1].text}", "", (low, high), decimals)


def chapter_table(
    release: BaseRelease,
    title: str,
    stub_head: str,
    columns: Sequence[Column],
    rows: Iterable[ChapterRow],
    footnotes: Sequence[tuple[str, str]] = (),
    notes: Sequence[str] = (),
    repeated: int = 0,
) -> PrintedTable:
    """In as many panels as the page's width needs. Each has the first `repeated` columns, and its own footnotes."""
    body = list(_with_headings(rows))
    by_column = list(zip(*(row.entries for row in body if row.entries), strict=True))
    if not by_column:
        return PrintedTable("", title, stub_head, [], notes)
    widths = measures.column_widths(columns, by_column)
    room = measures.page_width(release.report.paper, False) - measures.stub_width(stub_head, body)
    panels = []
    for part in measures.in_panels(columns[repeated:], widths[repeated:], room - sum(widths[:repeated])):
        kept = [*range(repeated), *(position + repeated for position in part)]
        own = [row._replace(entries=[row.entries[position] for position in kept if row.entries]) for row in body]
        panels += Panel([columns[position] for position in kept], own, in_units(footnotes, release)).cut(1)
    return PrintedTable("", title, stub_head, panels, notes)


def _with_headings(rows: Iterable[ChapterRow]) -> Iterator[TableRow]:
    before: list[str] = []
    for row in rows:
        headings = [heading for heading in row.under if heading]
        for depth, heading in enumerate(headings):
            if before[: depth + 1] != headings[: depth + 1]:
                yield TableRow(heading, depth)
        yield TableRow(row.label, len(headings), row.entries, row.marks)
        before = headings


def _without_headings(panel: Panel) -> Iterator[ChapterRow]:
    headings: list[str] = []
    for row in panel.rows:
        headings = headings[: row.depth]
        if row.entries:
            yield ChapterRow(row.label, row.entries, headings, row.marks)
        else:
            headings = [*headings, row.label]


class ShownTables:
    """The chapters' tables, in the order in which a report shows them."""

    def __init__(self, prefix: str, first_number: int) -> None:
        self.tables: list[PrintedTable] = []
        self._prefix = prefix
        self._next = first_number

    def add(self, table: PrintedTable, numbered: bool = True) -> PrintedTable:
        """A table that has a number keeps it."""
        if numbered and not table.number:
            table = replace(table, number=f"{self._prefix}{self._next}")
            self._next += 1
        self.tables.append(table)
        return table

    def add_abreast(self, table: PrintedTable) -> PrintedTable:
        """Its panels are blocks of rows that stand side by side. They are kept as one panel, which Word cuts anew."""
        table = self.add(table)
        if len(table.panels) > 1:
            rows = list(_with_headings(row for panel in table.panels for row in _without_headings(panel)))
            self.tables[-1] = replace(table, panels=[replace(table.panels[-1], rows=rows)])
        return table
