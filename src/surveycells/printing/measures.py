"""How wide a table's columns are, in the widths of a digit, and which of them share a page."""

import itertools
from collections.abc import Sequence

from surveycells.printing.model import Column, Entry, TableRow

GAP = 2.3  # between columns
INDENT = 1.6
_DIGIT = 4.225  # points, in the PDF
_PAPER = {"letter": (612, 792), "a4": (595, 842)}
_MARGINS = 91
_LONGEST_LABEL = 27  # a longer one wraps
_NARROW, _WIDE = frozenset(" ,.:;()iljtfr-'"), frozenset("mwMW%")


def page_width(paper: str, landscape: bool) -> float:
    return (_PAPER[paper][landscape] - _MARGINS) / _DIGIT


def text_width(text: str) -> float:
    return sum(
        0.6 if each in _NARROW else 1.7 if each in _WIDE or each > "⿿" else 1.15 if each.isalpha() else 1
        for each in text
    )


def word_width(text: str) -> float:
    """Of the longest word."""
    return min(max(map(text_width, text.replace("-", "- ").split(" ")), default=0), _LONGEST_LABEL)


def stub_width(head: str, rows: Sequence[TableRow]) -> float:
    labels = [
        min(text_width(row.label + row.marks), _LONGEST_LABEL) + INDENT * row.depth for row in rows if row.entries
    ]
    return max([word_width(head), *labels]) + GAP


def column_widths(columns: Sequence[Column], entries: Sequence[Sequence[Entry]]) -> list[float]:
    """`entries` is by column. Columns are widened to take each head above them, in up to three lines."""
    widths = []
    for column, own in zip(columns, entries, strict=True):
        longest = max((entry.text for entry in own), key=len, default="")
        marks = max((len(entry.marks) for entry in own), default=0)
        widths.append(max(text_width(longest), word_width(column.subhead)) + max(GAP, marks + 0.5))
    for level in reversed(range(max(len(column.heads) for column in columns))):
        for heads, run in itertools.groupby(range(len(columns)), lambda at: columns[at].heads[: level + 1]):  # noqa: B023
            under, text = list(run), heads[-1].text if len(heads) > level else ""
            needed = max(word_width(text), min(text_width(text) / 3, _LONGEST_LABEL)) + GAP / 2
            if (lacking := needed - sum(widths[at] for at in under)) > 0:
                widths[under[0]] += lacking
    return widths


def in_panels(columns: Sequence[Column], widths: Sequence[float], room: float) -> list[list[int]]:
    """The fewest panels, of like width. A spanning head is cut only if it is wider than a page."""

    def blocks(positions: Sequence[int], level: int) -> list[list[int]]:
        found = []
        for _, run in itertools.groupby(positions, lambda at: columns[at].heads[: level + 1]):
            block = list(run)
            too_wide = sum(widths[at] for at in block) > room and len(columns[block[0]].heads) > level + 1
            found += blocks(block, level + 1) if too_wide else [block]
        return found

    def filled(limit: float) -> list[list[int]]:
        panels: list[list[int]] = []
        for block in whole:
            if not panels or sum(widths[at] for at in [*panels[-1], *block]) > limit:
                panels.append([])
            panels[-1] += block
        return panels

    whole = blocks(range(len(columns)), 0)
    fewest = len(filled(room))
    return next(panels for step in range(50, 101) if len(panels := filled(room * (step / 100))) <= fewest)
