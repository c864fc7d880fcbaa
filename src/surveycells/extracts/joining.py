"""Joins the ingested extracts into columns with one value a person."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from surveycells.columnar import Columns, spelled
from surveycells.errors import Problems, rows_named
from surveycells.extracts.coded import Coded, id_texts, shown, tidied
from surveycells.extracts.food_groups import FoodGroups
from surveycells.extracts.ingest import ROW
from surveycells.extracts.person_index import Getter, PersonIndex
from surveycells.progress import progress
from surveycells.release.model import Release


@dataclass(frozen=True)
class _Source:
    extract: Columns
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
        return f"{self.extract.about['file']}, column {name}, {rows_named(rows)}"


class Join:
    def __init__(self, release: Release, extracts: Mapping[str, Columns], problems: Problems) -> None:
        self.release, self.extracts, self.problems = release, extracts, problems
        self.index = PersonIndex(extracts["persons"], release.inputs.persons.id, problems)
        self.length = len(self.index.kept)
        self.dropped_with_person: list[dict[str, Any]] = []  # input, row, and the entry that dropped the person
        self.food_rows = np.zeros(self.length, dtype=np.int64)  # of each person, once `food_groups` has run
        self._sources = {"persons": _Source(extracts["persons"], self.index.kept)}
        for name in ("totals", "replicates"):
            if name in extracts:
                self._sources[name] = _Source(extracts[name], self._records_of_persons(name))

    def column(self, name: str) -> pd.Series:
        """From whichever inputs have the column. Where several do, they must agree."""
        first, *others = self._holders(name)
        values = first.column(name)
        for source in () if spelled(name, self.release.inputs.persons.id) else others:
            values = self._agreed(name, first, values, source)
        return tidied(values)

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
        source = self._holders(name)[0]
        if (source.record[persons] >= 0).any():
            return source.place(name, persons)
        return f"{self._sources['persons'].place(name, persons)} (no row in {source.extract.about['file']})"

    def food_groups(self) -> dict[str, pd.Series]:
        """A respondent with no food rows ate 0 g. Someone who has no row in totals either is no respondent."""
        spec = self.release.inputs.foods
        if spec is None or "foods" not in self.extracts:
            return {}
        prefixes = {
            name: codes for name, item in self.release.items.items() if (codes := item.statistic.food_prefixes())
        }
        groups, file = FoodGroups(prefixes, self.length), self.extracts["foods"].about["file"]
        for batch in self.extracts["foods"].batches():
            foods = Columns.of_frame(batch, {})
            person = self._locate("foods", foods.__getitem__)
            codes, amounts = foods[spec.code], foods.numbers(spec.amount)
            uncoded, negative = (person >= 0) & codes.isna().to_numpy(), (person >= 0) & (amounts < 0)
            for name, faulty, fault in (
                (spec.code, uncoded & (amounts > 0), "an amount has no food code"),
                (spec.amount, negative, "the amount is negative"),
            ):
                if faulty.any():
                    rows = rows_named(foods[ROW][faulty].tolist())
                    self.problems.add(f"{file}, column {name}, {rows}: {fault}. Correct it, or drop the row.")
            usable = (person >= 0) & ~uncoded
            groups.add(person[usable], codes[usable], amounts[usable])
            progress(f"{file}: summed to row {foods[ROW].max():,}")
        sums = groups.sums(spec.code, file)
        self.food_rows = groups.rows
        if "totals" in self._sources:
            no_response = (groups.rows == 0) & (self._sources["totals"].record < 0)
            for amounts in sums.values():
                amounts[no_response] = np.nan
        return {name: pd.Series(amounts, copy=False) for name, amounts in sums.items()}

    def _holders(self, name: str) -> list[_Source]:
        return [source for source in self._sources.values() if name in source.extract]

    def _locate(self, name: str, records: Getter) -> np.ndarray:
        person, dropped_by = self.index.locate(records, self.extracts[name].about["file"])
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
        self.index.report_repeats(extract.__getitem__, extract.about["file"], repeated)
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
