"""A column's entry under an input's `valid`: tests, of which a value must pass one."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from surveycells.keys.codes import canonical_code, is_number
from surveycells.keys.conditions import ColumnTest


def _as_tests(value: Any) -> Any:
    """The bare codes of a list make one test."""
    entries = list(value) if isinstance(value, list | tuple) else [value]
    tests = [entry for entry in entries if isinstance(entry, dict | list | tuple | ColumnTest)]
    codes = [entry for entry in entries if entry not in tests]
    return [*tests, codes] if codes else tests


ValidTests = Annotated[list[ColumnTest], Field(min_length=1), BeforeValidator(_as_tests)]


def value_tests(tests: list[ColumnTest]) -> list[ColumnTest]:
    """Beside other tests, a bare `missing: false` forbids missing values, and does not allow all the rest."""
    of_values = [test for test in tests if any(value is not None for key, value in test if key != "missing")]
    return of_values or tests


def allows_missing(tests: list[ColumnTest]) -> bool:
    return all(test.missing is not False for test in tests)


def needs_numbers(tests: list[ColumnTest]) -> bool:
    codes = [code for test in tests for code in test.one_of or []]
    return any(test.is_range for test in tests) and all(is_number(canonical_code(code)) for code in codes)


def states_each_value(tests: list[ColumnTest]) -> bool:
    """Whether it has only lists and ranges with two ends. `from: 0` does not say that 9999 is an amount."""

    def is_closed(test: ColumnTest) -> bool:
        has_lower = test.at_least is not None or test.above is not None
        has_upper = test.at_most is not None or test.below is not None
        return test.one_of is not None or (has_lower and has_upper)

    return all(map(is_closed, value_tests(tests)))
