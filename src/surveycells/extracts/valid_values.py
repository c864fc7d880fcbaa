"""Holds an input's values against those that its `valid` states, a batch at a time."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from surveycells.errors import SHOWN, InputError, Problem, listed
from surveycells.extracts.coded import shown
from surveycells.extracts.matching import Matcher
from surveycells.extracts.readers.numbers import to_numbers
from surveycells.formulas.arrays import Bools
from surveycells.keys.codes import spelled
from surveycells.keys.conditions import ColumnTest, tests_of
from surveycells.keys.inputs import Input
from surveycells.keys.valid import allows_missing, value_tests


@dataclass
class _Faults:
    count: int = 0
    rows: list[int] = field(default_factory=list)  # the first few
    values: list[str] = field(default_factory=list)  # the first few that differ

    def add(self, wrong: pd.Series) -> None:
        self.count += len(wrong)
        self.rows = [*self.rows, *wrong.index[:SHOWN]][:SHOWN]
        values = ["a missing value" if pd.isna(value) else shown(value)[:60] for value in wrong.unique()[:SHOWN]]
        self.values = list(dict.fromkeys([*self.values, *values]))[:SHOWN]

    @property
    def place(self) -> str:
        more = f" and {self.count - len(self.rows):,} more" if self.count > len(self.rows) else ""
        return f"{'row' if self.count == 1 else 'rows'} {listed(self.rows)}{more}"


class ValidValues:
    def __init__(self, name: str, spec: Input, file: str) -> None:
        self._name, self._valid, self._file = name, spec.valid, file
        self._selecting = dict(tests_of(spec.where))
        self._faults = {column: _Faults() for column in spec.valid}

    def see(self, matcher: Matcher, kept: Bools, undropped: Bools) -> None:
        """A row that `where` leaves out may hold anything, but in the columns by which it was left out."""
        for column, tests in self._valid.items():
            rows = undropped if spelled(column, self._selecting) else kept
            self._faults[column].add(matcher.column(column)[rows & ~_is_valid(matcher, column, tests)])

    def problems(self, skipped: Container[str]) -> Iterator[Problem]:
        """`skipped` are the columns that have a problem already."""
        for column, faults in self._faults.items():
            if faults.count and column not in skipped:
                text = (
                    f"{self._file}, column {column}, {faults.place}: inputs.{self._name}.valid does not allow "
                    f"{listed(faults.values)}. List a code that means missing under `missing_codes`, mend a wrong "
                    "value with a correction, or add a right one to `valid`."
                )
                yield Problem(text, "not-valid", ("inputs", self._name))


def _is_valid(matcher: Matcher, column: str, tests: list[ColumnTest]) -> Bools:
    values = matcher.column(column)
    passed = np.zeros(matcher.length, dtype=bool)
    for test in value_tests(tests):
        passed |= (_of_numbers(matcher, values) if test.is_range else matcher).passes(column, test)
    return np.where(values.isna(), allows_missing(tests), passed)


def _of_numbers(matcher: Matcher, values: pd.Series) -> Matcher:
    """A word is in no range, but another test may allow it."""
    try:
        numbers = to_numbers(values, matcher.file)
    except InputError:
        numbers = pd.to_numeric(values, errors="coerce").astype(np.float64)
    return replace(matcher, column=lambda _: numbers)
