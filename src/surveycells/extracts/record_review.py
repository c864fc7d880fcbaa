"""Doubts about the records of an input, which are seen a batch at a time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.extracts.code_doubts import doubt_codes
from surveycells.extracts.codebook import AboutExtract, Ingested
from surveycells.extracts.coded import kinds_of_rows, tidied
from surveycells.extracts.condition_doubts import doubt_conditions
from surveycells.extracts.matching import Matcher
from surveycells.extracts.places import Place, Rows
from surveycells.formulas.arrays import Bools, Ints
from surveycells.keys.conditions import Condition, tests_of

_REPEATS = "sc_repeats"
_MOST_COMBINATIONS = 200_000
_PERSONS_EXAMINED = 1000
_FEWEST_PERSONS, _FEWEST_VALUES, _SHARE_REPEATED = 10, 10, 0.9
_FEWEST_COUNTS = 6  # so many different numbers of rows are not all even by chance
_TELLING_ROWS, _SHARE_OF_A_PART = 5, 0.05  # nor are so many different rows of one person all repeated


class WhereReview:
    """Keeps each combination of the tested values once, with its count, and reviews the conditions on those."""

    def __init__(self, conditions: Mapping[str, Condition], about: AboutExtract) -> None:
        self._about = about
        self._by_columns: dict[tuple[str, ...], dict[str, Condition]] = {}
        for key, condition in conditions.items():
            if columns := tuple(sorted(dict(tests_of(condition)))):
                self._by_columns.setdefault(columns, {})[key] = condition
        self._seen: dict[tuple[str, ...], pd.DataFrame] = {}

    def see(self, matcher: Matcher, counted: Bools) -> None:
        for columns in self._by_columns:
            if len(self._seen.get(columns, ())) > _MOST_COMBINATIONS:
                continue
            rows = _combinations({name: matcher.column(name) for name in columns}, np.flatnonzero(counted))
            if columns in self._seen:
                rows = pd.concat([self._seen[columns], rows])
            self._seen[columns] = rows.groupby(list(columns), dropna=False, sort=False, as_index=False).sum()

    def finish(self, skipped: set[str]) -> None:
        """`skipped` are the keys that have a doubt already."""
        for columns, seen in self._seen.items():
            frame = pd.DataFrame({name: _as_one_type(seen[name]) for name in columns})
            matcher = Matcher.of_batch(frame, self._about.aliases, self._about.file)
            every = np.ones(len(frame), dtype=bool)
            rows = Rows(matcher, self._about, every, "rows", seen[_REPEATS].to_numpy())
            places = [Place(key, every, each) for key, each in self._by_columns[columns].items() if key not in skipped]
            doubt_conditions(rows, places)
            doubt_codes(rows, places)


def _combinations(columns: Mapping[str, pd.Series], rows: Ints) -> pd.DataFrame:
    """Those of some rows, in the order in which they first come, with their counts."""
    kind, first = kinds_of_rows(columns.values(), rows)
    values = {name: column.array.take(first) for name, column in columns.items()}
    return pd.DataFrame({**values, _REPEATS: np.bincount(kind)})


def _as_one_type(column: pd.Series) -> pd.Series:
    """One batch may have given numbers, and another text."""
    return tidied(column.astype("str") if column.dtype == object else column)


class RepeatReview:
    """A file that was read twice, or a part of one, has each row twice. A spread of the persons is enough to tell."""

    def __init__(self, source: str, columns: list[str], persons: int) -> None:
        self._source, self._columns = source, columns
        self._step = max(persons // _PERSONS_EXAMINED, 1)
        self._rows: list[pd.DataFrame] = []

    def see(self, person: Ints, records: Ingested) -> None:
        examined = np.flatnonzero((person >= 0) & (person % self._step == 0))
        if len(examined):
            columns = {name: records[name].array.take(examined) for name in self._columns}
            values = pd.DataFrame({"": np.zeros(len(examined), dtype=np.int64), **columns}, copy=False)
            contents = pd.util.hash_pandas_object(values, index=False).to_numpy()
            self._rows.append(pd.DataFrame({"person": person[examined], "content": contents}))

    def finish(self) -> None:
        if self._rows and (extent := _extent_of_repeats(pd.concat(self._rows))):
            doubt(
                f"inputs.{self._source}",
                f"{extent} is there more than once, in the columns that are used, and each counts.",
                "Remove the repeats from the file, or choose one of each with the input's `where`.",
                "repeated-rows",
            )


def _extent_of_repeats(rows: pd.DataFrame) -> str:
    """In words; empty where equal rows may be chance, or the usual shape of the input."""
    by_person = rows.value_counts().groupby("person")
    repeats, different, counts = by_person.agg(np.gcd.reduce), by_person.size(), by_person.sum()
    if rows["content"].nunique() >= _FEWEST_VALUES:
        is_whole = len(repeats) >= _FEWEST_PERSONS and (repeats > 1).mean() >= _SHARE_REPEATED
    else:  # as in a count, where only the numbers of rows can tell
        is_whole = counts.nunique() >= _FEWEST_COUNTS and np.gcd.reduce(repeats.to_numpy()) > 1
    if is_whole:
        return "nearly every row"
    telling = repeats[different >= _TELLING_ROWS] > 1
    return "every row of some persons" if telling.sum() >= max(_FEWEST_PERSONS, _SHARE_OF_A_PART * len(telling)) else ""
