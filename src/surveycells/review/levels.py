"""Doubts about who is in the levels of a dimension."""

import itertools
import re
from collections.abc import Iterable

import numpy as np

from surveycells.doubts import doubt
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Levels, Tabulation
from surveycells.formulas.arrays import Bools
from surveycells.keys.codes import canonical_code
from surveycells.keys.conditions import ColumnTest, Condition, tests_of

_SPAN = re.compile(r"(\d+) *(?:-|–|to) *(\d+)")


def doubt_level(sample: Sample, about: str, level: str, condition: Condition) -> None:
    members = sample.matcher.holds(condition) & sample.analysed
    span = _SPAN.search(level)
    for column, test in tests_of(condition):
        values = sample.matcher.column(column)
        # Where most members have no value, the question was not for them, and `not` is meant to take them in.
        if test.none_of and test.missing is None and 0 < 2 * (unknown := values[members].isna().sum()) < members.sum():
            done = f"takes in {unknown:,} of the persons who have no {column}, as a missing value passes `not`."
            doubt(about, done, "To leave them out, add `missing: false` to the test.", "not-missing")
        if span and [*map(canonical_code, test.one_of or [])] == [*span.groups()] and values.dtype == np.float64:
            low, high = span.groups()
            if between := (values.between(int(low), int(high), "neither") & sample.analysed).sum():
                done = (
                    f"takes only the values {low} and {high}, and leaves out {between:,} of the persons between them."
                )
                doubt(about, done, f"For a range, write `{{from: {low}, to: {high}}}`.", "two-values")
                return
    if not members.any():
        done = f"nobody in the population is in the level '{level}'."
        doubt(about.removesuffix(f".{level}"), done, "Check its condition.", "empty-level")


def doubt_neighbours(sample: Sample, dimension: str, levels: Levels) -> None:
    """Levels that differ only in adjoining ranges of one column should leave no gap and share no end."""
    simple = {name: condition for name, condition in levels.items() if isinstance(condition, dict)}
    ranged = {name: tests for name, tests in simple.items() if any(test.is_range for test in tests.values())}
    for (lower, first), (upper, second) in itertools.permutations(ranged.items(), 2):
        differing = [column for column in first | second if first.get(column) != second.get(column)]
        if len(differing) != 1 or (column := differing[0]) not in first or column not in second:
            continue
        (start, end), (next_start, next_end) = _ends(first[column]), _ends(second[column])
        if not (start < end <= next_start < next_end and next_start - end <= 1):
            continue
        values, matcher = sample.persons.numbers(column), sample.matcher
        alike = {name: test for name, test in first.items() if name != column}
        at_the_join = sample.analysed & matcher.holds(alike) & (values >= end) & (values <= next_start)
        if shared := (at_the_join & matcher.holds(first) & matcher.holds(second)).sum():
            done = f"'{lower}' and '{upper}' both take the {shared:,} of the persons whose {column} is at their bound."
            doubt(f"dimensions.{dimension}", done, "Write `below` for `to`, or `above` for `from`.", "shared-bound")
        elif at_the_join.any():
            others = [each for each in simple.values() if column in each and not _spans(each[column], end, next_start)]
            if lost := (at_the_join & ~np.any([matcher.holds(each) for each in others], axis=0)).sum():
                done = f"the {column} of {lost:,} of the persons falls between '{lower}' and '{upper}', in neither."
                doubt(f"dimensions.{dimension}", done, "End one with `below` where the next starts `from`.", "gap")


def doubt_standards(tabulation: Tabulation, sample: Sample) -> None:
    def in_any(dimension: str, levels: Iterable[str]) -> Bools:
        known = tabulation.levels(dimension) if dimension in tabulation.dimensions else {}
        return np.any([sample.matcher.holds(known[level]) for level in levels if level in known], axis=0)

    for table, standard in tabulation.standardize.items():
        crossed = (
            [name for name in tabulation.tables[table].dimensions if name in tabulation.dimensions]
            if table in tabulation.tables
            else []
        )
        members = sample.analysed & np.all([in_any(name, tabulation.levels(name)) for name in crossed], axis=0)
        if standard.over in tabulation.dimensions and (
            outside := (members & ~in_any(standard.over, standard.to)).sum()
        ):
            done = f"leaves out {outside:,} of the persons, who are in none of the standard's levels."
            doubt(f"standardize.{table}", done, "Add their level under `to`, or narrow `population`.", "outside")


def _ends(test: ColumnTest) -> tuple[float, float]:
    lower = [bound for bound in (test.at_least, test.above) if bound is not None]
    upper = [bound for bound in (test.at_most, test.below) if bound is not None]
    return max(lower, default=-np.inf), min(upper, default=np.inf)


def _spans(test: ColumnTest, low: float, high: float) -> bool:
    """Whether it is a wider level, such as a subtotal, that reaches across both bounds."""
    start, end = _ends(test)
    return test.is_range and start < low and high < end
