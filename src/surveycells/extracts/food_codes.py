"""Sums each person's foods to groups by the leading digits of the food code."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from surveycells.columnar import Columns
from surveycells.doubts import doubt
from surveycells.errors import Problems, listed, rows_named
from surveycells.extracts.ingest import ROW
from surveycells.keys.codes import canonical_code
from surveycells.keys.inputs import FoodsInput


class FoodGroups:
    """A missing amount makes that person's sum missing, in each group that the food belongs to."""

    def __init__(self, spec: FoodsInput, prefixes: Mapping[str, Sequence[str]], persons: int, file: str) -> None:
        self._code, self._amount, self._file = spec.code or "", spec.amount or "", file
        self._prefixes = {name: tuple(prefix.casefold() for prefix in group) for name, group in prefixes.items()}
        self._groups_of: dict[object, list[int]] = {}
        self._sums = np.zeros((len(prefixes), persons))

    def add(self, person: np.ndarray, foods: Columns, problems: Problems) -> None:
        """`person` is −1 for a record that does not count."""
        codes, amounts = foods[self._code], foods.numbers(self._amount)
        uncoded, negative = (person >= 0) & codes.isna().to_numpy(), (person >= 0) & (amounts < 0)
        for name, faulty, fault in (
            (self._code, uncoded & (amounts > 0), "an amount has no food code"),
            (self._amount, negative, "the amount is negative"),
        ):
            if faulty.any():
                rows = rows_named(foods[ROW][faulty].tolist())
                problems.add(f"{self._file}, column {name}, {rows}: {fault}. Correct it, or drop the row.")
        usable = (person >= 0) & ~uncoded
        (position, distinct), person, amounts = pd.factorize(codes[usable]), person[usable], amounts[usable]
        groups = [self._groups(code) for code in distinct]
        for rank in range(max(map(len, groups), default=0)):  # each food's first group, then its second
            group = np.array([each[rank] if rank < len(each) else -1 for each in groups], dtype=np.int64)[position]
            held = group >= 0
            np.add.at(self._sums.reshape(-1), group[held] * self._sums.shape[1] + person[held], amounts[held])

    def finished(self) -> dict[str, np.ndarray]:
        lengths = sorted({len(_digits(code)) for code in self._groups_of})
        for group, (name, prefixes) in enumerate(self._prefixes.items()):
            codes = {_digits(code) for code, groups in self._groups_of.items() if group in groups}
            if not codes:
                done = f"no food code in {self._file} starts with {' or '.join(prefixes)}, so every sum is 0."
                doubt(f"items.{name}", done, "Check `food_codes`, and `inputs.foods.code`.", "no-food")
            elif len(lengths) > 1 and (longer := sorted(codes - set(prefixes))):
                doubt(
                    f"items.{name}",
                    f"`food_codes` are leading digits, and took {len(longer):,} longer codes too. But the codes of "
                    f"{self._code} differ in length, from {lengths[0]} to {lengths[-1]} characters.",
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
