"""Each person's sum of an amount in each category of their records. All categories take one pass."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy  # which loads a submodule on first use

from surveycells import limits
from surveycells.doubts import doubt
from surveycells.errors import InputError, Problem
from surveycells.extracts.codebook import AboutExtract, Ingested
from surveycells.extracts.coded import Coded, kinds_of_rows, shown
from surveycells.extracts.matching import Matcher, Spellings
from surveycells.extracts.named_codes import CodeWatch, codes_in
from surveycells.extracts.record_review import WhereReview
from surveycells.extracts.row_amounts import AmountColumns, RowAmounts
from surveycells.formulas.arrays import Bools, Floats, Ints
from surveycells.keys.codes import canonical_code, is_number
from surveycells.keys.conditions import tests_of
from surveycells.keys.variables import Categories, member_name, whole_name


class Categorized(NamedTuple):
    levels: list[str]
    columns: dict[str, pd.Series]  # of the analysis file


class CategorySums:
    def __init__(self, item: str, categories: Categories, persons: int, about: AboutExtract) -> None:
        self._item, self._key = item, f"items.{item}"
        self._categories, self._persons, self._about = categories, persons, about
        self._columns = AmountColumns([categories.amount], about)
        self._amounts = RowAmounts(self._key, categories.amount, self._columns)
        stated = {} if isinstance(categories.by, str) else categories.by
        self._conditions = {self._key: categories.where} | {
            f"{self._key}.by.{name}": each for name, each in stated.items()
        }
        self._codes = CodeWatch([code for key, each in self._conditions.items() for code in codes_in(key, each)], about)
        self._review = WhereReview(self._conditions, about)
        self._levels = {name: name for name in stated}  # by the level's name, or else by its canonical code
        self._rows_of_level = np.zeros(limits.CATEGORIES)
        self._sums = scipy.sparse.csc_array((persons, limits.CATEGORIES))
        self._waiting: list[tuple[Floats, Ints, Ints]] = []  # sums not yet in `_sums`, with their persons and levels
        self._whole = np.zeros(persons)
        self._uncategorized = 0

    def add(self, person: Ints, batch: Ingested, matcher: Matcher) -> None:
        """`person` is −1 for a record that does not count."""
        self._codes.see(matcher)
        self._review.see(matcher, person >= 0)
        rows = np.flatnonzero(matcher.holds(self._categories.where) & (person >= 0))
        owners, amounts = person[rows], self._amounts.of(self._columns.of(batch, rows), len(rows))
        np.add.at(self._whole, owners, amounts)
        by = self._categories.by
        kind, in_level = (
            self._by_column(batch[by].iloc[rows]) if isinstance(by, str) else self._by_levels(batch, matcher, rows)
        )
        self._rows_of_level += np.bincount(kind, minlength=len(in_level)) @ in_level
        place, persons = pd.factorize(owners)
        by_kind = scipy.sparse.csr_array((np.nan_to_num(amounts), (place, kind)), (len(persons), len(in_level)))
        sums = (by_kind @ scipy.sparse.csr_array(in_level, dtype=np.float64)).tocoo()
        self._waiting.append((sums.data, persons[sums.row].astype(np.int32), sums.col.astype(np.int32)))
        if 4 * sum(len(values) for values, _, _ in self._waiting) > self._sums.nnz:
            self._add_waiting()

    def _add_waiting(self) -> None:
        """It copies all the sums so far, so it is not done for each batch."""
        if self._waiting:
            values, persons, levels = map(np.concatenate, zip(*self._waiting, strict=True))
            self._waiting = []
            self._sums += scipy.sparse.csc_array((values, (persons, levels)), self._sums.shape)

    def _by_column(self, values: pd.Series) -> tuple[Ints, Bools]:
        """Each row's kind, and (kinds, levels) which levels a kind is in. The last kind is that with no value."""
        coded, labels = Coded.of(values), self._about.value_labels_of(str(values.name))
        codes = [str(code) for code in coded.codes]
        for spelling, position in zip(coded.spellings, coded.code_of_spelling, strict=True):
            code = codes[position]
            self._levels.setdefault(code, labels.get(code) or (code if is_number(code) else shown(spelling)))
        if len(self._levels) > limits.CATEGORIES:
            text = (
                f"{self._key}: column {values.name} has over {limits.CATEGORIES} values, which is the limit for `by`. "
                "Name a column of broader categories, or write the levels as conditions."
            )
            raise InputError(Problem(text, "too-many-levels", ("items", self._item)))
        number = {code: position for position, code in enumerate(self._levels)}
        in_level = np.zeros((len(codes) + 1, limits.CATEGORIES), dtype=bool)
        in_level[np.arange(len(codes)), [number[code] for code in codes]] = True
        self._uncategorized += int((coded.position < 0).sum())
        return np.where(coded.position < 0, len(codes), coded.position), in_level

    def _by_levels(self, batch: Ingested, matcher: Matcher, rows: Ints) -> tuple[Ints, Bools]:
        """Rows with the same tested values are of one kind, and the levels are tried on one row of each kind."""
        assert not isinstance(self._categories.by, str)
        levels = self._categories.by.values()
        tested = {name for condition in levels for name, _ in tests_of(condition)}
        kind, examples = kinds_of_rows((batch[name] for name in tested), rows)
        of_examples = replace(
            matcher.for_rows(examples), as_written=lambda name: Spellings.of(batch[name].iloc[examples])
        )
        in_level = np.zeros((len(examples), limits.CATEGORIES), dtype=bool)
        for position, condition in enumerate(levels):
            in_level[:, position] = of_examples.holds(condition)
        return kind, in_level

    def finished(self, no_response: Bools) -> Categorized:
        """Most persons have nothing in most categories, so those columns are sparse."""
        self._raise_doubts()
        self._add_waiting()
        positions: dict[str, list[int]] = {}  # codes with the same label are one level
        names = list(self._levels.values())
        order = sorted(range(len(names)), key=self._rank) if isinstance(self._categories.by, str) else range(len(names))
        for position in order:
            positions.setdefault(names[position], []).append(position)
        columns = {whole_name(self._item): pd.Series(np.where(no_response, np.nan, self._whole))}
        for level, own in positions.items():
            sums = pd.arrays.SparseArray(self._sums[:, own].sum(axis=1), fill_value=0.0)
            columns[member_name(self._item, level)] = pd.Series(sums, copy=False)
        return Categorized(list(positions), columns)

    def _rank(self, position: int) -> tuple[float, str]:
        code = list(self._levels)[position]
        return float(code) if is_number(canonical_code(code)) else np.inf, code

    def _raise_doubts(self) -> None:
        unmatched = self._codes.finish()
        self._review.finish(unmatched)
        self._amounts.raise_doubts()
        if not self._levels:
            text = f"{self._key}: no row that counts has a value of {self._categories.by}. Check `by` and `where`."
            raise InputError(Problem(text, "no-levels", ("items", self._item)))
        if self._uncategorized:
            done = (
                f"{self._uncategorized:,} of the rows have no {self._categories.by}, so they count in the whole alone."
            )
            doubt(self._key, done, "Give them a category, or leave them out with `where`.", "uncategorized")
        for level, rows in zip(self._levels, self._rows_of_level, strict=False):
            if not rows and f"{self._key}.by.{level}" not in unmatched:
                doubt(self._key, f"no row is in the level '{level}'.", "Check its condition.", "empty-level")
