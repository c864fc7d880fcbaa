"""Unlabelled codes: values that are written as codes are, and lie beyond where the column's amounts end."""

import re
from collections import Counter

import numpy as np

from surveycells.formulas.arrays import Floats
from surveycells.keys.codes import canonical_code

_WHOLE_CODE = re.compile(r"7+|8+|9+|6{3,}|5{3,}|9+[5-8]")
_CODE_WITH_POINT = re.compile(r"9{2,}[5-8]?|7{3,}|8{3,}")  # the digits of 99.9, 9.996 or 777.7
_TAIL = 20  # how many amounts show how fast the column thins out
# By a value's digits, the chance below which its gap is no accident. An amount is often 9, and seldom 999.
_CHANCE_LIMIT = {1: 0.01, 2: 0.02, 3: 0.2}
_PILE, _PILED_DIGITS = 5, 4  # so many persons with so long a code need only lie beyond the amounts


def code_digits(value: float) -> int:
    """How many digits it has if it is written as a code, whatever its sign; otherwise 0."""
    text = canonical_code(abs(value))
    digits = text.replace(".", "")
    pattern = _CODE_WITH_POINT if "." in text else _WHOLE_CODE
    return len(digits) if pattern.fullmatch(digits) else 0


def chance_of_gap(gap: float, persons: int, tail: Floats) -> float:
    """That the greatest `persons` values all lie `gap` beyond `tail`, the next ones in descending order.

    The tail is taken as exponential. With k excesses over its last value, which sum to S, the chance is
    (1 + persons × gap / S)^−k.
    """
    excesses = tail[:-1] - tail[-1]
    if not excesses.any():  # a scale that ends abruptly, or a single amount, which shows nothing
        return 0.0 if len(excesses) else 1.0
    return float((1 + persons * gap / excesses.sum()) ** -len(excesses))


class End:
    """One end of a column, seen a batch at a time: the outermost values that look like codes, and the next few."""

    def __init__(self, sign: int) -> None:
        """`sign` is 1 for the upper end and −1 for the lower, which is kept as the upper end of the negated values."""
        self._sign = sign
        self._counts = Counter[float]()
        self._least = np.inf
        self._floor = -np.inf  # a whole tail of amounts lies at or above it, so lower values no longer matter

    def add(self, values: Floats) -> None:
        """None of `values` is missing."""
        if self._sign > 0:
            self._least = min(self._least, values.min(initial=np.inf))
            values = values[values > self._floor]
        else:
            self._least = min(self._least, -values.max(initial=-np.inf))
            values = -values[values < -self._floor]
        while len(values) and (greatest := float(values.max())) > 0 and code_digits(greatest):
            others = values[values < greatest]
            self._counts[greatest] += len(values) - len(others)
            values = others
        if len(values) > _TAIL + 1:
            values = np.partition(values, -_TAIL - 1)[-_TAIL - 1 :]
            self._floor = values[0]
        self._counts.update(values.tolist())

    def codes(self) -> dict[float, int]:
        """With their counts. Once one value stands apart, all beyond it are codes too."""
        descending = sorted(self._counts, reverse=True)
        found: list[float] = []
        for position, value in enumerate(descending[:-1], 1):
            if value <= 0 or not code_digits(value):
                break
            if self._stands_apart(descending[:position], descending[position:]):
                found = descending[:position]
            elif found and code_digits(value) == code_digits(found[-1]) > 1 and value > descending[position] + 1:
                found = descending[:position]  # 77 beside a 99 that is a code
        return {self._sign * value: self._counts[value] for value in found}

    def _stands_apart(self, suspects: list[float], amounts: list[float]) -> bool:
        """Both are in descending order."""
        value, greatest = suspects[-1], amounts[0]
        digits = code_digits(value)
        persons = sum(self._counts[each] for each in suspects if code_digits(each) == digits)
        if greatest == self._least:
            return False
        if self._sign < 0 and greatest <= 0:  # no amount is negative
            return persons > 1 or digits > 1
        tail = self._tail(amounts)
        gap = value - greatest - (1 if (tail == tail.round()).all() else 0)
        if gap <= 0:
            return False
        if persons >= _PILE and digits >= _PILED_DIGITS and value.is_integer():
            return True
        return chance_of_gap(gap, persons, tail) < _CHANCE_LIMIT[min(digits, 3)]

    def _tail(self, amounts: list[float]) -> Floats:
        """Zero counts once: many who have none say nothing of how far the others' amounts go."""
        outermost = amounts[: _TAIL + 1]
        repeats = [min(self._counts[amount], _TAIL + 1) if amount else 1 for amount in outermost]
        tail = np.repeat(outermost, repeats)[: _TAIL + 1]
        return tail[tail >= 0] if 0 in tail[1:] else tail
