"""Which rows meet a condition."""

import operator
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np
import pandas as pd

from surveycells.extracts.codebook import Persons
from surveycells.extracts.coded import Coded
from surveycells.extracts.readers.numbers import to_numbers
from surveycells.keys.codes import canonical_code, is_number, leading_text, spelled
from surveycells.keys.conditions import ColumnTest, Condition, Tests, alternatives, tests_of

Aliases = Mapping[str, Mapping[str, Sequence[str]]]


def held_codes(aliases: Aliases, column: str, values: Sequence[str]) -> list[str]:
    """The canonical codes that a column holds for values given as codes or as labels."""
    others = aliases.get(spelled(column, aliases) or column, {})
    return [held for code in map(canonical_code, values) for held in others.get(code, [code])]


@dataclass(frozen=True)
class Spellings:
    """A column as text, with each distinct value once."""

    position: np.ndarray  # of each row's value among `texts`; −1 where it is missing
    texts: list[str]

    @classmethod
    def of(cls, column: pd.Series) -> "Spellings":
        position, distinct = pd.factorize(column)
        return cls(position, [leading_text(value) for value in distinct])

    def rows_where(self, passes: Callable[[str], bool]) -> np.ndarray:
        return np.array([*map(passes, self.texts), False]).take(self.position)


@dataclass(frozen=True)
class Matcher:
    column: Callable[[str], pd.Series]
    length: int
    aliases: Aliases
    file: str
    as_written: Callable[[str], Spellings] | None = None  # where `column` has lost a code's leading zeros

    @classmethod
    def of_batch(cls, batch: pd.DataFrame, aliases: Aliases, file: str) -> "Matcher":
        return cls(lambda name: batch[spelled(name, batch.columns)], len(batch), aliases, file)

    @classmethod
    def of_persons(cls, persons: Persons) -> "Matcher":
        return cls(lru_cache(8)(persons.__getitem__), persons.length, persons.about.aliases, "persons")

    def for_rows(self, rows: np.ndarray) -> "Matcher":
        return replace(self, column=lambda name: self.column(name).iloc[rows], length=len(rows))

    def holds(self, condition: Condition) -> np.ndarray:
        return reduce(operator.or_, map(self._all_hold, alternatives(condition)))

    def _all_hold(self, tests: Tests) -> np.ndarray:
        passed = np.ones(self.length, dtype=bool)
        for name, test in tests.items():
            passed &= self.passes(name, test)
        return passed

    def unanswered(self, condition: Condition) -> np.ndarray:
        """Who lacks a value that a test needs."""
        lacking = np.zeros(self.length, dtype=bool)
        for name, test in tests_of(condition):
            if test.missing is None:
                lacking |= self.column(name).isna().to_numpy()
        return lacking

    def truth(self, condition: Condition) -> np.ndarray:
        """1, 0 or NaN, as in R: false and missing is false, and true or missing is true."""
        met, undecided = np.zeros((2, self.length), dtype=bool)
        for tests in alternatives(condition):
            failed, lacking = np.zeros(self.length, dtype=bool), self.unanswered(tests)
            for name, test in tests.items():
                failed |= ~self.passes(name, test) & ~self.unanswered({name: test})
            met |= ~failed & ~lacking
            undecided |= ~failed & lacking
        return np.where(met, 1.0, np.where(undecided, np.nan, 0.0))

    def passes(self, name: str, test: ColumnTest) -> np.ndarray:
        """A missing value passes only `not` and `missing: true`."""
        column = self.column(name)
        passed = np.ones(self.length, dtype=bool)
        if test.one_of is not None:
            passed &= self.is_in(name, test.one_of)
        if test.none_of is not None:
            passed &= ~self.is_in(name, test.none_of)
        if test.starts or test.contains:
            passed &= self._passes_as_text(name, test)
        if test.missing is not None:
            passed &= column.isna().to_numpy() == test.missing
        if test.is_range:
            numbers = (column if column.dtype == np.float64 else to_numbers(column, self.file)).to_numpy()
            bounds = (test.at_least, test.at_most, test.above, test.below)
            for bound, compare in zip(bounds, (operator.ge, operator.le, operator.gt, operator.lt), strict=True):
                if bound is not None:
                    passed &= compare(numbers, bound)
        return passed

    def _passes_as_text(self, name: str, test: ColumnTest) -> np.ndarray:
        """A code passes if it does, or if its label does."""
        spellings = self.as_written(name) if self.as_written else Spellings.of(self.column(name))
        prefixes = tuple(map(_as_sought, test.starts or [""]))
        parts = list(map(_as_sought, test.contains or [""]))

        def passes(text: str) -> bool:
            return text.startswith(prefixes) and any(part in text for part in parts)

        aliases = self.aliases.get(spelled(name, self.aliases) or name, {})
        by_label = {
            code for label, codes in aliases.items() if not is_number(label) and passes(label) for code in codes
        }
        return spellings.rows_where(lambda text: passes(text) or text in by_label)

    def is_in(self, name: str, values: Sequence[str]) -> np.ndarray:
        column, codes = self.column(name), held_codes(self.aliases, name, values)
        if column.dtype == np.float64:
            numbers = [float(code) for code in codes if is_number(code)]
            return column.to_numpy() == numbers[0] if len(numbers) == 1 else np.isin(column.to_numpy(), numbers)
        return Coded.of(column).is_in(codes)


def _as_sought(text: str) -> str:
    """As a column's text is compared, but with any space at its ends, which may mark a whole word."""
    return re.sub(r"\s+", " ", unicodedata.normalize("NFC", text)).casefold()
