"""Values that stand for an answer such as "Don't know", and not for an amount."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from surveycells.extracts.outlying_codes import End, code_digits
from surveycells.formulas.arrays import Floats
from surveycells.keys.codes import canonical_code, is_number

_NO_ANSWER = re.compile(
    r"(?i)\b(don.?t know|do not know|dk|refus\w*|missing|unknown|declined|no (answer|response)|non-?response"
    r"|not (ascertained|stated|reported|known|answered|sure)|prefer not)\b"
)
_NOT_ASKED = re.compile(r"(?i)\b(n/?a|not (applicable|asked|in universe)|inapplicable|niu|skip\w*)\b")


@dataclass(frozen=True)
class Special:
    code: str
    label: str  # empty for a value that only looks like a code
    persons: int

    @property
    def is_no_answer(self) -> bool:
        return _NO_ANSWER.search(self.label) is not None

    def __str__(self) -> str:
        return f"{self.code}{f' ({self.label})' if self.label else ''}"


class Tally:
    """Of a column's numbers, a batch at a time: what tells its codes from its amounts."""

    def __init__(self, labels: Mapping[str, str]) -> None:
        self._labels = labels
        self._ends = End(-1), End(1)
        self._counts = Counter[float]()  # only where there are labels: of these, whole numbers and the outermost others

    def add(self, values: Floats) -> None:
        if not (finite := np.isfinite(values)).all():
            values = values[finite]
        for end in self._ends:
            end.add(values)
        if self._labels:
            distinct, counts = np.unique(values, return_counts=True)
            kept = (distinct == np.round(distinct)) | np.isin(distinct, _numbers(self._labels))
            kept[:1] = kept[-1:] = True
            kept[np.flatnonzero(~kept)[:1]] = kept[np.flatnonzero(~kept)[-1:]] = True
            self._counts.update(dict(zip(distinct[kept].tolist(), counts[kept].tolist(), strict=True)))

    def special(self) -> list[Special]:
        """A value with a label is judged by that, and any other by where it lies."""
        found = self._labelled()
        for end in self._ends:
            for value, persons in end.codes().items():
                if not self._labels.get(code := canonical_code(value)):
                    found[value] = Special(code, "", persons)
        return [found[value] for value in sorted(found)]

    def _labelled(self) -> dict[float, Special]:
        """A scale's labelled points, a labelled zero and "80 and over" are amounts."""
        distinct = np.array(sorted(self._counts))
        suspect = [value for value in distinct.tolist() if self._may_be_code(value)]
        amounts, found = np.setdiff1d(distinct, suspect), {}
        for value in suspect:
            each = Special(code := canonical_code(value), self._labels.get(code, ""), self._counts[value])
            if each.label and _is_no_amount(each, value, amounts, distinct):
                found[value] = each
        return found

    def _may_be_code(self, value: float) -> bool:
        return canonical_code(value) in self._labels or _is_sentinel(value)


def special_codes(values: Floats, labels: Mapping[str, str]) -> list[Special]:
    tally = Tally(labels)
    tally.add(values)
    return tally.special()


def _numbers(labels: Mapping[str, str]) -> list[float]:
    return [float(code) for code in labels if is_number(code)]


def _is_no_amount(labelled: Special, value: float, unlabelled: Floats, distinct: Floats) -> bool:
    if labelled.is_no_answer or _NOT_ASKED.search(labelled.label):
        return True
    if value == 0 or labelled.code in re.findall(r"[\d.]*\d", labelled.label.replace(",", "")):
        return False
    if len(unlabelled):
        apart = value > unlabelled[-1] + 1 or value < unlabelled[0] - 1 or value < 0 <= unlabelled[0]
        return _is_sentinel(value) or (apart and not _joins_a_scale(value, distinct))
    return (labelled.code in "789" or _is_sentinel(value)) and not _joins_a_scale(value, distinct)


def _joins_a_scale(value: float, distinct: Floats) -> bool:
    """Whether it lies in the run of steps of one that holds the middle value."""
    run = np.cumsum(np.diff(distinct, prepend=distinct[0]) > 1)
    return bool(value >= 0 and run[np.searchsorted(distinct, value)] == run[(len(distinct) - 1) // 2])


def _is_sentinel(value: float) -> bool:
    """A bare 7, 8 or 9 is too often an amount."""
    return code_digits(value) > (0 if value < 0 else 1)
