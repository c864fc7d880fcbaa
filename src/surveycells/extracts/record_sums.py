"""Sums, counts and distinct counts of each person's records, a batch at a time."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from surveycells.columnar import Columns, spelled
from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.extracts.coded import Coded, tidied
from surveycells.extracts.matching import Matcher
from surveycells.extracts.named_codes import CodeWatch, codes_in
from surveycells.extracts.special_codes import Tally
from surveycells.formulas.arrays import Floats, Ints
from surveycells.keys.variables import Variable


class RecordSums:
    """All the variables of one input. A missing amount makes that person's sum missing."""

    def __init__(self, variables: Mapping[str, Variable], persons: int, about: Mapping[str, Any]) -> None:
        self._variables, self._persons, self._about = variables, persons, about
        self._sums = {name: np.zeros(persons) for name in variables}
        self._pairs: dict[str, list[Ints]] = {name: [] for name in variables}  # a value's number × persons + person
        self._numbers: dict[str, int] = {}
        self._matched, self._unknown = dict.fromkeys(variables, 0), dict.fromkeys(variables, 0)
        self._tallies = {name: Tally(self._labels(each.sum)) for name, each in variables.items() if each.sum}
        named = [code for name, each in variables.items() for code in codes_in(f"variables.{name}", each.where)]
        self._codes = CodeWatch(named, about["value_labels"], about["aliases"])

    def add(self, person: Ints, batch: Columns) -> None:
        """`person` is −1 for a record that does not count."""
        matcher = Matcher(
            cache(lambda name: tidied(batch[name])), batch.length, self._about["aliases"], self._about["file"]
        )
        self._codes.see(matcher)
        chosen: dict[str, tuple[Ints, Ints]] = {}  # variables with the same condition share its rows
        for name, variable in self._variables.items():
            if (key := repr(variable.where)) not in chosen:
                rows = np.flatnonzero(matcher.holds(variable.where) & (person >= 0))
                chosen[key] = rows, person[rows]
            rows, owners = chosen[key]
            self._matched[name] += len(rows)
            if variable.distinct:
                self._add_values(name, owners, Coded.of(batch[variable.distinct].iloc[rows]))
            elif variable.sum:
                np.add.at(self._sums[name], owners, amounts := batch.numbers(variable.sum)[rows])
                self._tallies[name].add(amounts)
            else:
                np.add.at(self._sums[name], owners, 1.0)

    def finished(self) -> dict[str, Floats]:
        unmatched, file = self._codes.finish(), self._about["file"]
        for name, variable in self._variables.items():
            about = f"variables.{name}"
            if self._pairs[name]:
                self._sums[name] += np.bincount(
                    pd.unique(np.concatenate(self._pairs[name])) % self._persons, minlength=self._persons
                )
            if not self._matched[name] and about not in unmatched:
                doubt(about, f"no row of {file} meets its `where`, so it is 0 for everybody.", "Check it.", "no-rows")
            if self._unknown[name]:
                done = f"{self._unknown[name]:,} of its rows have no {variable.distinct}, and are not counted."
                doubt(about, done, f"To say so, add `{variable.distinct}: {{missing: false}}` to its `where`.")
            if codes := variable.sum and self._tallies[name].special():
                rows = sum(code.persons for code in codes)
                done = f"{rows:,} of the rows that {about} adds up hold what looks like a code."
                remedy = "If it means missing, list it under the input's `missing_codes`."
                doubt(str(variable.sum), done, remedy, "special-code", private=f"They have {listed(codes)}.")
        return self._sums

    def _add_values(self, name: str, owners: Ints, values: Coded) -> None:
        numbers = [self._numbers.setdefault(str(code), len(self._numbers)) for code in values.codes]
        known = values.position >= 0
        self._unknown[name] += int((~known).sum())
        pairs = np.array(numbers, dtype=np.int64)[values.position[known]] * self._persons + owners[known]
        self._pairs[name].append(pd.unique(pairs))

    def _labels(self, column: str) -> Mapping[str, str]:
        return self._about["value_labels"].get(spelled(column, self._about["value_labels"]), {})
