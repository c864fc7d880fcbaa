"""The amount that a sum takes from each record: a column, or a formula of the record's columns."""

from collections.abc import Iterable, Mapping

import numpy as np

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.extracts.arithmetic import evaluated
from surveycells.extracts.codebook import AboutExtract, Ingested
from surveycells.extracts.special_codes import Tally
from surveycells.formulas.arrays import Floats, Ints
from surveycells.keys.codes import spelled
from surveycells.keys.formula import parsed
from surveycells.keys.variables import RowAmount, columns_of


class AmountColumns:
    """The columns that some sums take from the same rows. Each is fetched, and searched for codes, once a batch."""

    def __init__(self, amounts: Iterable[RowAmount], about: AboutExtract) -> None:
        self._names = list(dict.fromkeys(column for amount in amounts for column in columns_of(amount)))
        self.tallies = {
            name: Tally(about.value_labels_of(name)) for name in self._names if not spelled(name, about.stated_valid)
        }

    def of(self, batch: Ingested, rows: Ints) -> dict[str, Floats]:
        """`rows` are in ascending order."""
        whole = len(rows) == batch.length
        columns = {name: batch.numbers(name) if whole else batch.numbers(name).take(rows) for name in self._names}
        for name, tally in self.tallies.items():
            tally.add(columns[name])
        return columns


class RowAmounts:
    def __init__(self, key: str, amount: RowAmount, columns: AmountColumns) -> None:
        """`key` is that of the sum in the release file."""
        self._key, self._amount = key, amount
        self._tallies = {name: columns.tallies[name] for name in columns_of(amount) if name in columns.tallies}
        self._undefined = 0

    def of(self, columns: Mapping[str, Floats], rows: int) -> Floats:
        if isinstance(self._amount, str):
            return columns[self._amount]
        amounts, undefined = evaluated(parsed(self._amount.formula), columns.__getitem__, rows)
        self._undefined += int(np.count_nonzero(undefined))
        return amounts

    def raise_doubts(self) -> None:
        if self._undefined:
            done = f"its formula has no result on {self._undefined:,} of the rows, so those persons have no sum."
            doubt(self._key, done, "Leave the rows out with `where`, or give them a value with coalesce.", "undefined")
        for column, tally in self._tallies.items():
            if codes := tally.special():
                rows = sum(code.persons for code in codes)
                done = f"{rows:,} of the rows that {self._key} adds up hold what looks like a code."
                remedy = "If it means missing, list it under the input's `missing_codes`."
                doubt(column, done, remedy, "special-code", private=f"They have {listed(codes)}.")
