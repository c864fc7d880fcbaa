"""How wide a table's columns are, in the widths of a digit, and which of them share a page."""

import itertools
from collections.abc import Iterable, Sequence
from functools import cache

from surveycells.printing.model import Column, Entry, TableRow

GAP = 2.3  # between columns
INDENT = 1.6
WORDS = "words"  # the figure of a column whose text may wrap
_DIGIT = 4.225  # points, in the PDF
_PAPER = {"letter": (612, 792), "a4": (595, 842)}
_MARGINS = 91
_LONGEST_LABEL = 27  # a longer one wraps
_ROOM_FOR_WORDS = 60  # which the columns of words share
_NARROW = frozenset(" ,.:;()iljtfr-'")
_WIDE = frozenset("mwMW%")
_LAST_BEFORE_EAST_ASIAN = "\u2fff"


def page_width(paper: str, landscape: bool) -> float:
    short_side, long_side = _PAPER[paper]
    side = long_side if landscape else short_side
    return (side - _MARGINS) / _DIGIT


def text_width(text: str) -> float:
    return sum(map(_character_width, text))


@cache
def _character_width(character: str) -> float:
    if character in _NARROW:
        return 0.6
    if character in _WIDE or character > _LAST_BEFORE_EAST_ASIAN:
        return 1.7
    return 1.15 if character.isalpha() else 1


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
    wrapping = sum(column.figure == WORDS for column in columns)
    widths = []
    for column, column_entries in zip(columns, entries, strict=True):
        longest = max((entry.text for entry in column_entries), key=len, default="")
        marks = max((len(entry.marks) for entry in column_entries), default=0)
        width = min(text_width(longest), _ROOM_FOR_WORDS / wrapping) if column.figure == WORDS else text_width(longest)
        widths.append(max(width, word_width(column.subhead)) + max(GAP, marks + 0.5))
    for level in reversed(range(max(len(column.heads) for column in columns))):
        for run in _under_one_head(columns, range(len(columns)), level):
            heads = columns[run[0]].heads
            text = heads[level].text if len(heads) > level else ""
            needed = max(word_width(text), min(text_width(text) / 3, _LONGEST_LABEL)) + GAP / 2
            lacking = needed - sum(widths[position] for position in run)
            if lacking > 0:
                widths[run[0]] += lacking
    return widths


def _under_one_head(columns: Sequence[Column], positions: Iterable[int], level: int) -> list[list[int]]:
    """The runs of neighbours that share their heads down to this level."""
    runs = itertools.groupby(positions, lambda position: columns[position].heads[: level + 1])
    return [list(run) for _, run in runs]


def in_panels(columns: Sequence[Column], widths: Sequence[float], room: float) -> list[list[int]]:
    """The fewest panels, of like width. A spanning head is cut only if it is wider than a page."""

    def width(positions: Sequence[int]) -> float:
        return sum(widths[position] for position in positions)

    def blocks(positions: Sequence[int], level: int) -> list[list[int]]:
        found = []
        for block in _under_one_head(columns, positions, level):
            has_lower_heads = len(columns[block[0]].heads) > level + 1
            if width(block) > room and has_lower_heads:
                found += blocks(block, level + 1)
            else:
                found.append(block)
        return found

    def filled(limit: float) -> list[list[int]]:
        panels: list[list[int]] = []
        for block in whole_blocks:
            if not panels or width(panels[-1] + block) > limit:
                panels.append([])
            panels[-1] += block
        return panels

    whole_blocks = blocks(range(len(columns)), 0)
    fullest = filled(room)
    for percent in range(50, 100):
        panels = filled(room * (percent / 100))
        if len(panels) <= len(fullest):
            return panels
    return fullest
