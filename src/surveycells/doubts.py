"""Doubts: a release that can be run, but probably does not say what its author meant."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Protocol

from surveycells.errors import InputError, warn


@dataclass(frozen=True)
class Doubt:
    about: str  # a key of the release file, or an input's file name
    done: str  # what was done, and to how many. It is published, so it holds no value of the data
    remedy: str  # names the key that settles it
    kind: str = ""  # its name under `accept`, where what was done may be meant and no other key can say so
    private: str = ""  # values of the data, for the terminal only

    @property
    def public(self) -> str:
        return " ".join(filter(None, [self.done, self.remedy, self._acceptance]))

    @property
    def _acceptance(self) -> str:
        key = self.about if re.fullmatch(r"\w[\w. -]*", self.about) else json.dumps(self.about, ensure_ascii=False)
        return f"If it is meant, add `accept: {{{key}: [{self.kind}]}}`." if self.kind else ""

    def __str__(self) -> str:
        return " ".join(filter(None, [f"{self.about}:", self.done, self.private, self.remedy, self._acceptance]))


class Policy(Protocol):
    @property
    def strict(self) -> bool: ...
    @property
    def accept(self) -> Mapping[str, Sequence[str]]: ...


_gathering: ContextVar[list[Doubt]] = ContextVar("doubts")


def doubt(about: str, done: str, remedy: str, kind: str = "", private: str = "") -> None:
    """Outside `gathered_doubts`, it is a warning at once."""
    raised, found = Doubt(about, done, remedy, kind, private), _gathering.get(None)
    if found is None:
        warn(str(raised))
    elif not any((about, done) == (other.about, other.done) for other in found):
        found.append(raised)


def doubt_again(doubts: Iterable[Doubt], release: str) -> None:
    """Those of one of a pool's releases, as the pool's."""
    for each in doubts:
        doubt(each.about, f"in {release}: {each.done}", each.remedy, each.kind, each.private)


@contextmanager
def gathered_doubts() -> Iterator[list[Doubt]]:
    found: list[Doubt] = []
    token = _gathering.set(found)
    try:
        yield found
    finally:
        _gathering.reset(token)


def still_open(doubts: Iterable[Doubt], policy: Policy) -> list[Doubt]:
    return [each for each in doubts if not each.kind or each.kind not in policy.accept.get(each.about, ())]


def report_doubts(doubts: Iterable[Doubt], policy: Policy) -> list[Doubt]:
    """Warn of each open doubt, and return them; under `strict`, they are errors."""
    unsettled = still_open(doubts, policy)
    if unsettled and policy.strict:
        raise InputError(*(f"{each} (`strict` makes this doubt an error.)" for each in unsettled))
    for each in unsettled:
        warn(str(each))
    return unsettled
