"""Applies a corrections file to an extract as it is read, and logs every change."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import Problems, rows_named
from surveycells.extracts.coded import id_texts, shown
from surveycells.extracts.matching import Matcher, held_codes
from surveycells.extracts.named_codes import codes_in
from surveycells.extracts.readers.extract import Extract
from surveycells.keys.codes import canonical_code, is_number, spelled
from surveycells.keys.inputs import Correction, release_of
from surveycells.keys.survey import Reading

LOG_COLUMNS = {
    "entry": "Int32",
    "input": "str",
    "row": "Int32",
    "id": "str",
    "action": "str",
    "column": "str",
    "old": "str",
    "new": "str",
    "date": "str",
    "reason": "str",
    "release": "str",
}


@dataclass(frozen=True)
class RawFile:
    file: str
    sha256: str


@dataclass(frozen=True)
class RawFiles:
    """What the log of corrections applies to."""

    by_input: dict[str, RawFile]


def log_table(records: list[dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(records, columns=list(LOG_COLUMNS)).astype(LOG_COLUMNS)


def whole_log(of_inputs: Mapping[str, pd.DataFrame], dropped_with_person: list[dict[str, Any]]) -> pd.DataFrame:
    """`of_inputs` is by `input_name`."""
    logs = [log.assign(release=release_of(name)) for name, log in of_inputs.items()]
    log, key = pd.concat(logs, ignore_index=True), ["release", "entry"]
    causes = log.drop_duplicates(key).set_index(key)[["date", "reason"]].to_dict("index")
    with_person = [
        {"release": "", **record, "action": "drop", **causes[record.get("release", ""), record["entry"]]}
        for record in dropped_with_person
    ]
    log = pd.concat([log, log_table(with_person)]).sort_values(key, kind="stable")
    return log.assign(release=log["release"].mask(log["release"] == ""))


class Corrector:
    """Entries apply in their order, each to what the earlier ones left."""

    def __init__(self, reading: Reading, extract: Extract, problems: Problems) -> None:
        self.entries, self.file, self.ids = reading.corrections, reading.corrections_file, reading.id
        self.extract, self.problems = extract, problems
        self._owner = "key" if getattr(reading.spec, "joins", None) else "person"  # what `ids` identify
        self.log: list[dict[str, Any]] = []
        self._matched: Counter[int] = Counter()
        self._rows_seen: defaultdict[int, Counter[str]] = defaultdict(Counter)  # by an entry that drops, and person
        self._contents: defaultdict[tuple[int, str], set[int]] = defaultdict(set)  # a hash of each of those rows

    def correct(self, batch: pd.DataFrame) -> np.ndarray:
        """Change the batch in place. Returns the entry that drops each row, or 0."""
        dropped_by = np.zeros(len(batch), dtype=np.int32)
        for name in {spelled(name, batch.columns) for _, entry in self.entries for name in entry.set}:
            batch[name] = batch[name].astype("str")
        matcher = Matcher.of_batch(batch, self.extract.aliases, self.extract.name)
        for number, entry in self.entries:
            rows = matcher.holds(entry.where) & (dropped_by == 0)
            self._matched[number] += int(rows.sum())
            if not rows.any():
                continue
            self._check_guards(number, entry, batch[rows])
            if entry.drop:
                rows[rows] = self._places_among_own(number, batch[rows]) > (entry.keep or 0)
            self._record(number, entry, batch[rows])
            dropped_by[rows] = number if entry.drop else 0
            for name, value in entry.set.items():
                batch.loc[rows, spelled(name, batch.columns)] = self._as_held(name, value)
        return dropped_by

    def finish(self) -> None:
        for number, entry in self.entries:
            self._doubt_positions(number, entry)
            if not self._matched[number]:
                self.problems.add(
                    f"{self.file}, entry {number}: `where` matches no row of {self.extract.name}. "
                    "Check the id, or remove the entry if the file was reissued."
                )
            elif entry.keep and not self.ids:
                self.problems.add(
                    f"{self.file}, entry {number}: `keep` counts each person's rows, and the persons have no `id`. "
                    "Give inputs.persons its `id`."
                )
            elif entry.keep and max(self._rows_seen[number].values()) <= entry.keep:
                self.problems.add(
                    f"{self.file}, entry {number}: drops nothing, as `where` matches no more than `keep: {entry.keep}` "
                    f"of any {self._owner}'s rows in {self.extract.name}. Check the entry, or remove it."
                )
            elif entry.drop and entry.keep is None:
                self._doubt_identical_rows(number)

    def _places_among_own(self, number: int, rows: pd.DataFrame) -> np.ndarray:
        """Each row's place, from 1, among the rows of its person that the entry has matched in any batch."""
        seen, places = self._rows_seen[number], []
        contents = pd.util.hash_pandas_object(rows.astype("str"), index=False)
        for person, content in zip(self._ids_of(rows), contents, strict=True):
            seen[person] += 1
            places.append(seen[person])
            self._contents[number, person].add(content)
        return np.array(places)

    def _ids_of(self, rows: pd.DataFrame) -> Iterable[str]:
        """A lookup's rows go by their key, and persons who have no id by their row."""
        if not self.ids:
            return [f"row {row}" for row in rows.index]
        return id_texts(rows[spelled(name, rows.columns)] for name in self.ids)

    def _doubt_identical_rows(self, number: int) -> None:
        seen = self._rows_seen[number]
        repeated = [person for person, rows in seen.items() if rows > 1 and len(self._contents[number, person]) == 1]
        if copies := sum(seen[person] for person in repeated):
            doubt(
                "corrections",
                f"entry {number} drops all of {copies:,} rows that repeat one another in the columns that are used.",
                f"To leave one for each {self._owner}, give the entry `keep: 1`; to drop them all, `keep: 0`.",
                "identical-rows",
                acceptable=False,
            )

    def _doubt_positions(self, number: int, entry: Correction) -> None:
        named = [(each.column, each.code) for each in codes_in("", entry.where)]
        for column, code in [*named, *entry.was.items(), *entry.set.items()]:
            if code and is_number(canonical_code(code)) and self._as_held(column, code) != code:
                done = f"entry {number} picks a level of the R factor {column} by its position."
                doubt(
                    "corrections",
                    done,
                    "Write its label.",
                    "factor-position",
                    acceptable=False,
                    private=f"{code} is '{self._as_held(column, code)}'.",
                )

    def _as_held(self, name: str, value: str | None) -> str | None:
        if value is None:
            return None
        code = held_codes(self.extract.aliases, name, [value])[0]
        return value if code == canonical_code(value) else code

    def _check_guards(self, number: int, entry: Correction, rows: pd.DataFrame) -> None:
        matcher = Matcher.of_batch(rows, self.extract.aliases, self.extract.name)
        for name, value in entry.was.items():
            held = matcher.column(name)
            wrong = held[held.notna() if value is None else ~matcher.is_in(name, [value])]
            if len(wrong):
                self.problems.add(
                    f"{self.file}, entry {number}: `was` gives {name} as {shown(value)}, but {self.extract.name}, "
                    f"{rows_named(wrong.index.tolist())} holds {shown(wrong.iloc[0])}. Check the entry."
                )

    def _record(self, number: int, entry: Correction, rows: pd.DataFrame) -> None:
        about = {"entry": number, "input": entry.input, "date": entry.date.isoformat(), "reason": entry.reason}
        for row, person in zip(rows.index, self._ids_of(rows), strict=True):
            record = {**about, "row": row, "id": person}
            if entry.drop:
                self.log.append({**record, "action": "drop"})
            for name, new in entry.set.items():
                old = rows.loc[row, spelled(name, rows.columns)]
                self.log.append({**record, "action": "set", "column": name, "old": old, "new": new})
