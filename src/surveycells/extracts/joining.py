"""Joins the ingested extracts into columns with one value a person."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from surveycells.columnar import Columns
from surveycells.errors import Problems
from surveycells.extracts.aligned import Aligned, agreed_column, holders_of
from surveycells.extracts.codebook import Ingested
from surveycells.extracts.coded import Coded, id_texts, tidied
from surveycells.extracts.ingest import ROW
from surveycells.extracts.lookup_review import LookupReview
from surveycells.extracts.lookups import Lenders
from surveycells.extracts.person_index import Getter, PersonIndex
from surveycells.keys.codes import spelled
from surveycells.keys.survey import Survey
from surveycells.progress import progress


class Join:
    def __init__(self, survey: Survey, extracts: Mapping[str, Ingested], problems: Problems) -> None:
        inputs = survey.inputs
        self.inputs, self.extracts, self.problems = inputs, extracts, problems
        self.index = PersonIndex(extracts["persons"], inputs.persons.id or [ROW], problems)
        self.length = len(self.index.kept)
        self.dropped_with_person: list[dict[str, Any]] = []  # input, row, and the entry that dropped the person
        self.rows: dict[str, np.ndarray] = {}  # how many each person has in an input, once `batches` has run out
        self._sources = {"persons": Aligned(extracts["persons"], self.index.kept)}
        for name, spec in inputs.given().items():
            if name != "persons" and not spec.has_records and name not in inputs.lookups():
                self._sources[name] = Aligned(extracts[name], self._records_of_persons(name))

        self._lenders = {
            name: Lenders(name, inputs, extracts, problems) for name in extracts if name not in inputs.lookups()
        }
        self.reviews = {
            lookup.name: LookupReview(survey, lookup, lenders, self.length)
            for lenders in self._lenders.values()
            for lookup in lenders.lookups
        }
        for name in list(self._sources):
            self._add_lookups(name)

    def column(self, name: str) -> pd.Series:
        """From whichever inputs have the column. Where several do, they must agree."""
        holders = self._holders(name)
        values, problems = agreed_column(name, holders[:1] if spelled(name, self.inputs.persons.id) else holders)
        self.problems.add(*problems)
        return tidied(values)

    def records(self, name: str) -> Ingested:
        """The columns and codebook of an input with many rows a person, with those that lookups lend it."""
        return self._lenders[name].whole()

    def headers(self, name: str) -> dict[str, list[str]]:
        """By file, every column of an input and of its lookups."""
        abouts = [self.extracts[each].about for each in [name, *self.inputs.lookups_of(name)]]
        return {about.file: about.header for about in abouts}

    @property
    def of_persons(self) -> list[Ingested]:
        """The extracts that have one row a person, and their lookups."""
        return [source.extract for source in self._sources.values()]

    def has(self, name: str) -> bool:
        return bool(self._holders(name))

    def with_unselected(self, name: str) -> pd.Series:
        """A column for every row of the persons file, also those that its `where` leaves out."""
        holder = next(key for key, source in self._sources.items() if source is self._holders(name)[0])
        base = self.inputs.base_of(holder)
        source = self._lenders[base].along(self.extracts[base])[holder]
        if base == "persons":
            return source.column(name)
        row = self.index.rows_of(self.extracts[base].__getitem__)
        record = np.full(len(self.index.left_out), -1)
        record[row[row >= 0]] = np.flatnonzero(row >= 0)
        return source.at(record).column(name)

    def spellings_merged(self, name: str) -> list[list[str]]:
        return [group for source in self._holders(name) for group in Coded.of(source.column(name)).merged_spellings()]

    def place(self, name: str, persons: np.ndarray) -> str:
        """The file, column and rows that hold a column's values for some persons, or should."""
        source = [*self._holders(name), self._sources["persons"]][0]  # a variable is in none
        if (source.record[persons] >= 0).any():
            return source.place(name, persons)
        return f"{self._sources['persons'].place(name, persons)} (no row in {source.extract.about.file})"

    def batches(self, name: str) -> Iterator[tuple[np.ndarray, Ingested]]:
        """Of an input with many rows a person: each record's person, or −1 if they were left out; and the records.

        The records have the columns that lookups lend them, with text as categories.
        """
        lenders = self._lenders[name]
        self.rows[name] = np.zeros(self.length, dtype=np.int64)
        for batch in self.extracts[name].batches():
            records = Columns.of_frame(batch, self.extracts[name].about)
            person = self._locate(name, records.__getitem__)
            np.add.at(self.rows[name], person[person >= 0], 1)
            sources = lenders.along(records)
            records = lenders.lent(sources, counted=person >= 0)
            for lookup in lenders.lookups:
                self.reviews[lookup.name].see(person, sources)
                self.reviews[lookup.name].see_blanks(person, sources, records)
            yield person, records
            progress(f"{self.extracts[name].about.file}: summed to row {records[ROW].max():,}")

    def nonrespondents(self, name: str) -> np.ndarray:
        """Once `batches` has run out: those with no record, nor a row in the input that lists the respondents."""
        return (self.rows[name] == 0) & (self._sources[self.inputs.respondents_of(name)].record < 0)

    def _holders(self, name: str) -> list[Aligned]:
        return holders_of(name, list(self._sources.values()))

    def _add_lookups(self, name: str) -> None:
        """Those of an input that has one row a person."""
        lenders, record = self._lenders[name], self._sources[name].record
        sources = {each: source.at(record) for each, source in lenders.along(self.extracts[name]).items()}
        for lookup in lenders.lookups:
            self._sources[lookup.name] = sources[lookup.name]
            self.reviews[lookup.name].see(np.arange(self.length), sources)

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
