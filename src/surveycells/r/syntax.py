"""Names, values and conditions as R source. Text from a release file only ever appears inside a quoted string."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from surveycells.extracts.codebook import Persons
from surveycells.extracts.matching import Matcher, held_codes
from surveycells.keys.codes import is_number, spelled
from surveycells.keys.conditions import ColumnTest, Condition, alternatives

_RESERVED = re.compile(r"if|else|repeat|while|function|for|in|next|break|TRUE|FALSE|NULL|Inf|NaN|NA(_\w+_)?")


def string(text: str) -> str:
    """In ASCII, so that the script reads the same in any locale."""
    escaped = (c if " " <= c <= "~" and c not in '"\\' else f"\\U{{{ord(c):x}}}" for c in text)
    return f'"{"".join(escaped)}"'


def number(value: float) -> str:
    """In hexadecimal where R's parser might round the decimal digits otherwise than ours."""
    text = repr(float(value)).removesuffix(".0")
    return text if len(text) <= 8 else f"{float(value).hex()}"


def logical(value: bool) -> str:
    return "TRUE" if value else "FALSE"


def vector(values: Iterable[str]) -> str:
    values = list(values)
    return values[0] if len(values) == 1 else f"c({', '.join(values)})"


def named_list(entries: Mapping[str, str], indent: str = "") -> str:
    lines = [f"{indent}  {string(name)} = {value}" for name, value in entries.items()]
    return "list(\n" + ",\n".join(lines) + f"\n{indent})" if lines else "list()"


def is_syntactic(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_.]*", name)) and not _RESERVED.fullmatch(name)


class Translator:
    """Writes expressions to be evaluated `with(persons, ...)`."""

    def __init__(self, persons: Persons) -> None:
        self.persons, self.matcher = persons, Matcher.of_persons(persons)

    def name(self, column: str) -> str:
        return spelled(column, self.persons.names) or column

    def column(self, column: str) -> str:
        name = self.name(column)
        return name if is_syntactic(name) else f"get({string(name)})"

    def held(self, column: str) -> str:
        """The column, outside `with(persons, ...)`."""
        return f"persons[[{string(self.name(column))}]]"

    def formula(self, column: str) -> str:
        name = self.name(column)
        return f"~{name}" if is_syntactic(name) else self.held(column)

    def condition(self, condition: Condition) -> str:
        """NA where a range meets a missing value; `holds` in the script makes that FALSE."""
        each = [
            " & ".join(part for name, test in tests.items() for part in self._tests(name, test)) or "TRUE"
            for tests in alternatives(condition)
        ]
        return each[0] if len(each) == 1 else f"({' | '.join(each)})"

    def truth(self, condition: Condition, decide: bool) -> str:
        """1, 0 or NA. R's `&` and `|` let one test decide, and its `*` and `+` do not."""

        def answer(name: str, test: ColumnTest) -> str:
            passes = self.condition({name: test})
            return (
                f"holds({passes})" if test.missing is not None else f"ifelse(is.na({self.column(name)}), NA, {passes})"
            )

        both, either = (" & ", " | ") if decide else (" * ", " + ")
        joined = either.join(both.join(answer(*entry) for entry in tests.items()) for tests in alternatives(condition))
        return f"as.numeric(({joined}) > 0)"

    def _tests(self, name: str, test: ColumnTest) -> Iterator[str]:
        column = self.column(name)
        if test.one_of is not None:
            yield f"{column} %in% {self.values(name, test.one_of)}"
        if test.none_of is not None:
            yield f"!({column} %in% {self.values(name, test.none_of)})"
        if test.of_text:
            yield f"{column} %in% {self._passing(name, test.of_text)}"
        bounds = {">=": test.at_least, ">": test.above, "<=": test.at_most, "<": test.below}
        yield from (f"{column} {sign} {number(bound)}" for sign, bound in bounds.items() if bound is not None)
        if test.missing is not None:
            yield f"is.na({column})" if test.missing else f"!is.na({column})"

    def _passing(self, name: str, test: ColumnTest) -> str:
        values = sorted(self.matcher.column(name)[self.matcher.passes(name, test)].unique())
        return vector(string(value) if isinstance(value, str) else number(value) for value in values)

    def values(self, name: str, values: Sequence[str]) -> str:
        column = self.matcher.column(name)
        if column.dtype == np.float64:
            return vector(
                number(float(code)) for code in held_codes(self.matcher.aliases, name, values) if is_number(code)
            )
        return vector(map(string, sorted(column[self.matcher.is_in(name, values)].unique())))
