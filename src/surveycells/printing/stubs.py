"""The labels of a table's rows, nested."""

import itertools
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from surveycells.printing.model import TableRow
from surveycells.publishing.base_release import BaseRelease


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
        standard = self.release.standardize.get(table)
        return f"{table}. {standard.in_words}" if standard else table

    def lines(
        self, tables: Sequence[str], order: Sequence[str] = (), across: Container[str] = (), headed: bool = True
    ) -> list[Line]:
        """Unless `headed`, a table's name stands over its rows only where they could be misread without it."""
        lines = []
        for table in tables:
            own = self.release.tables[table].dimensions
            dimensions = [each for each in order or own if each in own and each not in across]
            for levels in itertools.product(*(self.levels[each] for each in dimensions)):
                lines.append(Line(table, levels, dict(zip(dimensions, levels, strict=True))))
        shapes = {len(line.path) for line in lines}
        unclear = len({line.path for line in lines}) < len(lines) or len(shapes) > 1
        named = (len(tables) > 1 and (headed or unclear)) or 0 in shapes
        if named or any(table in self.release.standardize for table in tables):
            lines = [line._replace(path=_under(self.heading(line.table), line.path)) for line in lines]
        return lines


def published_cells(release: BaseRelease, levels: pd.DataFrame) -> Stubs:
    by_dimension: dict[str, list[str]] = {dimension: [] for dimension in release.dimensions}
    for dimension, level in levels.itertuples(index=False):
        by_dimension[dimension].append(level)
    return Stubs(release, by_dimension)


def _under(heading: str, path: tuple[str, ...]) -> tuple[str, ...]:
    return path if len(path) > 1 and path[0] == heading else (heading, *path)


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
