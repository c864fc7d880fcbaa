"""Finds the person to whom each record of another input belongs."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from surveycells.errors import Problems, listed, rows_named
from surveycells.extracts.codebook import Ingested
from surveycells.extracts.coded import Coded, id_texts
from surveycells.extracts.ingest import LEFT_OUT, ROW, UNSELECTED

Getter = Callable[[str], pd.Series]


class PersonIndex:
    def __init__(self, persons: Ingested, ids: Sequence[str], problems: Problems) -> None:
        self.ids, self.problems, self.file = ids, problems, persons.about.file
        self.left_out = persons[LEFT_OUT].to_numpy()
        self.kept = np.flatnonzero(self.left_out == 0)
        coded = [Coded.of(persons[name]) for name in ids]
        self._codes = [column.codes for column in coded]
        keys = self._keys([column.position for column in coded])
        self._check_ids(persons, coded, keys[self.kept])

        # An id that is both kept and left out, as after dropping a duplicate, belongs to the kept row.
        rows = np.concatenate([self.kept, np.flatnonzero(self.left_out)])
        rows = rows[np.all([column.position[rows] >= 0 for column in coded], axis=0)]
        self._rows = rows[~keys[rows].duplicated()]
        self._index = keys[self._rows]
        self._person_of_row = np.where(self.left_out == 0, np.cumsum(self.left_out == 0) - 1, -1)

    @property
    def unselected(self) -> np.ndarray:
        """A row of each person who is in the file, but has no row that meets its `where`."""
        return self._rows[self.left_out[self._rows] == UNSELECTED]

    def rows_of(self, records: Getter) -> np.ndarray:
        """Each record's row of the persons file, or −1."""
        positions = [
            Coded.of(records(name)).positions_in(codes) for name, codes in zip(self.ids, self._codes, strict=True)
        ]
        return np.append(self._rows, -1)[self._index.get_indexer(self._keys(positions))]

    def locate(self, records: Getter, file: str) -> tuple[np.ndarray, np.ndarray]:
        """Each record's place among the kept persons, or −1; and the correction that dropped its person, or 0."""
        row = self.rows_of(records)
        if (row < 0).any():
            self.problems.add(
                f"{self._place(records, file, row < 0)} is not in {self.file}. "
                "Check that the files are of the same survey, or drop the rows with a correction."
            )
        return np.append(self._person_of_row, -1)[row], np.append(self.left_out.clip(0), 0)[row]

    def report_repeats(self, records: Getter, file: str, repeated: np.ndarray) -> None:
        if repeated.any():
            self.problems.add(
                f"{self._place(records, file, repeated)} is there more than once, and a person may have one row. "
                "Add a column to `id`, choose rows with `where`, drop one with a correction, or give it `rows: many`."
            )

    def _keys(self, positions: list[np.ndarray]) -> pd.Index:
        if len(positions) == 1:
            return pd.Index(positions[0])
        return pd.MultiIndex(levels=[range(len(codes)) for codes in self._codes], codes=positions)

    def _place(self, records: Getter, file: str, chosen: np.ndarray) -> str:
        ids = list(dict.fromkeys(id_texts(records(name)[chosen][:1000] for name in self.ids)))
        return f"{file}, {rows_named(records(ROW)[chosen].tolist())}: {' '.join(self.ids)} {listed(ids)}"

    def _check_ids(self, persons: Ingested, coded: list[Coded], kept_keys: pd.Index) -> None:
        for name, column in zip(self.ids, coded, strict=True):
            if (missing := (column.position < 0) & (self.left_out == 0)).any():
                rows = rows_named(persons[ROW][missing].tolist())
                self.problems.add(
                    f"{self.file}, column {name}, {rows}: the id is missing. Fill it in, or drop the row."
                )
            if column.merged_spellings() and (merged := Coded.of(persons[name].iloc[self.kept]).merged_spellings()):
                rows = rows_named(persons[ROW][persons[name].isin(merged[0])].tolist())
                self.problems.add(
                    f"{self.file}, column {name}, {rows}: the ids {' and '.join(map(repr, merged[0]))} would be read "
                    "as the same id. Spell them alike if they are, and give one a new id if they are not."
                )
        repeated = np.zeros(persons.length, dtype=bool)
        repeated[self.kept] = kept_keys.duplicated(keep=False)
        self.report_repeats(persons.__getitem__, self.file, repeated)
