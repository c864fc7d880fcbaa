"""Doubts about a condition, wherever it stands."""

import itertools
import re
from collections.abc import Iterable, Mapping

import numpy as np

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.extracts.coded import shown
from surveycells.extracts.places import Place, Rows
from surveycells.formulas.arrays import Bools
from surveycells.keys.codes import canonical_code
from surveycells.keys.conditions import ColumnTest, Condition, Tests, alternatives

_SPAN = re.compile(r"(\d+) *(?:-|–|to) *(\d+)")


def doubt_conditions(rows: Rows, places: Iterable[Place]) -> None:
    """A condition that selects nobody at all is left to its user, who knows what that means there."""
    for place in places:
        chosen = rows.matcher.holds(place.condition) & place.reach
        if place.role == "selects" and not chosen.any():
            continue
        for tests in alternatives(place.condition):
            for column, test in tests.items():
                _doubt_codes_that_nobody_has(rows, place.about, column, test)
                if place.role == "selects":
                    _doubt_blanks_under_not(rows, place, tests, column)


def _doubt_codes_that_nobody_has(rows: Rows, about: str, column: str, test: ColumnTest) -> None:
    values = rows.matcher.column(column)
    if test.one_of and not rows.matcher.is_in(column, test.one_of).any() and values.nunique() > 1:
        done = f"nobody in the whole sample has {column} {' or '.join(test.one_of)}, so nobody passes that test."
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
    """Conditions that differ only in adjoining ranges of one column should leave no gap, and share no end.

    A shared end does no harm where they are `exclusive`, as the first that holds wins.
    """
    matcher = rows.matcher
    simple = {name: condition for name, condition in named.items() if isinstance(condition, dict)}
    ranged = {name: tests for name, tests in simple.items() if any(test.is_range for test in tests.values())}
    for (lower, first), (upper, second) in itertools.permutations(ranged.items(), 2):
        differing = [column for column in first | second if first.get(column) != second.get(column)]
        if len(differing) != 1 or (column := differing[0]) not in first or column not in second:
            continue
        (start, end), (next_start, next_end) = _ends(first[column]), _ends(second[column])
        if not (start < end <= next_start < next_end and next_start - end <= 1):
            continue
        values = matcher.column(column).to_numpy(np.float64, na_value=np.nan)
        alike = {name: test for name, test in first.items() if name != column}
        at_the_join = reach & matcher.holds(alike) & (values >= end) & (values <= next_start)
        shared = at_the_join & matcher.holds(first) & matcher.holds(second)
        if shared.any() and not exclusive:
            done = f"{lower} and {upper} both take the {rows.of_the(shared)} whose {column} is at their bound."
            doubt(about, done, "Write `below` for `to`, or `above` for `from`.", "shared-bound")
        elif at_the_join.any():
            others = [each for each in simple.values() if column in each and not _spans(each[column], end, next_start)]
            lost = at_the_join & ~matcher.holds(others)
            if lost.any():
                done = f"the {column} of {rows.of_the(lost)} falls between {lower} and {upper}, in neither."
                doubt(about, done, "End one with `below` where the next starts `from`.", "gap")


def _ends(test: ColumnTest) -> tuple[float, float]:
    lower = [bound for bound in (test.at_least, test.above) if bound is not None]
    upper = [bound for bound in (test.at_most, test.below) if bound is not None]
    return max(lower, default=-np.inf), min(upper, default=np.inf)


def _spans(test: ColumnTest, low: float, high: float) -> bool:
    """Whether it is a wider range, such as a subtotal, that reaches across both bounds."""
    start, end = _ends(test)
    return test.is_range and start < low and high < end
