"""An extract's columns, laid out along other rows: the persons, or a batch of records."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from surveycells.errors import rows_named
from surveycells.extracts.codebook import Ingested
from surveycells.extracts.coded import Coded, shown
from surveycells.extracts.ingest import ROW
from surveycells.formulas.arrays import Bools, Ints
from surveycells.keys.codes import spelled


@dataclass(frozen=True)
class Aligned:
    extract: Ingested
    record: Ints  # each row's record in the extract, or −1
    keys: Sequence[str] = ()  # the key columns, if the extract is a lookup

    @cached_property
    def _in_order(self) -> bool:
        return np.array_equal(self.record, np.arange(self.extract.length))

    def column(self, name: str) -> pd.Series:
        values = self.extract[name]
        return values if self._in_order else pd.Series(values.array.take(self.record, allow_fill=True), name=name)

    def place(self, name: str, chosen: Bools) -> str:
        records = self.record[chosen]
        rows = self.extract[ROW].to_numpy()[pd.unique(records[records >= 0])].tolist()
        return f"{self.extract.about.file}, column {name}, {rows_named(rows)}"

    def at(self, rows: Ints) -> "Aligned":
        """Along a choice of the rows, in which −1 is no row."""
        return Aligned(self.extract, np.append(self.record, -1)[rows], self.keys)


def holders_of(name: str, sources: Sequence[Aligned]) -> list[Aligned]:
    """Those that have the column. A lookup's key gives way to any other column of its name."""
    holders = [source for source in sources if name in source.extract]
    return [source for source in holders if not spelled(name, source.keys)] or holders


def agreed_column(name: str, holders: Sequence[Aligned], counted: Bools | None = None) -> tuple[pd.Series, list[str]]:
    """The column from whichever holder has a record for the row; and a problem for each that contradicts another.

    A value that is missing in one input only is a disagreement too: a correction may have reached just one.
    """
    first, *others = holders
    values, problems = first.column(name), []
    giver = np.where(first.record >= 0, 0, -1)  # the holder that each value is from
    for number, other in enumerate(others, 1):
        theirs = other.column(name)
        differ = (giver >= 0) & (other.record >= 0) & _differ(values, theirs)
        if counted is not None:
            differ &= counted
        if differ.any():
            earlier = giver[differ][0]
            differ &= giver == earlier
            problems.append(
                f"{other.place(name, differ)}: holds {shown(theirs[differ].iloc[0])}, but "
                f"{holders[earlier].place(name, differ)} holds {shown(values[differ].iloc[0])}. Make the two agree; "
                "corrections and `missing_codes` apply to one input each."
                + (" If they are different things, rename one in its file." if other.keys else "")
            )
        if values.dtype != theirs.dtype:
            values, theirs = values.astype("str"), theirs.astype("str")
        values = values.where(giver >= 0, theirs)
        giver[(giver < 0) & (other.record >= 0)] = number
    return values, problems


def _differ(first: pd.Series, second: pd.Series) -> Bools:
    """Formats keep a number's last bits differently, so numbers with decimals need agree to 14 digits only."""
    if first.dtype == second.dtype == np.float64:
        a, b = first.to_numpy(), second.to_numpy()
        is_rounding = (np.abs(a - b) <= 1e-14 * np.abs(a)) & (a != np.floor(a))
        return ~((a == b) | is_rounding | (np.isnan(a) & np.isnan(b)))
    ours, theirs = Coded.of(first), Coded.of(second)
    return np.asarray((theirs.positions_in(ours.codes) != ours.position) | (first.isna() != second.isna()).to_numpy())
