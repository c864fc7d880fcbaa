"""Conditions and variables in words."""

from collections.abc import Mapping

from surveycells.errors import either
from surveycells.keys.conditions import ColumnTest, Condition, alternatives
from surveycells.keys.variables import RowAmount, Variable


def condition_in_words(condition: Condition, labels: Mapping[str, str] | None = None) -> str:
    """A column that has one of the `labels` is called by it."""
    each = [
        " and ".join(f"{(labels or {}).get(name, name)} is {_test(test)}" for name, test in tests.items())
        for tests in alternatives(condition)
    ]
    return ", or ".join(each)


def variable_in_words(variable: Variable) -> str:
    if variable.source:
        rows = f"the person’s rows of {variable.source}"
        rows += f" where {condition_in_words(variable.where)}" if variable.where else ""
        if variable.sum:
            return f"The sum of {amount_in_words(variable.sum)} over {rows}."
        return f"The number of {f'different values of {variable.distinct} in ' if variable.distinct else ''}{rows}."
    if variable.when:
        return f"1 if {condition_in_words(variable.when)}; 0 if not; missing if that cannot be told."
    if variable.formula:
        return f"Computed as {variable.formula}."
    cases = [f"{case.formula or case.then or 'missing'} {_whom(case.when)}" for case in variable.cases or []]
    return f"The first that holds: {'; '.join(cases)}."


def amount_in_words(amount: RowAmount) -> str:
    return amount if isinstance(amount, str) else amount.formula


def _whom(when: Condition) -> str:
    return f"if {condition_in_words(when)}" if when else "otherwise"


def _test(test: ColumnTest) -> str:
    parts = [either(test.one_of)] if test.one_of else []
    parts += [f"not {either(test.none_of)}"] if test.none_of else []
    parts += [f"a value that starts with {either(test.starts)}"] if test.starts else []
    parts += [f"a value that contains {either(test.contains)}"] if test.contains else []
    bounds = {"at least": test.at_least, "above": test.above, "at most": test.at_most, "below": test.below}
    parts += [f"{words} {bound:,.15g}" for words, bound in bounds.items() if bound is not None]
    parts += [] if test.missing is None else ["missing" if test.missing else "not missing"]
    return " and ".join(parts) or "anything"
