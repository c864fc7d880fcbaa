"""Doubts about the values that go into the items and the conditions."""

from collections.abc import Iterable, Iterator

import numpy as np

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.estimation.sample import Sample
from surveycells.extracts.named_codes import CodeWatch, codes_in
from surveycells.extracts.special_codes import Special, special_codes
from surveycells.keys.codes import canonical_code, column_key, spelled
from surveycells.keys.conditions import ColumnTest, Condition, tests_of


def sound_conditions(sample: Sample, conditions: Iterable[tuple[str, Condition]]) -> dict[str, Condition]:
    """Those whose columns and codes are known. One slip should raise one doubt, so the others are left at that."""
    known = {key: each for key, each in conditions if all(name in sample.persons for name, _ in tests_of(each))}
    named = [code for key, condition in known.items() for code in codes_in(key, condition)]
    watch = CodeWatch(named, sample.persons.about)
    watch.see(sample.matcher)
    unmatched = watch.finish()
    return {key: condition for key, condition in known.items() if key not in unmatched}


def doubt_special_codes(sample: Sample, amounts: list[tuple[str, str]], conditions: dict[str, Condition]) -> None:
    """`amounts` has each key that takes a column's values as numbers, and the column. One doubt a column."""
    tests = [(about, column, test) for about, condition in conditions.items() for column, test in tests_of(condition)]
    by_column: dict[str, list[tuple[str, str, ColumnTest | None]]] = {}
    for use in [*((about, column, None) for about, column in amounts), *tests]:
        by_column.setdefault(column_key(use[1]), []).append(use)
    for uses in by_column.values():
        if (column := uses[0][1]) not in sample.persons or spelled(column, sample.persons.about.variables):
            continue
        codes = codes_of(sample, column)
        misread = {
            (about, code): None for about, _, test in uses for code in _misread(sample, column, about, test, codes)
        }
        if found := [code for code in codes if any(code == other for _, other in misread)]:
            kind = "a labelled code" if all(code.label for code in found) else "a value that looks like a code"
            doubt(
                column,
                f"for {sum(code.persons for code in found):,} of the persons, {kind} is taken as a real value by "
                f"{listed(list(dict.fromkeys(about for about, _ in misread)))}.",
                "If it means missing, list it under the input's `missing_codes`.",
                "special-code",
                private=f"They have {listed(found)}.",
            )


def codes_of(sample: Sample, column: str) -> list[Special]:
    """The special codes that the analysed persons have."""
    labels = sample.persons.about.value_labels_of(column)
    values = sample.matcher.column(column)
    if spelled(column, sample.persons.about.dated):
        return []
    if values.dtype == np.float64:
        return special_codes(values.to_numpy()[sample.analysed], labels)
    words = (Special(word, word, int(count)) for word, count in values[sample.analysed].value_counts().items())
    return [word for word in words if word.is_no_answer]


def _misread(
    sample: Sample, column: str, about: str, test: ColumnTest | None, codes: list[Special]
) -> Iterator[Special]:
    """A share counts every answer as yes or no. A level errs only by taking one in."""
    for code in codes:
        if test is None:
            yield code
        elif (test.is_range or code.is_no_answer) and (test.is_range or test.one_of or test.none_of):
            holders = sample.matcher.is_in(column, [code.code])
            named = sample.matcher.is_in(column, [*(test.one_of or []), *(test.none_of or [])])[holders].any()
            bounded = code.code in map(canonical_code, (test.at_least, test.at_most, test.above, test.below))
            taken = _is_yes_or_no(about) or sample.matcher.passes(column, test)[holders].any()
            if taken and not named and not bounded:
                yield code


def _is_yes_or_no(about: str) -> bool:
    return about.startswith("variables.") or (about.startswith("items.") and not about.endswith(".among"))
