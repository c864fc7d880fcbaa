"""The error that bad input raises, and the phrases that its messages share."""

import difflib
import io
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from surveycells.progress import showing_progress

SHOWN = 5
T = TypeVar("T")


class InputError(ValueError):
    """Faults in a user's files. Each problem says where it is and what to do; none needs a traceback."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class InputWarning(UserWarning):
    """Input that can be used, but may not be what the user meant."""


class Problems:
    """Gathers problems, so that one run reports all of them."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, *problems: str) -> None:
        self.found.extend(problem for problem in problems if problem not in self.found)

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


def rows_named(rows: Sequence[object]) -> str:
    return f"row {rows[0]}" if len(rows) == 1 else f"rows {listed(rows)}"


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


@contextmanager
def plain_warnings(show: Callable[[str], object]) -> Iterator[None]:
    """Hand each InputWarning to `show` once, as a line without Python's file and line number."""
    shown: set[str] = set()
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show_ours(message: Warning | str, category: type[Warning], *others: Any, **named: Any) -> None:
            if category is not InputWarning:
                usual(message, category, *others, **named)
            elif str(message) not in shown:
                shown.add(str(message))
                show(f"warning: {message}")

        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show_ours
        yield


def run_plainly(command: Callable[[], int]) -> int:
    """Run a command for a terminal: its exit status, with faults of the input or the disk as plain lines."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label may not fit the terminal's encoding
    try:
        with plain_warnings(lambda line: print(line, file=sys.stderr)), showing_progress():
            return command()
    except InputError as error:
        problems = error.problems
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        problems = (f"{place}{error.strerror or error}. Check free space and permissions, and run again.",)
    for problem in problems:
        print(f"error: {problem}", file=sys.stderr)
    return 1
