"""Inputs that have one row a key, and lend their columns to the rows of the input that they join."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from surveycells.columnar import Columns
from surveycells.errors import InputError, Problems, listed, rows_named
from surveycells.extracts.aligned import Aligned, agreed_column, holders_of
from surveycells.extracts.codebook import AboutExtract, Ingested
from surveycells.extracts.coded import Coded, id_texts
from surveycells.extracts.ingest import LEFT_OUT, ROW, no_such_column
from surveycells.formulas.arrays import Bools, Ints
from surveycells.keys.codes import spelled
from surveycells.keys.inputs import Inputs
from surveycells.keys.uses import Use


def key_holders(inputs: Inputs, lookup: str, extracts: Mapping[str, Ingested]) -> dict[str, str]:
    """For each column that a lookup is joined by, the input that has it."""
    candidates = inputs.key_sources(lookup)
    holders = {}
    for column in inputs.lookups()[lookup].by:
        having = [name for name in candidates if column in extracts[name]]
        if not having:
            headers = {extracts[name].about.file: extracts[name].about.header for name in candidates}
            problem = no_such_column(Use(column, False, f"inputs.{lookup}.by"), headers)
            raise InputError(problem.reworded(f"{problem} In `by`, the column of {candidates[0]} comes first."))
        if len(having) > 1 and having[0] != candidates[0]:
            raise InputError(
                f"inputs.{lookup}.by: both {having[0]} and {having[1]} lend a column '{column}'. "
                "Name the one that is meant under `joins`."
            )
        holders[column] = having[0]
    return holders


class Lookup:
    """A table with an index on its keys. A row whose key is blank matches nothing."""

    def __init__(self, name: str, inputs: Inputs, extracts: Mapping[str, Ingested], problems: Problems) -> None:
        table = extracts[name]
        self.name = name
        self.table = replace(table, load=cache(lambda column: _compact(table.load(column))))
        self.keys = list(inputs.lookups()[name].by.values())
        self.columns = [column for column in table.names if not spelled(column, [*self.keys, ROW, LEFT_OUT])]
        self.key_holders = key_holders(inputs, name, extracts)

        coded = [Coded.of(table[column]) for column in self.keys]
        self._codes = [column.codes for column in coded]
        rows = np.flatnonzero(np.all([column.position >= 0 for column in coded], axis=0))
        index = self._as_index([column.position[rows] for column in coded])
        if not index.is_unique:
            problems.add(self._repeated_keys(rows[index.duplicated(keep=False)]))
        self._rows, self._index = rows[~index.duplicated()], index[~index.duplicated()]

    def keys_along(self, sources: Mapping[str, Aligned]) -> list[pd.Series]:
        """The key that each row looks up."""
        return [sources[holder].column(column) for column, holder in self.key_holders.items()]

    def aligned(self, sources: Mapping[str, Aligned]) -> Aligned:
        keys = self.keys_along(sources)
        positions = [Coded.of(key).positions_in(codes) for key, codes in zip(keys, self._codes, strict=True)]
        found = self._index.get_indexer(self._as_index(positions))
        return Aligned(self.table, np.append(self._rows, -1)[found], self.keys)

    def _as_index(self, positions: list[Ints]) -> pd.Index:
        if len(positions) == 1:
            return pd.Index(positions[0])
        return pd.MultiIndex(levels=[range(len(codes)) for codes in self._codes], codes=positions)

    def _repeated_keys(self, rows: Ints) -> str:
        keys = list(dict.fromkeys(id_texts(self.table[column].iloc[rows[:1000]] for column in self.keys)))
        return (
            f"{self.table.about.file}, {rows_named(self.table[ROW].iloc[rows].tolist())}: {' '.join(self.keys)} "
            f"{listed(keys)} is there more than once, and an input with `joins` has one row a key. Add a column to "
            f"inputs.{self.name}.by, choose rows with `where`, or drop one with a correction."
        )


def _compact(column: pd.Series) -> pd.Series:
    """Text as categories, so that lending it copies no text."""
    return column.astype("category") if column.dtype == "str" else column


class Lenders:
    """The lookups of one input, those of its lookups included."""

    def __init__(self, name: str, inputs: Inputs, extracts: Mapping[str, Ingested], problems: Problems) -> None:
        self._name, self._problems = name, problems
        self.lookups = [Lookup(each, inputs, extracts, problems) for each in inputs.lookups_of(name)]
        self._about = _joint_codebook([extracts[name], *(lookup.table for lookup in self.lookups)])
        self._contradicted: set[str] = set()
        self._extract = extracts[name]

    @property
    def lent_names(self) -> list[str]:
        """The columns that the input does not have itself."""
        return self._names()[len(self._extract.names) :]

    def names_through(self, lookup: Lookup) -> list[str]:
        """What a row lacks without a match in this lookup: its columns, and those of the lookups that need it."""
        failing = {lookup.name: lookup}
        for later in self.lookups:
            if failing.keys() & later.key_holders.values():
                failing[later.name] = later
        return [name for each in failing.values() for name in each.table.names]

    def along(self, rows: Ingested) -> dict[str, Aligned]:
        """The input and each lookup, by name, along some rows of the input."""
        sources = {self._name: Aligned(rows, np.arange(rows.length))}
        for lookup in self.lookups:
            sources[lookup.name] = lookup.aligned(sources)
        return sources

    def lent(self, sources: Mapping[str, Aligned], counted: Bools | None = None) -> Ingested:
        """The rows that `along` was given, with the lookups' columns too. Each is made when it is first asked for."""
        rows = sources[self._name].extract
        if not self.lookups:
            return rows

        @cache
        def load(name: str) -> pd.Series:
            holders = holders_of(name, list(sources.values()))
            if name in (ROW, LEFT_OUT) or not holders:
                return rows[name]
            values, problems = agreed_column(name, holders, counted)
            if problems and name not in self._contradicted:  # one batch's rows are enough to show it
                self._contradicted.add(name)
                self._problems.add(*problems)
            return values

        names = self._names()
        return Columns(names, rows.length, self._about, load, lambda: iter([_frame(names, load)]))

    def whole(self) -> Ingested:
        """All the input's rows. Nothing is read until a column or a batch is asked for."""
        extract = self._extract
        if not self.lookups:
            return extract

        def batches() -> Iterator[pd.DataFrame]:
            for batch in extract.batches():
                yield from self.lent(self.along(Columns.of_frame(batch, extract.about))).batches()

        return Columns(
            self._names(), extract.length, self._about, lambda name: self.lent(self.along(extract))[name], batches
        )

    def _names(self) -> list[str]:
        names = list(self._extract.names)
        for lookup in self.lookups:
            names += [name for name in lookup.table.names if not spelled(name, names)]
        return names


def _frame(names: list[str], load: Callable[[str], pd.Series]) -> pd.DataFrame:
    return pd.DataFrame({name: load(name) for name in names})


def _joint_codebook(extracts: Sequence[Ingested]) -> AboutExtract:
    """Where several label a column, the earliest wins."""
    about = AboutExtract(file=extracts[0].about.file, records=extracts[0].about.records)
    for extract in reversed(extracts):
        about.add(extract.about)
    return about
