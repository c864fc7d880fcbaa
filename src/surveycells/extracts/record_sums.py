"""Sums, counts and distinct counts of each person's records, a batch at a time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.extracts.codebook import AboutExtract, Ingested
from surveycells.extracts.coded import Coded
from surveycells.extracts.matching import Matcher
from surveycells.extracts.named_codes import CodeWatch, codes_in
from surveycells.extracts.record_review import WhereReview
from surveycells.extracts.row_amounts import AmountColumns, RowAmounts
from surveycells.formulas.arrays import Floats, Ints
from surveycells.keys.variables import Variable


class RecordSums:
    """The variables of one input, by their key in the release file. A missing amount makes a person's sum missing."""

    def __init__(
        self, variables: Mapping[str, Variable], persons: int, about: AboutExtract, reviewed: list[str]
    ) -> None:
        self._variables, self._persons, self._about = variables, persons, about
        self._sums = {key: np.zeros(persons) for key in variables}
        self._pairs: dict[str, list[Ints]] = {key: [] for key in variables}  # a value's number × persons + person
        self._numbers: dict[str, int] = {}
        self._matched = dict.fromkeys(variables, 0)
        self._unknown = dict.fromkeys(variables, 0)
        by_condition: dict[str, list[str]] = {}
        for key, variable in variables.items():
            by_condition.setdefault(repr(variable.where), []).append(key)
        self._of_same_rows: list[tuple[list[str], AmountColumns]] = []
        self._amounts: dict[str, RowAmounts] = {}
        for keys in by_condition.values():
            summed = {key: amount for key in keys if (amount := variables[key].sum)}
            columns = AmountColumns(summed.values(), about)
            self._of_same_rows.append((keys, columns))
            self._amounts |= {key: RowAmounts(key, amount, columns) for key, amount in summed.items()}
        named = [code for key, each in variables.items() for code in codes_in(key, each.where)]
        self._codes = CodeWatch(named, about)
        self._reviewed = reviewed
        self._wheres = WhereReview({key: variables[key].where for key in reviewed}, about)

    def add(self, person: Ints, batch: Ingested, matcher: Matcher) -> None:
        """`person` is −1 for a record that does not count."""
        self._codes.see(matcher)
        self._wheres.see(matcher, person >= 0)
        for keys, columns in self._of_same_rows:
            rows = np.flatnonzero(matcher.holds(self._variables[keys[0]].where) & (person >= 0))
            owners, numbers = person[rows], columns.of(batch, rows)
            for key in keys:
                self._matched[key] += len(rows)
                if distinct := self._variables[key].distinct:
                    self._add_values(key, owners, Coded.of(batch[distinct].iloc[rows]))
                elif key in self._amounts:
                    np.add.at(self._sums[key], owners, self._amounts[key].of(numbers, len(rows)))
                else:
                    np.add.at(self._sums[key], owners, 1.0)

    def _add_values(self, key: str, owners: Ints, values: Coded) -> None:
        numbers = [self._numbers.setdefault(str(code), len(self._numbers)) for code in values.codes]
        known = values.position >= 0
        self._unknown[key] += int((~known).sum())
        pairs = np.array(numbers, dtype=np.int64)[values.position[known]] * self._persons + owners[known]
        self._pairs[key].append(pd.unique(pairs))

    def finished(self) -> dict[str, Floats]:
        for key, pairs in self._pairs.items():
            if pairs:
                owners = pd.unique(np.concatenate(pairs)) % self._persons
                self._sums[key] += np.bincount(owners, minlength=self._persons)
        return self._sums

    def doubt_variables(self) -> None:
        unmatched = self._codes.finish()
        self._wheres.finish(unmatched)
        for key in self._reviewed:
            variable = self._variables[key]
            if not self._matched[key] and key not in unmatched:
                done = f"no row of {self._about.file} meets its `where`, so it is 0 for everybody."
                doubt(key, done, "Check it.", "no-rows")
            if self._unknown[key]:
                done = f"{self._unknown[key]:,} of its rows have no {variable.distinct}, and are not counted."
                remedy = f"To say so, add `{variable.distinct}: {{missing: false}}` to its `where`."
                doubt(key, done, remedy, "uncounted", acceptable=False)
            if variable.sum:
                self._amounts[key].raise_doubts()
