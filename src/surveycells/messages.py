"""What a command or a job has to say to the user: errors, warnings, and where its result is."""

import io
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from surveycells.errors import InputError, InputWarning
from surveycells.progress import showing_progress


@dataclass(frozen=True)
class Message:
    kind: Literal["warning", "result", "error"]
    text: str
    topic: str = ""  # the same for two wordings of one message

    def __str__(self) -> str:
        return self.text if self.kind == "result" else f"{self.kind}: {self.text}"


def show(message: Message) -> None:
    print(message, file=sys.stderr)


@contextmanager
def plain_warnings(say: Callable[[Message], object]) -> Iterator[None]:
    """Hand each InputWarning to `say` once, without Python's file and line number."""
    said: set[str] = set()
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def say_ours(message: Warning | str, category: type[Warning], *others: Any, **named: Any) -> None:
            if not isinstance(message, InputWarning):
                usual(message, category, *others, **named)
            elif str(message) not in said:
                said.add(str(message))
                say(Message("warning", str(message), message.topic))

        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = say_ours
        yield


def run_plainly(command: Callable[[], int], say: Callable[[Message], object] = show) -> int:
    """Run a command for a terminal: its exit status, with faults of the input or the disk as plain lines."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label may not fit the terminal's encoding
    problems: tuple[str, ...]
    try:
        with plain_warnings(say), showing_progress():
            return command()
    except InputError as error:
        problems = error.problems
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        problems = (f"{place}{error.strerror or error}. Check free space and permissions, and run again.",)
    for problem in problems:
        say(Message("error", problem))
    return 1
