"""Doubts about a condition, wherever it stands."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.extracts.coded import shown
from surveycells.extracts.places import Place, Rows
from surveycells.formulas.arrays import Bools
from surveycells.keys.codes import canonical_code, spelled
from surveycells.keys.conditions import ColumnTest, Condition, Tests, alternatives

Part = tuple[str, Tests]  # the name of a level or a case, and one of its alternatives

_SPAN = re.compile(r"(\d+) *(?:-|–|to) *(\d+)")


def doubt_conditions(rows: Rows, places: Iterable[Place]) -> None:
    """A condition that selects nobody at all is left to its user, who knows what that means there."""
    for place in places:
        chosen = rows.matcher.holds(place.condition) & place.reach
        if place.role == "selects" and not chosen.any():
            continue
        for tests in alternatives(place.condition):
            for column in tests:
                _doubt_codes_that_nobody_has(rows, place.about, tests, column)
                if place.role == "selects":
                    _doubt_blanks_under_not(rows, place, tests, column)


def _doubt_codes_that_nobody_has(rows: Rows, about: str, tests: Tests, column: str) -> None:
    """Where the tests name some of a pool's releases, only those count."""
    codes, release = tests[column].one_of, spelled(rows.release_column, tests)
    if not codes:
        return
    values, holders, where = rows.matcher.column(column), rows.matcher.is_in(column, codes), "the whole sample"
    if release and release != column:
        meant = rows.matcher.passes(release, tests[release])
        values, holders, where = values[meant], holders[meant], "the releases that it names"
    if not holders.any() and values.nunique() > 1:
        done = f"nobody in {where} has {column} {' or '.join(codes)}, so nobody passes that test."
        held = listed([shown(value) for value in values.dropna().drop_duplicates().sort_values()])
        doubt(about, done, "Check it against the codebook.", "unmatched", private=f"The column holds {held}.")


def _doubt_blanks_under_not(rows: Rows, place: Place, tests: Tests, column: str) -> None:
    """Where most have no value, the question was not for them, and `not` is meant to take them in."""
    if not tests[column].none_of or tests[column].missing is not None:
        return
    chosen = rows.matcher.holds(tests) & place.reach
    others = [each for each in alternatives(place.condition) if each is not tests]
    blank = chosen & rows.matcher.column(column).isna().to_numpy()
    if others:
        blank &= ~rows.matcher.holds(others)
    if 0 < 2 * rows.count(blank) < rows.count(chosen):
        done = f"takes in {rows.of_the(blank)} who have no {column}, as a missing value passes `not`."
        doubt(place.about, done, "To leave them out, add `missing: false` to the test.", "not-missing")


def doubt_listed_ends(rows: Rows, place: Place, name: str) -> bool:
    """A level called 19-50 that lists only 19 and 50. Returns whether there is such a doubt."""
    if not (span := _SPAN.search(name)):
        return False
    low, high = span.groups()
    for tests in alternatives(place.condition):
        for column, test in tests.items():
            values = rows.matcher.column(column)
            if [canonical_code(code) for code in test.one_of or []] != [low, high] or values.dtype != np.float64:
                continue
            between = values.between(int(low), int(high), "neither").to_numpy() & place.reach
            if between.any():
                done = f"takes only the values {low} and {high}, and leaves out {rows.of_the(between)} between them."
                doubt(place.about, done, f"For a range, write `{{from: {low}, to: {high}}}`.", "two-values")
                return True
    return False


def doubt_neighbours(rows: Rows, about: str, named: Mapping[str, Condition], reach: Bools, exclusive: bool) -> None:
    """Conditions with adjoining ranges of one column should leave no gap, and share no end.

    A shared end does no harm where they are `exclusive`, as the first that holds wins.
    """
    matcher = rows.matcher
    parts = [(name, tests) for name, condition in named.items() for tests in alternatives(condition)]
    for column, (lower, first), (upper, second) in _adjoining(parts):
        end, next_start = _ends(first[column])[1], _ends(second[column])[0]
        values = matcher.column(column).to_numpy(np.float64, na_value=np.nan)
        other_tests = _without(first | second, column)
        at_the_join = reach & matcher.holds(other_tests) & (values >= end) & (values <= next_start)
        in_first, in_second = matcher.holds(first), matcher.holds(second)
        shared, lost = at_the_join & in_first & in_second, at_the_join & ~in_first & ~in_second
        if shared.any() and not exclusive and lower != upper and first.keys() == second.keys():
            done = f"{lower} and {upper} both take the {rows.of_the(shared)} whose {column} is at their bound."
            doubt(about, done, "Write `below` for `to`, or `above` for `from`.", "shared-bound")
        elif lost.any() and lower != upper:
            others = [tests for _, tests in parts if column in tests and not _spans(tests[column], end, next_start)]
            lost &= ~matcher.holds(others)
            if lost.any():
                done = f"the {column} of {rows.of_the(lost)} falls between {lower} and {upper}, in neither."
                doubt(about, done, "End one with `below` where the next starts `from`.", "gap")


def _adjoining(parts: list[Part]) -> Iterator[tuple[str, Part, Part]]:
    """The column, the lower part and the upper. One of the two has all the other tests of the other."""
    by_column: dict[str, list[tuple[float, float, Part]]] = {}
    for part in parts:
        for column, test in part[1].items():
            if test.is_range:
                by_column.setdefault(column, []).append((*_ends(test), part))
    for column, ranges in by_column.items():
        for (start, end, lower), (next_start, next_end, upper) in itertools.permutations(ranges, 2):
            if start < end <= next_start < next_end and next_start - end <= 1:
                fewer, more = sorted((_without(lower[1], column), _without(upper[1], column)), key=len)
                if all(more.get(name) == test for name, test in fewer.items()):
                    yield column, lower, upper


def _without(tests: Tests, column: str) -> Tests:
    return {name: test for name, test in tests.items() if name != column}


def _ends(test: ColumnTest) -> tuple[float, float]:
    lower = [bound for bound in (test.at_least, test.above) if bound is not None]
    upper = [bound for bound in (test.at_most, test.below) if bound is not None]
    return max(lower, default=-np.inf), min(upper, default=np.inf)


def _spans(test: ColumnTest, low: float, high: float) -> bool:
    """Whether it is a wider range, such as a subtotal, that reaches across both bounds."""
    start, end = _ends(test)
    return test.is_range and start < low and high < end
