"""The labels of a table's rows, nested. They come from the dimensions and their levels, never from a table's name."""

import itertools
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from surveycells.printing.model import TableRow
from surveycells.publishing.base_release import BaseRelease

STANDARDIZED = "◊"  # twice for a second standard, and so on


class Line(NamedTuple):
    table: str
    path: tuple[str, ...]  # its headings, and then its own label
    levels: Mapping[str, str]  # by dimension


@dataclass(frozen=True)
class Stubs:
    """The release's cells, with the levels that the data gave."""

    release: BaseRelease
    levels: Mapping[str, Sequence[str]]

    def name(self, table: str, levels: Mapping[str, str]) -> str:
        return " ".join(levels[each] for each in self.release.tables[table].dimensions if each in levels)

    def heading(self, table: str) -> str:
        """What stands over a table's cells where they have their whole names. It is empty for a lone total."""
        words = [" by ".join(self._varying(self.release.tables[table].dimensions))]
        if standard := self.release.standardize.get(table):
            is_only_one = len({each.in_words for each in self.release.standardize.values()}) == 1
            words.append("standardized" if is_only_one else f"standardized to {standard.label or standard.sizes}")
        return _capitalized(", ".join(filter(None, words)))

    def lines(
        self, tables: Sequence[str], order: Sequence[str] = (), across: Container[str] = (), headed: bool = True
    ) -> list[Line]:
        """Unless `headed`, a dimension's name stands over its rows only where they could be misread without it."""
        in_rows = {table: self._in_rows(table, order, across) for table in tables}
        left_out = self._said_of_all(tables, across)
        labelled = {table: [each for each in own if each not in left_out] for table, own in in_rows.items()}
        headings = self._headings(labelled, headed)
        marks = self._standard_marks(tables)
        lines = []
        for table, dimensions in in_rows.items():
            for levels in itertools.product(*(self.levels[each] for each in dimensions)):
                by_dimension = dict(zip(dimensions, levels, strict=True))
                path = [*headings[table], *(by_dimension[each] for each in labelled[table])] or ["All"]
                if mark := marks.get(self._standard(table)):
                    path[0] += f" {mark}"
                lines.append(Line(table, tuple(path), by_dimension))
        return lines

    def notes(self, tables: Sequence[str], across: Container[str] = ()) -> list[str]:
        """What the labels of `lines` leave to a note: a level that narrows every row, and each standard."""
        notes = []
        for dimension in self._said_of_all(tables, across):
            [level] = self.levels[dimension]
            if self.release.dimensions[dimension] != {level: {}}:
                notes.append(f"The figures are for this group only: {level}.")
        marks = self._standard_marks(tables)
        for standard in self._standards(tables):
            notes.append(f"{marks[standard]} {standard}" if marks else standard)
        return notes

    def _in_rows(self, table: str, order: Sequence[str], across: Container[str]) -> list[str]:
        own = self.release.tables[table].dimensions
        return [each for each in order or own if each in own and each not in across]

    def _varying(self, dimensions: Sequence[str]) -> list[str]:
        return [each for each in dimensions if len(self.levels[each]) != 1]

    def _said_of_all(self, tables: Sequence[str], across: Container[str]) -> list[str]:
        """The dimensions of one level that every table crosses, unless a row would have no label without them."""
        in_rows = [self._in_rows(table, (), across) for table in tables]
        if not in_rows:
            return []
        shared = [each for each in in_rows[0] if len(self.levels[each]) == 1 and all(each in own for own in in_rows)]
        if all(set(own) == set(shared) for own in in_rows):
            return []
        return shared

    def _headings(self, labelled: Mapping[str, list[str]], headed: bool) -> dict[str, list[str]]:
        """For each table, one heading or none. A dimension of one level is its own heading."""
        kinds = {tuple(own) for own in labelled.values()}
        to_name = {kind for kind in kinds if kind and len(self.levels[kind[0]]) != 1}
        outermost = [level for kind in kinds if kind for level in self.levels[kind[0]]]
        is_clear = len(set(outermost)) == len(outermost) and (len(to_name) < 2 or min(map(len, to_name)) > 1)
        if len(kinds) < 2 or (is_clear and not headed):
            return {table: [] for table in labelled}
        headings: dict[str, list[str]] = {}
        for table, own in labelled.items():
            if tuple(own) in to_name:
                shares_its_first = sum(kind[0] == own[0] for kind in to_name) > 1
                headings[table] = [_capitalized(" by ".join(self._varying(own)) if shares_its_first else own[0])]
            else:
                headings[table] = []
        return headings

    def _standard(self, table: str) -> str:
        standard = self.release.standardize.get(table)
        return standard.in_words if standard else ""

    def _standards(self, tables: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self._standard, tables))))

    def _standard_marks(self, tables: Sequence[str]) -> dict[str, str]:
        """By the standard's words. None is needed where all rows are standardized alike."""
        if len(set(map(self._standard, tables))) == 1:
            return {}
        return {standard: STANDARDIZED * count for count, standard in enumerate(self._standards(tables), 1)}


def published_cells(release: BaseRelease, levels: pd.DataFrame) -> Stubs:
    by_dimension: dict[str, list[str]] = {dimension: [] for dimension in release.dimensions}
    for dimension, level in levels.itertuples(index=False):
        by_dimension[dimension].append(level)
    return Stubs(release, by_dimension)


def _capitalized(words: str) -> str:
    return words[:1].upper() + words[1:]


def nested(lines: Sequence[Line], rows: Sequence[TableRow]) -> Iterator[TableRow]:
    """Each line's row with its label, after any heading that starts there."""
    before: Line | None = None
    for line, row in zip(lines, rows, strict=True):
        *headings, label = line.path
        for depth, heading in enumerate(headings):
            if not before or before.path[:-1][: depth + 1] != line.path[: depth + 1]:
                yield TableRow(heading, depth)
        yield row._replace(label=label, depth=len(headings))
        before = line
