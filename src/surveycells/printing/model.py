"""A table as it is printed. The page, the PDF, the workbook and the Word file add nothing to it but type."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

_NEAR = 4  # rows
_ROWS_A_PAGE = {False: 49, True: 32}  # upright, and landscape


class Head(NamedTuple):
    text: str
    position: int = 0  # tells neighbours apart that read the same


class Column(NamedTuple):
    heads: tuple[Head, ...]  # from the top down; neighbours share those that span them
    subhead: str  # under them all: the unit, or the name of the figure
    figure: str


class Entry(NamedTuple):
    text: str = ""
    marks: str = ""
    values: tuple[float, ...] = ()  # what the text rounds: one number, or an interval's two
    decimals: int = 0


class TableRow(NamedTuple):
    label: str
    depth: int
    entries: Sequence[Entry] = ()  # none in a heading
    marks: str = ""
    cell: str = ""  # its whole name


class HeadCell(NamedTuple):
    text: str
    column: int
    columns: int
    rows: int
    spans: bool  # whether other heads stand under it


@dataclass(frozen=True)
class Panel:
    """As many columns as a page takes."""

    columns: Sequence[Column]
    rows: Sequence[TableRow]
    footnotes: Sequence[tuple[str, str]] = ()  # of the marks that it uses

    def groups(self) -> Iterator[list[TableRow]]:
        """Each run of headings, with the rows under it."""
        group: list[TableRow] = []
        for row in self.rows:
            if group and group[-1].entries and not row.entries:
                yield group
                group = []
            group.append(row)
        if group:
            yield group

    def cut(self, count: int) -> list["Panel"]:
        """Into runs of like length, between groups if one starts near. Each repeats the headings that it is under."""
        bounds = sorted({0, *self._cuts(count), len(self.rows)})
        panels = []
        for start, stop in itertools.pairwise(bounds):
            rows = [*self._headings_above(start), *self.rows[start:stop]]
            panels.append(Panel(self.columns, rows, self._footnotes_used(rows)))
        return panels

    def _cuts(self, count: int) -> list[int]:
        starts = [index for index in range(1, len(self.rows)) if self.rows[index - 1].entries]
        if not starts:
            return []

        def best_start(even_cut: float) -> int:
            def cost(start: int) -> float:
                distance = abs(start - even_cut)
                splits_a_group = bool(self.rows[start].entries)
                return distance + _NEAR if splits_a_group else distance

            return min(starts, key=cost)

        return [best_start(len(self.rows) * part / count) for part in range(1, count)]

    def _headings_above(self, start: int) -> list[TableRow]:
        latest = {}
        for row in self.rows[:start]:
            if not row.entries and row.depth < self.rows[start].depth:
                latest[row.depth] = row
        return [latest[depth] for depth in sorted(latest)]

    def _footnotes_used(self, rows: Sequence[TableRow]) -> list[tuple[str, str]]:
        entries = [entry for row in rows for entry in row.entries]
        used = {row.marks for row in rows} | {entry.marks for entry in entries}
        used |= {entry.text for entry in entries if not entry.values}
        return [(mark, text) for mark, text in self.footnotes if any(mark in symbols for symbols in used)]


@dataclass(frozen=True)
class PrintedTable:
    number: str
    title: str
    stub_head: str
    panels: Sequence[Panel]
    notes: Sequence[str] = field(default_factory=list)
    landscape: bool = False
    source: str = ""
    repeated_notes: Sequence[str] = ()  # those of `notes` without which a row would be misread, such as its standard

    def notes_under(self, panel: int) -> list[str]:
        """Every panel has its footnotes, the repeated notes and the source. The last has all the notes."""
        is_last = panel == len(self.panels) - 1
        notes = list(self.notes if is_last else self.repeated_notes)
        if self.source:
            notes.append(self.source)
        return notes

    def in_pages(self) -> "PrintedTable":
        """With each long panel cut into pages."""
        most = _ROWS_A_PAGE[self.landscape]
        pages = []
        for panel in self.panels:
            pages += panel.cut(math.ceil(len(panel.rows) / most))
        return replace(self, panels=pages)

    def caption(self, panel: int = 0) -> str:
        caption = f"Table {self.number}. {self.title}" if self.number else self.title
        return f"{caption} (continued)" if panel else caption


def head_rows(columns: Sequence[Column]) -> list[list[HeadCell]]:
    """The last row has the subheads. A head with none under it reaches down to that row."""
    depth = max(len(column.heads) for column in columns)
    rows: list[list[HeadCell]] = [[] for _ in range(depth + 1)]
    for level in range(depth):
        first = 0
        for heads, run in itertools.groupby(column.heads[: level + 1] for column in columns):
            width = len(list(run))
            if len(heads) > level:
                spans = len(columns[first].heads) > level + 1
                height = 1 if spans else depth - level
                rows[level].append(HeadCell(heads[-1].text, first, width, height, spans))
            first += width
    for position, column in enumerate(columns):
        level = depth if column.heads else 0
        rows[level].append(HeadCell(column.subhead, position, 1, depth + 1 - level, False))
    return [sorted(row, key=lambda cell: cell.column) for row in rows]
