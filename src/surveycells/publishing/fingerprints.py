"""Numbers that are equal where the persons, or the persons and their values, are equal.

Each person has a tag of 64 bits, and a set's fingerprint is the sum of its tags. The empty set's is 0.
"""

import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Bools, Floats
from surveycells.formulas.membership import Membership, find_patterns
from surveycells.keys.conditions import Condition

Tags = NDArray[np.uint64]
Domain = Sequence[Condition]  # the analysed persons who meet them all


class Fingerprints:
    """Of several domains at once. Each method gives a number for each domain."""

    def __init__(self, sample: Sample, domains: Sequence[Domain]) -> None:
        self._sample = sample
        conditions = {id(condition): condition for domain in domains for condition in domain}
        masks = {key: sample.meeting(condition) for key, condition in conditions.items()}
        pattern, example = find_patterns([sample.analysed, *masks.values()], sample.persons.length)
        in_domain = np.repeat(sample.analysed[example][:, None], len(domains), axis=1)
        for position, domain in enumerate(domains):
            for condition in domain:
                in_domain[:, position] &= masks[id(condition)][example]
        self._membership = Membership(pattern, in_domain)
        self._tags = _scrambled(np.arange(1, sample.persons.length + 1, dtype=np.uint64))

    def of_persons(self, among: Bools | bool = True) -> list[int]:
        return self._summed(self._tags * among)

    def sizes(self, among: Bools) -> list[int]:
        return self._membership.counts(among).tolist()

    def of_estimates(self, name: str, item: Item, standard_shares: Floats | None = None) -> list[int]:
        """Equal where the estimate would be. In a standardized one, each person has the share of their level."""
        measures = len(item.statistic.columns(name)) or 1
        parts = [item.values(self._sample, name, measure) for measure in range(measures)]
        has_value = ~np.isnan(parts[0])
        if standard_shares is not None:
            parts.append(standard_shares.round(9))
        tags = self._tags + np.uint64(zlib.crc32(item.statistic.estimand().encode()))
        for values in parts:
            tags = _scrambled(tags ^ (values + 0.0).view(np.uint64))  # adding 0 turns −0 into 0
        return self._summed(tags * has_value)

    def _summed(self, tags: Tags) -> list[int]:
        by_pattern = np.zeros(len(self._membership.in_cell), dtype=np.uint64)
        np.add.at(by_pattern, self._membership.pattern, tags)
        return (by_pattern @ self._membership.in_cell).tolist()


def _scrambled(bits: Tags) -> Tags:
    """The mixing step of the SplitMix64 generator."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
