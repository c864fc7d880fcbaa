"""Sums each person's foods to groups by the leading digits of the food code."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.release.codes import canonical_code


class FoodGroups:
    """A missing amount makes that person's sum missing, in each group that the food belongs to."""

    def __init__(self, prefixes: Mapping[str, Sequence[str]], persons: int) -> None:
        self._prefixes = {name: tuple(prefix.casefold() for prefix in group) for name, group in prefixes.items()}
        self._groups_of: dict[object, list[int]] = {}
        self._sums = np.zeros((len(prefixes), persons))
        self.rows = np.zeros(persons, dtype=np.int64)

    def add(self, person: np.ndarray, codes: pd.Series, amounts: np.ndarray) -> None:
        position, distinct = pd.factorize(codes)
        groups = [self._groups(code) for code in distinct]
        for rank in range(max(map(len, groups), default=0)):  # each food's first group, then its second
            group = np.array([each[rank] if rank < len(each) else -1 for each in groups], dtype=np.int64)[position]
            rows = group >= 0
            np.add.at(self._sums.reshape(-1), group[rows] * len(self.rows) + person[rows], amounts[rows])
        self.rows += np.bincount(person, minlength=len(self.rows))

    def sums(self, column: str, file: str) -> dict[str, np.ndarray]:
        lengths = sorted({len(_digits(code)) for code in self._groups_of})
        for group, (name, prefixes) in enumerate(self._prefixes.items()):
            codes = {_digits(code) for code, groups in self._groups_of.items() if group in groups}
            if not codes:
                done = f"no food code in {file} starts with {' or '.join(prefixes)}, so every sum is 0."
                doubt(f"items.{name}", done, "Check `food_codes`, and `inputs.foods.code`.", "no-food")
            elif len(lengths) > 1 and (longer := sorted(codes - set(prefixes))):
                doubt(
                    f"items.{name}",
                    f"`food_codes` are leading digits, and took {len(longer):,} longer codes too. But the codes of "
                    f"{column} differ in length, from {lengths[0]} to {lengths[-1]} characters.",
                    "Check `inputs.foods.code`, and whether its codes have lost leading zeros.",
                    "code-lengths",
                    private=f"It took {listed(longer)}.",
                )
        return dict(zip(self._prefixes, self._sums, strict=True))

    def _groups(self, code: object) -> list[int]:
        if code not in self._groups_of:
            digits = _digits(code)
            self._groups_of[code] = [i for i, group in enumerate(self._prefixes.values()) if digits.startswith(group)]
        return self._groups_of[code]


def _digits(code: object) -> str:
    """Text keeps its leading zeros; 11111000.0 and 1.1111e+07 are 11111000."""
    return code.casefold() if isinstance(code, str) and code.isalnum() else canonical_code(code)
