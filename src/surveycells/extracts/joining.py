"""Joins the ingested extracts into columns with one value a person."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from surveycells.columnar import Columns
from surveycells.errors import Problems, rows_named
from surveycells.extracts.codebook import Ingested
from surveycells.extracts.coded import Coded, id_texts, shown, tidied
from surveycells.extracts.ingest import ROW
from surveycells.extracts.person_index import Getter, PersonIndex
from surveycells.keys.codes import spelled
from surveycells.keys.inputs import Inputs
from surveycells.progress import progress


@dataclass(frozen=True)
class _Source:
    extract: Ingested
    record: np.ndarray  # each person's record in the extract, or −1

    @cached_property
    def _in_order(self) -> bool:
        return np.array_equal(self.record, np.arange(self.extract.length))

    def column(self, name: str) -> pd.Series:
        values = self.extract[name]
        return values if self._in_order else pd.Series(values.array.take(self.record, allow_fill=True))

    def place(self, name: str, persons: np.ndarray) -> str:
        records = self.record[persons]
        rows = self.extract[ROW].to_numpy()[records[records >= 0]].tolist()
        return f"{self.extract.about.file}, column {name}, {rows_named(rows)}"


class Join:
    def __init__(self, inputs: Inputs, extracts: Mapping[str, Ingested], problems: Problems) -> None:
        self.inputs, self.extracts, self.problems = inputs, extracts, problems
        self.index = PersonIndex(extracts["persons"], inputs.persons.id, problems)
        self.length = len(self.index.kept)
        self.dropped_with_person: list[dict[str, Any]] = []  # input, row, and the entry that dropped the person
        self.rows: dict[str, np.ndarray] = {}  # how many each person has in an input, once `batches` has run out
        self._sources = {"persons": _Source(extracts["persons"], self.index.kept)}
        for name, spec in inputs.given().items():
            if name != "persons" and not spec.has_records:
                self._sources[name] = _Source(extracts[name], self._records_of_persons(name))

    def column(self, name: str) -> pd.Series:
        """From whichever inputs have the column. Where several do, they must agree."""
        first, *others = self._holders(name)
        values = first.column(name)
        for source in () if spelled(name, self.inputs.persons.id) else others:
            values = self._agreed(name, first, values, source)
        return tidied(values)

    @property
    def of_persons(self) -> list[Ingested]:
        """The extracts that have one row a person."""
        return [source.extract for source in self._sources.values()]

    def has(self, name: str) -> bool:
        return bool(self._holders(name))

    def with_unselected(self, name: str) -> pd.Series:
        """A column for every row of the persons file, also those that its `where` leaves out."""
        extract = self._holders(name)[0].extract
        if extract is self.extracts["persons"]:
            return extract[name]
        row = self.index.rows_of(extract.__getitem__)
        record = np.full(len(self.index.left_out), -1)
        record[row[row >= 0]] = np.flatnonzero(row >= 0)
        return pd.Series(extract[name].array.take(record, allow_fill=True))

    def spellings_merged(self, name: str) -> list[list[str]]:
        return [group for source in self._holders(name) for group in Coded.of(source.column(name)).merged_spellings()]

    def place(self, name: str, persons: np.ndarray) -> str:
        """The file, column and rows that hold a column's values for some persons, or should."""
        source = [*self._holders(name), self._sources["persons"]][0]  # a variable is in none
        if (source.record[persons] >= 0).any():
            return source.place(name, persons)
        return f"{self._sources['persons'].place(name, persons)} (no row in {source.extract.about.file})"

    def batches(self, name: str) -> Iterator[tuple[np.ndarray, Ingested]]:
        """Of an input with many rows a person: each record's person, or −1 if they were left out; and the records."""
        self.rows[name] = np.zeros(self.length, dtype=np.int64)
        for batch in self.extracts[name].batches():
            records = Columns.of_frame(batch, self.extracts[name].about)
            person = self._locate(name, records.__getitem__)
            np.add.at(self.rows[name], person[person >= 0], 1)
            yield person, records
            progress(f"{self.extracts[name].about.file}: summed to row {records[ROW].max():,}")

    def nonrespondents(self, name: str) -> np.ndarray:
        """Once `batches` has run out: those with no record, nor a row in the input that lists the respondents."""
        return (self.rows[name] == 0) & (self._sources[self.inputs.respondents_of(name)].record < 0)

    def _holders(self, name: str) -> list[_Source]:
        return [source for source in self._sources.values() if name in source.extract]

    def _locate(self, name: str, records: Getter) -> np.ndarray:
        person, dropped_by = self.index.locate(records, self.extracts[name].about.file)
        if (dropped := dropped_by > 0).any():
            ids = id_texts(records(column)[dropped] for column in self.index.ids)
            self.dropped_with_person += [
                {"entry": entry, "input": name, "row": row, "id": text}
                for entry, row, text in zip(dropped_by[dropped], records(ROW)[dropped], ids, strict=True)
            ]
        return person

    def _records_of_persons(self, name: str) -> np.ndarray:
        extract = self.extracts[name]
        person = self._locate(name, extract.__getitem__)
        repeated = (person >= 0) & pd.Index(person).duplicated(keep=False)
        self.index.report_repeats(extract.__getitem__, extract.about.file, repeated)
        record = np.full(self.length, -1)
        record[person[person >= 0]] = np.flatnonzero(person >= 0)
        return record

    def _agreed(self, name: str, first: _Source, values: pd.Series, other: _Source) -> pd.Series:
        """A value that is missing in one input only is a disagreement too: a correction may have reached just one."""
        others, in_both = other.column(name), (first.record >= 0) & (other.record >= 0)
        ours, theirs = Coded.of(values), Coded.of(others)
        differ = in_both & (
            (theirs.positions_in(ours.codes) != ours.position) | (values.isna() != others.isna()).to_numpy()
        )
        if differ.any():
            self.problems.add(
                f"{other.place(name, differ)}: holds {shown(others[differ].iloc[0])}, but {first.place(name, differ)} "
                f"holds {shown(values[differ].iloc[0])}. Make the two agree; corrections and `missing_codes` apply to "
                "one input each."
            )
        if values.dtype != others.dtype:
            values, others = values.astype("str"), others.astype("str")
        return values.where(first.record >= 0, others)
