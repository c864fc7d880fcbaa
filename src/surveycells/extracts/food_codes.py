"""Checks the codes and amounts of the foods, from which `food_codes` makes its variables."""

from collections.abc import Mapping

import numpy as np

from surveycells.doubts import doubt
from surveycells.errors import Problems, listed, rows_named
from surveycells.extracts.codebook import Ingested
from surveycells.extracts.ingest import ROW
from surveycells.keys.codes import leading_text
from surveycells.keys.conditions import tests_of
from surveycells.keys.variables import Variable


class FoodCodes:
    def __init__(self, code: str, amount: str, file: str) -> None:
        self._code, self._amount, self._file = code, amount, file
        self._seen: set[str] = set()

    def see(self, person: np.ndarray, foods: Ingested, problems: Problems) -> None:
        """`person` is −1 for a record that does not count."""
        counted = person >= 0
        codes = foods[self._code]
        amounts = foods.numbers(self._amount)
        for column, faulty, fault in (
            (self._code, counted & codes.isna().to_numpy() & (amounts > 0), "an amount has no food code"),
            (self._amount, counted & (amounts < 0), "the amount is negative"),
        ):
            if faulty.any():
                rows = rows_named(foods[ROW][faulty].tolist())
                problems.add(f"{self._file}, column {column}, {rows}: {fault}. Correct it, or drop the row.")
        self._seen.update(map(leading_text, codes[counted].dropna().unique()))

    def doubt_groups(self, by_item: Mapping[str, Variable]) -> None:
        lengths = sorted({len(code) for code in self._seen})
        for name, variable in by_item.items():
            [(_, test)] = tests_of(variable.where)
            prefixes = tuple(prefix.casefold() for prefix in test.starts or [])
            codes = {code for code in self._seen if code.startswith(prefixes)}
            longer = sorted(codes - set(prefixes))
            if not codes:
                done = f"no food code in {self._file} starts with {' or '.join(prefixes)}, so every sum is 0."
                doubt(f"items.{name}", done, "Check `food_codes`, and `inputs.foods.code`.", "no-food")
            elif len(lengths) > 1 and longer:
                doubt(
                    f"items.{name}",
                    f"`food_codes` are leading digits, and took {len(longer):,} longer codes too. But the codes of "
                    f"{self._code} differ in length, from {lengths[0]} to {lengths[-1]} characters.",
                    "Check `inputs.foods.code`, and whether its codes have lost leading zeros.",
                    "code-lengths",
                    private=f"It took {listed(longer)}.",
                )
