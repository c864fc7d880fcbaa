"""Doubts: a release that can be run, but probably does not say what its author meant."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

from surveycells.errors import InputError, Problem, warn


@dataclass(frozen=True)
class Doubt:
    about: str  # a key of the release file, a column, or an input's file name
    done: str  # what was done, and to how many. It is published, so it holds no value of the data
    remedy: str  # names the key that settles it
    kind: str  # its code, which is also its name under `accept`
    private: str = ""  # values of the data, for the terminal only
    acceptable: bool = True  # whether what was done may be meant, while no other key can say so
    release: str = ""  # of a pool, if it is about that one alone

    @property
    def public(self) -> str:
        return " ".join(filter(None, [self.done, self.remedy, self._acceptance]))

    @property
    def topic(self) -> str:
        return f"{self.about}: {self.done}"

    @property
    def _acceptance(self) -> str:
        if not self.acceptable:
            return ""
        key = self.about if re.fullmatch(r"\w[\w. -]*", self.about) else json.dumps(self.about, ensure_ascii=False)
        where = f" to {self.release}" if self.release else ""
        return f"If it is meant, add `accept: {{{key}: [{self.kind}]}}`{where}."

    def __str__(self) -> str:
        return " ".join(filter(None, [f"{self.about}:", self.done, self.private, self.remedy, self._acceptance]))


# The `accept` section of the release, under the empty name; and in a pool, that of each of its releases.
Accepted = Mapping[str, Mapping[str, Sequence[str]]]
_gathering: ContextVar[list[Doubt]] = ContextVar("doubts")


def doubt(about: str, done: str, remedy: str, kind: str, private: str = "", acceptable: bool = True) -> None:
    raise_doubt(Doubt(about, done, remedy, kind, private, acceptable))


def raise_doubt(raised: Doubt) -> None:
    """Outside `gathered_doubts`, it is a warning at once."""
    found = _gathering.get(None)
    if found is None:
        warn(str(raised), raised.topic)
    elif all(raised.topic != other.topic for other in found):
        found.append(raised)


def doubt_again(doubts: Iterable[Doubt], release: str) -> None:
    """Those of one of a pool's releases, as the pool's. Outside a pool, `release` is empty."""
    for each in doubts:
        raise_doubt(replace(each, done=f"in {release}: {each.done}", release=release) if release else each)


@contextmanager
def gathered_doubts() -> Iterator[list[Doubt]]:
    found: list[Doubt] = []
    token = _gathering.set(found)
    try:
        yield found
    finally:
        _gathering.reset(token)


def still_open(doubts: Iterable[Doubt], accept: Accepted) -> list[Doubt]:
    def is_accepted(each: Doubt) -> bool:
        return any(each.kind in accept.get(release, {}).get(each.about, ()) for release in ("", each.release))

    return [each for each in doubts if not (each.acceptable and is_accepted(each))]


def report_doubts(doubts: Iterable[Doubt], strict: bool, accept: Accepted) -> list[Doubt]:
    """Warn of each open doubt, and return them; under `strict`, they are errors."""
    unsettled = still_open(doubts, accept)
    if unsettled and strict:
        raise InputError(*(Problem(f"{each} (`strict` makes this doubt an error.)", each.kind) for each in unsettled))
    for each in unsettled:
        warn(str(each), each.topic)
    return unsettled
