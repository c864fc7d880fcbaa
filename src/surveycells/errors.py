"""The error that bad input raises, and the phrases that its messages share."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Self, TypeVar

SHOWN = 5
T = TypeVar("T")
Location = tuple[str | int, ...]  # the keys that lead to an entry of a YAML file


class Problem(str):
    """A sentence for the user. Code that must know more about the fault reads the attributes, never the words."""

    code: str
    at: Location  # the entry of the release file that it is about, if any
    place: str  # the file and line that the sentence starts with, if any
    unknown: str  # the name that could not be found, if any

    def __new__(cls, text: str, code: str = "bad-input", at: Location = (), place: str = "", unknown: str = "") -> Self:
        problem = super().__new__(cls, text)
        problem.code = code
        problem.at = at
        problem.place = place
        problem.unknown = unknown
        return problem

    def reworded(self, text: str) -> "Problem":
        return Problem(text, self.code, self.at, self.place, self.unknown)

    def placed(self, place: str) -> "Problem":
        return Problem(f"{place}: {self}", self.code, self.at, place, self.unknown)


def as_problem(text: str) -> Problem:
    return text if isinstance(text, Problem) else Problem(text)


class InputError(ValueError):
    """Faults in a user's files. Each problem says where it is and what to do; none needs a traceback."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = tuple(map(as_problem, problems))


class InputWarning(UserWarning):
    """Input that can be used, but may not be what the user meant."""

    topic = ""  # the same for two wordings of one warning


class Problems:
    """Gathers problems, so that one run reports all of them."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    def add(self, *problems: str) -> None:
        for problem in problems:
            if problem not in self.found:
                self.found.append(as_problem(problem))

    @contextmanager
    def gathered(self) -> Iterator[None]:
        """Record an InputError raised in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.add(*error.problems)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)

    def raised_after(self, values: Iterable[T]) -> Iterator[T]:
        yield from values
        self.raise_any()


def nearest(name: str, choices: Iterable[str], likeness: float = 0.6) -> str:
    """The choice most like `name`; empty if none is near."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    return next(map(by_lower_case.__getitem__, difflib.get_close_matches(name.lower(), by_lower_case, 1, likeness)), "")


def did_you_mean(name: str, choices: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest choice; empty if none is near."""
    return f" Did you mean '{choice}'?" if (choice := nearest(name, choices)) else ""


def listed(values: Sequence[object]) -> str:
    """The first few values, and how many more there are."""
    first = ", ".join(str(value) for value in values[:SHOWN])
    return first if len(values) <= SHOWN else f"{first} and {len(values) - SHOWN:,} more"


def either(choices: Iterable[str]) -> str:
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def rows_named(rows: Sequence[object]) -> str:
    return f"row {rows[0]}" if len(rows) == 1 else f"rows {listed(rows)}"


def warn(message: str, topic: str = "") -> None:
    warning = InputWarning(message)
    warning.topic = topic
    warnings.warn(warning, stacklevel=2)
