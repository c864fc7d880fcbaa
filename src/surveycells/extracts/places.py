"""Where a release file uses a condition or a column, and the rows that reach it. All are reviewed alike."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from surveycells.extracts.codebook import Codebook
from surveycells.extracts.matching import Matcher
from surveycells.formulas.arrays import Bools, Ints
from surveycells.keys.conditions import Condition, Tests


@dataclass(frozen=True)
class Rows:
    """Persons, or the records of an input."""

    matcher: Matcher
    codebook: Codebook
    counted: Bools  # those that go into any figure
    noun: str = "persons"
    repeats: Ints | None = None  # how many equal records each row stands for
    made: Collection[str] = ()  # columns whose values we computed, so that none is a code
    release_column: str = ""  # the column that tells a pool's releases apart

    def count(self, chosen: Bools) -> int:
        return int(chosen.sum() if self.repeats is None else self.repeats[chosen].sum())

    def of_the(self, chosen: Bools) -> str:
        return f"{self.count(chosen):,} of the {self.noun}"

    def values(self, column: str) -> pd.Series:
        """Of the counted rows, each as often as it occurs, within a bound."""
        values = self.matcher.column(column)[self.counted]
        return values if self.repeats is None else values.repeat(np.minimum(self.repeats[self.counted], 1000))

    def left_to(self, column: str, tests: Tests) -> Bools:
        """Those whom the other tests leave for this column's test to decide."""
        others = {name: test for name, test in tests.items() if name != column}
        return self.matcher.truth(others) != 0


@dataclass(frozen=True)
class Place:
    about: str  # its key in the release file
    reach: Bools
    condition: Condition = field(default_factory=dict)
    amount: str = ""  # in place of a condition: a column whose values are taken as they stand
    # One that "selects" leaves rows out, and a missing value passes its `not`. One that "decides" gives each row a
    # yes or a no. A "case" gives a value to the rows that it takes.
    role: Literal["selects", "decides", "case"] = "selects"
