"""Which figures are withheld. It goes by the persons and their values, whatever a table calls them."""

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tables import SUPPRESSED
from surveycells.estimation.tabulation import Level
from surveycells.formulas.arrays import Floats
from surveycells.keys.conditions import Condition
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.fingerprints import Domain, Fingerprints
from surveycells.publishing.groups import Groups, Located, member_tabulation
from surveycells.publishing.printed_tables import LeastSizes
from surveycells.results.declaration import EACH_RELEASE, Group, Subject


class Reason(IntEnum):
    """The later one wins."""

    NONE = 0
    SUPPRESSED = 1
    HIDDEN = 2
    UNPUBLISHED = 3


class Verdict(NamedTuple):
    reason: Reason = Reason.NONE
    least_n: float = 0  # of a hidden figure


class _Judged(NamedTuple):
    subject: Subject
    verdict: Verdict  # by its persons alone
    estimate: int  # its fingerprint


class Verdicts:
    def __init__(self, release: BaseRelease, least_sizes: LeastSizes, sample: Sample, estimates: pd.DataFrame) -> None:
        self._release, self._least_sizes, self._sample = release, least_sizes, sample
        self._groups = Groups(release)
        self._unpublished_levels: set[Level] = set()
        self._unpublished: list[Domain] = []
        self._hidden_in_members: list[tuple[Domain, float]] = []
        self._add_own_levels()
        self._add_members()
        self._unpublished_prints = Fingerprints(sample, self._unpublished)
        self._member_prints = Fingerprints(sample, [domain for domain, _ in self._hidden_in_members])

        suppressed = {
            Subject(Group(table, cell), item)
            for table, cell, item in estimates.loc[
                estimates["flag"] == SUPPRESSED, ["table", "cell", "item"]
            ].to_numpy()
        }
        self._withheld_estimates: dict[int, Verdict] = {}
        for subject, verdict, estimate in self._judged([*suppressed, *self._subjects_under_a_rule()]):
            if subject in suppressed:
                verdict = max(verdict, Verdict(Reason.SUPPRESSED))
            if estimate and verdict.reason:
                self._withheld_estimates[estimate] = max(verdict, self._withheld_estimates.get(estimate, verdict))

    def of(self, subjects: Iterable[Subject]) -> dict[Subject, Verdict]:
        """A subject whose item is a family has the gravest verdict on any of its members."""
        members: dict[str | None, list[str]] = {}
        for name, item in self._release.items.items():
            if item.member_of:
                members.setdefault(item.member_of[0], []).append(name)
        if not members:
            return self._of_items(subjects)
        stands_for = {each: [each._replace(item=name) for name in members.get(each.item, [])] for each in subjects}
        verdicts = self._of_items(one for each, own in stands_for.items() for one in own or [each])
        return {each: max(verdicts[one] for one in own or [each]) for each, own in stands_for.items()}

    def _of_items(self, subjects: Iterable[Subject]) -> dict[Subject, Verdict]:
        verdicts = dict.fromkeys(subjects, Verdict())
        for subject, verdict, estimate in self._judged(verdicts):
            if subject.is_estimate:
                verdict = max(verdict, self._withheld_estimates.get(estimate, verdict))
            verdicts[subject] = max(verdict, verdicts[subject])
        return verdicts

    def _add_own_levels(self) -> None:
        release = self._release
        stated = [(dimension, level) for dimension, levels in release.unpublished.items() for level in levels]
        conditions = [release.levels(dimension)[level] for dimension, level in stated]
        self._unpublished_levels = {*stated, *self._levels_with_the_persons_of(conditions, {})}
        self._unpublished += [[condition] for condition in conditions]
        self._unpublished += self._cells_with(self._unpublished_levels, {})

    def _add_members(self) -> None:
        """A release's own cell counts with and without that release's population, as the pool's may be another."""
        members = self._release.pool.members if self._release.pool else {}
        for name, member in members.items():
            if not (withheld := member.withheld):
                continue
            own, in_release = member_tabulation(withheld, self._sample), self._groups.in_release[name]
            stated = {(each, level) for each, levels in withheld.unpublished.items() for level in levels}
            conditions = [own.levels(each)[level] for each, level in stated if level in own.levels(each)]
            twins = self._levels_with_the_persons_of(conditions, in_release)
            self._unpublished += self._cells_with(twins, in_release)

            domains = [[condition] for condition in conditions]
            for dimensions in withheld.tables:
                unpublished = [levels for levels in own.crossed(dimensions) if stated & set(levels)]
                domains += [[own.levels(each)[level] for each, level in levels] for levels in unpublished]
            for population in ({}, withheld.population):
                self._unpublished += [[in_release, population, *domain] for domain in domains]
            for cells in withheld.hidden:
                for levels in own.crossed(cells.dimensions):
                    domain = [in_release, withheld.population, *(own.levels(each)[level] for each, level in levels)]
                    self._hidden_in_members += [([*domain, among], cells.least_n) for among in cells.among]

    def _levels_with_the_persons_of(self, conditions: Sequence[Condition], among: Condition) -> set[Level]:
        if not conditions:
            return set()
        release = self._release
        levels = {(name, level): each for name in release.dimensions for level, each in release.levels(name).items()}
        wanted = set(Fingerprints(self._sample, [[among, each] for each in conditions]).of_persons()) - {0}
        found = Fingerprints(self._sample, [[among, each] for each in levels.values()]).of_persons()
        return {level for level, persons in zip(levels, found, strict=True) if persons in wanted}

    def _cells_with(self, levels: set[Level], among: Condition) -> list[Domain]:
        cells = [cell for cell in self._groups.cells.values() if levels & set(cell.levels)]
        return [[among, *self._groups.of_levels(cell.levels, cell.table).conditions] for cell in cells]

    def _subjects_under_a_rule(self) -> Iterator[Subject]:
        """`least_n` holds for a cell, and in a pool for each release's part of it."""
        items = {table: self._release.items_of(table) for table in self._release.tables}
        for cell in self._groups.cells.values():
            if self._unpublished_levels & set(cell.levels):
                yield from (Subject(Group(*cell.key), item) for item in items[cell.table])
            for item in self._least_sizes.get(cell.table, {}).keys() & set(items[cell.table]):
                yield Subject(Group(*cell.key), item)
                yield Subject(Group(*cell.key, release=EACH_RELEASE), item)

    def _judged(self, subjects: Iterable[Subject]) -> Iterator[_Judged]:
        """A subject comes once for each set of persons that it names."""
        by_values: dict[tuple[str | None, str | None], list[Subject]] = {}
        positions: dict[Group, range] = {}
        located: list[Located] = []
        for subject in subjects:
            by_values.setdefault((subject.item, subject.column), []).append(subject)
            if subject.group not in positions:
                start = len(located)
                located += self._groups.locate(subject.group)
                positions[subject.group] = range(start, len(located))
        prints = Fingerprints(self._sample, [each.conditions for each in located])
        unpublished = self._are_unpublished(located, prints)
        for (name, column), own in by_values.items():
            found = self._of_values(name, column, located, prints)
            for subject in own:
                for position in positions[subject.group]:
                    verdict, estimate = found[position]
                    if unpublished[position]:
                        verdict = Verdict(Reason.UNPUBLISHED)
                    elif verdict.reason == Reason.HIDDEN and not subject.is_estimate:
                        verdict = Verdict()
                    yield _Judged(subject, verdict, estimate)

    def _are_unpublished(self, located: Sequence[Located], prints: Fingerprints) -> list[bool]:
        wanted = set(self._unpublished_prints.of_persons()) - {0}
        return [
            persons in wanted or not self._unpublished_levels.isdisjoint(each.levels)
            for each, persons in zip(located, prints.of_persons(), strict=True)
        ]

    def _of_values(
        self, name: str | None, column: str | None, located: Sequence[Located], prints: Fingerprints
    ) -> list[tuple[Verdict, int]]:
        """For each set of persons: the verdict on those who have a value, and the fingerprint of their estimate."""
        if name in self._release.items:
            label, item = str(name), self._release.items[str(name)]
        elif column and column in self._sample.persons:
            label, item = column, Item.model_validate({})
        else:
            return [(Verdict(), 0)] * len(located)
        has_value = ~np.isnan(item.values(self._sample, label))
        unpublished = set(self._unpublished_prints.of_persons(has_value)) - {0}
        least_in_members: dict[int, float] = {}
        for persons, (_, least) in zip(self._member_prints.of_persons(has_value), self._hidden_in_members, strict=True):
            least_in_members[persons] = max(least, least_in_members.get(persons, 0))
        estimates = {None: prints.of_estimates(label, item)} | {
            table: prints.of_estimates(label, item, self._standard_shares(table)) for table in self._release.standardize
        }
        found = []
        sizes = prints.sizes(has_value)
        for position, persons in enumerate(prints.of_persons(has_value)):
            table = located[position].table
            least = max(self._least_sizes.get(table or "", {}).get(name or "", 0), least_in_members.get(persons, 0))
            if persons in unpublished:
                verdict = Verdict(Reason.UNPUBLISHED)
            else:
                verdict = Verdict(Reason.HIDDEN, least) if 0 < sizes[position] < least else Verdict()
            found.append((verdict, estimates.get(table, estimates[None])[position]))
        return found

    def _standard_shares(self, table: str) -> Floats:
        standard = self._release.standardize[table]
        shares = np.zeros(self._sample.persons.length)
        for level, share in standard.shares.items():
            shares[self._sample.meeting(self._release.levels(standard.over)[level])] = share
        return shares
