"""Doubts about the codes that a release file names: those that cannot match, and those that pick by position."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from surveycells.doubts import doubt
from surveycells.errors import did_you_mean
from surveycells.extracts.codebook import Codebook
from surveycells.extracts.coded import shown
from surveycells.extracts.matching import Matcher
from surveycells.keys.codes import NUMBER, canonical_code, is_number
from surveycells.keys.conditions import Condition, tests_of

_LISTED = 12
_NUMBER_OR_LOGICAL = rf"(?i)\s*(?:{NUMBER}(?:e[+-]?[0-9]+)?|true|false)\s*"


@dataclass(frozen=True)
class NamedCode:
    about: str
    column: str
    code: str  # as typed


def codes_in(about: str, condition: Condition) -> Iterator[NamedCode]:
    for column, test in tests_of(condition):
        yield from (NamedCode(about, column, code) for code in [*(test.one_of or []), *(test.none_of or [])])


class CodeWatch:
    """Sees the data a batch at a time. A number that nobody has is usual in a column of numbers, and passes."""

    def __init__(self, named: Sequence[NamedCode], codebook: Codebook) -> None:
        self._codebook = codebook
        self._named = named
        self._unmatched = [each for each in named if not self._stands_for(each)]
        self._values: dict[str, dict[str, None]] = {}  # a few of each column's

    def see(self, matcher: Matcher) -> None:
        self._unmatched = [each for each in self._unmatched if not self._could_match(each, matcher)]
        for column in {each.column for each in self._unmatched}:
            if len(values := self._values.setdefault(column, {})) <= _LISTED:
                values |= dict.fromkeys(map(shown, matcher.column(column).dropna().unique()[: _LISTED + 1]))

    def finish(self) -> set[str]:
        """Raises the doubts, and returns the keys whose codes match nothing."""
        for each in self._named:
            if is_number(canonical_code(each.code)) and (label := self._stands_for(each)):
                done = f"{each.column} is an R factor, so {each.code} picks the level in that position."
                remedy = "Write the level's label, as the order of levels need not follow the codebook."
                doubt(each.about, done, remedy, "factor-position", acceptable=False, private=f"That is '{label}'.")
        for each in self._unmatched:
            values = list(self._codebook.value_labels_of(each.column).values()) or sorted(
                self._values.get(each.column, {})
            )
            listing = f"{', '.join(values[:_LISTED])}{' and more' if len(values) > _LISTED else ''}"
            several = any(mark in each.code.strip("+-") for mark in " -.,;<>") and any(map(str.isdigit, each.code))
            doubt(
                each.about,
                f"'{each.code}' can never match: no row of column {each.column} has that value.",
                "List codes one by one, with commas between them." if several else "Write a value of the column.",
                "unmatched",
                private=f"It holds {listing or 'only missing values'}.{did_you_mean(each.code, values)}",
            )
        return {each.about for each in self._unmatched}

    def _stands_for(self, each: NamedCode) -> str | None:
        """The label of a code, or of another name for one, that the file declares."""
        code, labels = canonical_code(each.code), self._codebook.value_labels_of(each.column)
        if others := self._codebook.aliases_of(each.column).get(code):
            return str(labels.get(others[0], others[0]))
        return None if is_number(code) else labels.get(code)

    @staticmethod
    def _could_match(each: NamedCode, matcher: Matcher) -> bool:
        if not is_number(canonical_code(each.code)):
            return bool(matcher.is_in(each.column, [each.code]).any())
        column = matcher.column(each.column)
        if column.dtype != "str":
            return True
        words = column.dropna().drop_duplicates()
        return not len(words) or bool(words.str.fullmatch(_NUMBER_OR_LOGICAL).any())
