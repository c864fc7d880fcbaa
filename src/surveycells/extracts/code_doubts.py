"""Doubts about codes such as "Don't know" that reach a place where they are taken as real values."""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.extracts.places import Place, Rows
from surveycells.extracts.special_codes import Special, special_codes
from surveycells.formulas.arrays import Bools
from surveycells.keys.codes import canonical_code, column_key, spelled
from surveycells.keys.conditions import ColumnTest, alternatives


def codes_of(rows: Rows, column: str) -> list[Special]:
    """The special codes that the counted rows have."""
    if spelled(column, rows.codebook.dated) or spelled(column, rows.made):
        return []
    values = rows.values(column)
    if values.dtype == np.float64:
        return special_codes(values.to_numpy(), rows.codebook.value_labels_of(column))
    words = (Special(word, word, int(count)) for word, count in values.value_counts().items())
    return [word for word in words if word.is_no_answer]


def doubt_codes(rows: Rows, places: Iterable[Place]) -> None:
    """One doubt a column."""
    codes_in = cache(lambda column: [] if spelled(column, rows.codebook.stated_valid) else codes_of(rows, column))
    misread: dict[str, list[tuple[str, str, Special, Bools]]] = {}
    for place in places:
        for column, test, reach in _uses(rows, place):
            for code in codes_in(column):
                holders = rows.matcher.is_in(column, [code.code]) & reach
                if holders.any() and _is_misread(rows, place, column, test, code, holders):
                    misread.setdefault(column_key(column), []).append((column, place.about, code, holders))
    for found in misread.values():
        columns, users, codes, holders_of_each = zip(*found, strict=True)
        kind = "a labelled code" if all(code.label for code in codes) else "a value that looks like a code"
        doubt(
            columns[0],
            f"for {rows.of_the(np.any(holders_of_each, axis=0))}, {kind} is taken as a real value by "
            f"{listed(list(dict.fromkeys(users)))}.",
            "If it means missing, list it under the input's `missing_codes`.",
            "special-code",
            private=f"They have {listed(list(dict.fromkeys(codes)))}.",
        )


def _uses(rows: Rows, place: Place) -> Iterator[tuple[str, ColumnTest | None, Bools]]:
    if place.amount:
        yield place.amount, None, place.reach
    for tests in alternatives(place.condition):
        for column, test in tests.items():
            yield column, test, place.reach & rows.left_to(column, tests) if len(tests) > 1 else place.reach


def _is_misread(rows: Rows, place: Place, column: str, test: ColumnTest | None, code: Special, holders: Bools) -> bool:
    """A condition that decides counts every answer as yes or no. Any other errs only by taking one in."""
    if test is None:
        return True
    may_be_no_answer = code.is_no_answer or not code.label
    if not (test.is_range or (may_be_no_answer and (test.one_of or test.none_of))):
        return False
    for tests in alternatives(place.condition):
        own = tests.get(column)
        if own and rows.matcher.is_in(column, [*(own.one_of or []), *(own.none_of or [])])[holders].any():
            return False
    if code.code in map(canonical_code, (test.at_least, test.at_most, test.above, test.below)):
        return False
    return place.role == "decides" or bool(rows.matcher.passes(column, test)[holders].any())
