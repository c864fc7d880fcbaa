"""Who is in which cell. Persons who fall in the same levels share a pattern, and a cell is a set of patterns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from surveycells.formulas.arrays import Bools, Ints


@dataclass(frozen=True)
class Membership:
    pattern: Ints  # (persons,)
    in_cell: Bools  # (patterns, cells)

    def members(self, cell: int) -> Bools:
        return self.in_cell[:, cell][self.pattern]

    def counts(self, persons: Bools) -> Ints:
        """How many of these each cell has."""
        return np.bincount(self.pattern[persons], minlength=len(self.in_cell)) @ self.in_cell


def find_patterns(masks: Iterable[Bools], persons: int) -> tuple[Ints, Ints]:
    """Number the distinct combinations of the masks. Returns each person's pattern, and one person of each."""
    pattern, count, masks = np.zeros(persons, dtype=np.int64), 1, iter(masks)
    while twelve := list(islice(masks, 12)):
        bits = np.zeros(persons, dtype=np.uint16)
        for mask in twelve:
            bits += bits
            bits += mask
        pattern <<= len(twelve)
        pattern += bits
        pattern, distinct = renumber(pattern, count << len(twelve))
        count = len(distinct)
    return pattern, one_of_each(pattern, count)


def renumber(labels: Ints, possible: int) -> tuple[Ints, Ints]:
    """Labels from 0 without gaps, in their order, and the distinct old labels."""
    if possible > 4 * len(labels) + 2**16:
        distinct, numbered = np.unique(labels, return_inverse=True)
        return numbered, distinct
    used = np.zeros(possible, dtype=bool)
    used[labels] = True
    return (np.cumsum(used) - 1).take(labels), np.flatnonzero(used)


def one_of_each(labels: Ints, count: int) -> Ints:
    """A position of each label from 0 to `count` − 1."""
    example = np.empty(count, dtype=np.int64)
    example[labels] = np.arange(len(labels))
    return example


def overlapping(levels: Mapping[str, Bools]) -> tuple[str, str] | None:
    """The first two levels that share a person."""
    for first, second in combinations(levels, 2):
        if (levels[first] & levels[second]).any():
            return first, second
    return None
