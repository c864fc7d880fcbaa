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
        rows = self.rows
        starts = [at for at in range(1, len(rows)) if rows[at - 1].entries]
        cuts = [
            min(starts, key=lambda at: abs(at - even) + _NEAR * bool(rows[at].entries))
            for even in (len(rows) * part / count for part in range(1, count) if starts)
        ]
        panels = []
        for start, stop in itertools.pairwise(sorted({0, *cuts, len(rows)})):
            above = {row.depth: row for row in rows[:start] if not row.entries and row.depth < rows[start].depth}
            own = [*(above[depth] for depth in sorted(above)), *rows[start:stop]]
            used = {row.marks for row in own} | {each.marks for row in own for each in row.entries}
            used |= {each.text for row in own for each in row.entries if not each.values}
            notes = [(mark, text) for mark, text in self.footnotes if any(mark in each for each in used)]
            panels.append(Panel(self.columns, own, notes))
        return panels


@dataclass(frozen=True)
class PrintedTable:
    number: str
    title: str
    stub_head: str
    panels: Sequence[Panel]
    notes: Sequence[str] = field(default_factory=list)
    landscape: bool = False
    source: str = ""

    def notes_under(self, panel: int) -> list[str]:
        """Every panel has its footnotes and the source, and the last has the notes too."""
        return [*(self.notes if panel == len(self.panels) - 1 else ()), *filter(None, [self.source])]

    def in_pages(self) -> "PrintedTable":
        """With each long panel cut into pages."""
        most = _ROWS_A_PAGE[self.landscape]
        return replace(
            self, panels=[page for each in self.panels for page in each.cut(math.ceil(len(each.rows) / most))]
        )

    def caption(self, panel: int = 0) -> str:
        return f"{f'Table {self.number}. ' * bool(self.number)}{self.title}{' (continued)' * bool(panel)}"


def head_rows(columns: Sequence[Column]) -> list[list[HeadCell]]:
    """The last row has the subheads. A head with none under it reaches down to that row."""
    depth = max(len(column.heads) for column in columns)
    rows: list[list[HeadCell]] = [[] for _ in range(depth + 1)]
    for level in range(depth):
        for heads, run in itertools.groupby(enumerate(columns), lambda each: each[1].heads[: level + 1]):  # noqa: B023
            (first, column), *others = run
            if len(heads) > level:
                spans = len(column.heads) > level + 1
                rows[level].append(
                    HeadCell(heads[-1].text, first, len(others) + 1, 1 if spans else depth - level, spans)
                )
    for at, column in enumerate(columns):
        level = depth if column.heads else 0
        rows[level].append(HeadCell(column.subhead, at, 1, depth + 1 - level, False))
    return [sorted(row, key=lambda cell: cell.column) for row in rows]
