"""The p-values that a printed table shows, and the differences that it marks with letters."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from surveycells.keys.printed import Printed
from surveycells.printing.footnotes import Footnotes
from surveycells.printing.model import Entry
from surveycells.printing.numbers import ABSENT, in_words, p_value
from surveycells.printing.stubs import Line, Stubs
from surveycells.publishing.printed_tables import items_in

_HEADS = {"linear": "p for trend", "quadratic": "p, quadratic"}


class PValues(NamedTuple):
    """One column's worth: those of an entry of the release file, or of one of its terms."""

    name: str
    head: str
    across: str | None  # the dimension whose levels are compared; None for the releases of a pool
    rows: Mapping[tuple[str, str, str], Any]  # by table, the other dimensions' levels as a name, and item
    in_words: str

    def row(self, cells: Stubs, table: str, levels: Mapping[str, str], item: str) -> Any:
        """That of the item, or else of its family."""
        others = cells.name(table, {name: level for name, level in levels.items() if name != self.across})
        family = cells.release.items[item].member_of or (item,)
        return self.rows.get((table, others, item)) or self.rows.get((table, others, family[0]))


@dataclass(frozen=True)
class Significance:
    """By their names in the release file. They hold nothing that is withheld."""

    p_values: Sequence[PValues] = ()
    # Each row also has `deciding`, the p-value that its entry asks to go by, and `is_adjusted`.
    pairs: Mapping[str, Sequence[Any]] = field(default_factory=dict)

    def p_values_of(self, names: Sequence[str]) -> list[PValues]:
        return [each for name in names for each in self.p_values if each.name == name]


def p_values_in(name: str, across: str | None, rows: Sequence[Any], in_words: str) -> Iterator[PValues]:
    terms = [getattr(row, "term", "") for row in rows]
    for term in dict.fromkeys(each for each in terms if isinstance(each, str)):  # a release's own row has none
        own = [row for row, each in zip(rows, terms, strict=True) if each == term]
        by_key = {(row.table, _text(row.cell), row.item): row for row in own}
        yield PValues(name, _HEADS.get(term, "p"), across, by_key, in_words)


def with_lines_of_p_values(lines: Sequence[Line], tests: Sequence[PValues]) -> tuple[list[Line], dict[int, PValues]]:
    """For tests across a dimension that runs down the page. Also returns each added line's test, by its position."""

    def others(line: Line, test: PValues) -> tuple[str, ...]:
        return tuple(level for name, level in line.levels.items() if name != test.across)

    after: dict[int, list[tuple[Line, PValues]]] = {}
    for test in tests:
        tables = {table for table, _, _ in test.rows}
        last = {(line.table, others(line, test)): at for at, line in enumerate(lines) if line.table in tables}
        for (table, levels), at in last.items():
            line = lines[at]
            if list(line.levels)[-1] == test.across or not levels:
                after.setdefault(at, []).append((line._replace(path=(*line.path[:-1], test.head)), test))
            else:
                end = max(at for at, each in enumerate(lines) if each.table == table)
                after.setdefault(end, []).append((line._replace(path=(f"{test.head}, {' '.join(levels)}",)), test))
    every: list[Line] = []
    test_of_line = {}
    for at, line in enumerate(lines):
        every.append(line)
        for added, test in after.get(at, []):
            test_of_line[len(every)] = test
            every.append(added)
    return every, test_of_line


def p_entry(row: Any, notes: Footnotes) -> Entry:
    if row is None:
        return Entry()
    if math.isnan(row.p_value):
        return Entry(ABSENT, notes.mark(row.note))
    return Entry(p_value(row.p_value), "", (row.p_value,), 3)


def p_value_notes(shown: Sequence[PValues]) -> list[str]:
    heads: dict[str, dict[str, None]] = {}
    for each in shown:
        heads.setdefault(each.in_words, {})[each.head] = None
    return [f"{in_words(list(own))}: {text}" for text, own in heads.items()]


class Letters:
    """A significant difference marks its first cell, with a letter for the cell that is subtracted."""

    def __init__(self, cells: Stubs, significance: Significance, printed: Printed) -> None:
        self._cells, self._alpha = cells, round(1 - cells.release.intervals.level, 12)
        self._rows: dict[tuple[str, str, str], list[Any]] = {}
        items = set(items_in(cells.release, printed))
        for name in printed.letters:
            for row in significance.pairs.get(name, ()):
                if row.table in printed.tables and row.item in items:
                    self._rows.setdefault((row.table, row.cell, row.item), []).append(row)
        self._used: list[Any] = []
        self._levels = cache(self._levels_of_cells)
        self._asked = bool(printed.letters)

    def reserve(self, notes: Footnotes) -> None:
        """So that a letter means the same in every panel of the table, and in its figure."""
        rows = [row for own in self._rows.values() for row in own]
        notes.reserve(self._footnote(row) for row in rows if row.deciding < self._alpha)

    def _footnote(self, row: Any) -> str:
        return f"Significantly different from {self._other(row)}."

    def marks(self, estimate: Any, notes: Footnotes, after: str = "") -> str:
        """`after` are the figure's other marks."""
        rows = self._rows.get((estimate.table, estimate.cell, estimate.item), []) if estimate else []
        if not rows:
            return after
        self._used += rows
        significant = [row for row in rows if row.deciding < self._alpha]
        letters = dict.fromkeys(notes.mark(self._footnote(row)) for row in significant)
        separator = "," if letters and after[-1:].isalpha() else ""
        return after + separator + ",".join(sorted(letters))

    def notes(self, labels: Mapping[str, tuple[str, str]]) -> list[str]:
        """Once the marks are made. `labels` has that of each item's family, and its own."""
        if not self._asked:
            return []
        adjusted = {row.is_adjusted for row in self._used}
        how = "after Holm’s adjustment" if True in adjusted else "with no adjustment for multiple comparisons"
        how += " in some of the comparisons" if len(adjusted) > 1 else ""
        sentences = [f"A difference is significant at p < {self._alpha:g}, {how}."]
        compared = {row.item for row in self._used}
        partly = {labels[item][0] for item in compared & labels.keys()}
        uncompared = [
            own if family in partly else family for item, (family, own) in labels.items() if item not in compared
        ]
        if others := [f"“{label}”" for label in dict.fromkeys(uncompared)]:
            sentences.append(f"No differences were tested for {in_words(others, 6)}.")
        if any(math.isnan(row.deciding) for row in self._used):
            sentences.append("Some differences could not be tested, or are withheld, and have no letter.")
        return [" ".join(sentences)]

    def _other(self, row: Any) -> str:
        """By the levels in which it differs, if it is in the same table."""
        if _text(row.other_release):
            return f"the estimate in {row.other_release}"
        if row.other_table != row.table:
            return str(row.other_cell)
        levels = self._levels(row.table)
        own, other = levels[row.cell], levels[row.other_cell]
        return ", ".join(theirs for ours, theirs in zip(own, other, strict=True) if ours != theirs)

    def _levels_of_cells(self, table: str) -> dict[str, tuple[str, ...]]:
        levels = [self._cells.levels[name] for name in self._cells.release.tables[table].dimensions]
        return {" ".join(each): each for each in itertools.product(*levels)}


def _text(value: Any) -> str:
    return value if isinstance(value, str) else ""
