"""A column seen as codes, so that 1, 1.0 and "01" are equal whatever format they came in."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from surveycells.keys.codes import NUMBER, canonical_code

_EXACT_IN_A_FLOAT = 2**53


@dataclass(frozen=True)
class Coded:
    position: np.ndarray  # of each row's code in `codes`; −1 where it is missing
    codes: pd.Index  # distinct and canonical: integers where all are, otherwise text
    spellings: pd.Index  # the distinct values as the column has them
    code_of_spelling: np.ndarray

    @classmethod
    def of(cls, column: pd.Series) -> Self:
        spelling, spellings = pd.factorize(column)
        code_of_spelling, codes = pd.factorize(_canonical(spellings))
        return cls(np.append(code_of_spelling, -1)[spelling], codes, spellings, code_of_spelling)

    def positions_in(self, codes: pd.Index) -> np.ndarray:
        """Where each row's code stands among other canonical codes; −1 if it is missing or not there."""
        column_codes = self.codes
        if column_codes.dtype != codes.dtype:
            column_codes, codes = column_codes.astype("str"), codes.astype("str")
        return np.append(codes.get_indexer(column_codes), -1)[self.position]

    def is_in(self, codes: Sequence[str]) -> np.ndarray:
        """Whether each row has one of these canonical codes."""
        return self.positions_in(pd.Index(codes, dtype="str").unique()) >= 0

    def merged_spellings(self) -> list[list[str]]:
        """Each set of different spellings that became one code."""
        merged = np.bincount(self.code_of_spelling)[self.code_of_spelling] > 1
        groups: dict[int, list[str]] = {}
        for code, spelling in zip(self.code_of_spelling[merged], self.spellings[merged], strict=True):
            groups.setdefault(code, []).append(str(spelling))
        return list(groups.values())


def tidied(column: pd.Series) -> pd.Series:
    """Numbers if every code is one that a float holds exactly; otherwise text, with one spelling for each code."""
    if column.dtype == np.float64:
        return column
    coded = Coded.of(column)
    codes = coded.codes
    if codes.dtype == np.int64 or codes.str.fullmatch(NUMBER).all():
        numbers = codes.to_numpy().astype(np.float64)
        if (np.abs(numbers) < _EXACT_IN_A_FLOAT).all():
            return pd.Series(np.append(numbers, np.nan)[coded.position], index=column.index)
    _, first_of_code = np.unique(coded.code_of_spelling, return_index=True)
    first_spellings = coded.spellings[first_of_code].astype("str")
    return pd.Series(first_spellings.array.take(coded.position, allow_fill=True), index=column.index)


def kinds_of_rows(columns: Iterable[pd.Series], rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Numbers the combinations of values among some rows as they first come. Also returns the first row of each."""
    kind = np.zeros(len(rows), dtype=np.int64)
    for number, column in enumerate(columns):
        position, distinct = pd.factorize(column.array.take(rows), use_na_sentinel=False)
        kind = pd.factorize(kind * len(distinct) + position)[0] if number else position
    is_first = np.diff(np.maximum.accumulate(kind), prepend=-1) > 0
    return kind, rows[is_first]


def shown(value: object) -> str:
    """A value as a user would write it."""
    if pd.isna(value):
        return "missing"
    return value if isinstance(value, str) else canonical_code(value)


def id_texts(columns: Iterable[pd.Series]) -> list[str]:
    """Each row's id, from the columns that make it up."""
    return [" ".join(map(shown, values)) for values in zip(*columns, strict=True)]


def _canonical(spellings: pd.Index) -> pd.Index:
    if pd.api.types.is_integer_dtype(spellings):
        return spellings.astype(np.int64)
    if pd.api.types.is_float_dtype(spellings):
        numbers = spellings.to_numpy(dtype=np.float64)
        if ((numbers == np.floor(numbers)) & (np.abs(numbers) < 2**63)).all():
            return pd.Index(numbers.astype(np.int64))
    elif spellings.astype("str").str.fullmatch(r"-?[0-9]{1,18}").all():
        return spellings.astype("str").astype("int64[pyarrow]").astype(np.int64)
    return pd.Index([canonical_code(spelling) for spelling in spellings], dtype="str")
