"""A pool's releases side by side: the sum of their weights, each level's share and each item's mean."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Levels, Tabulation
from surveycells.extracts.coded import shown
from surveycells.formulas.arrays import Bools, Floats
from surveycells.keys.conditions import ColumnTest, Condition, only_on, tests_of
from surveycells.keys.uses import Use
from surveycells.keys.variables import Variable
from surveycells.pools.keys import RELEASE, Pool

GAP = 3
_BEYOND_CHANCE = 4  # standard errors, as of a sample without clusters
_HUGE_GAP = 30  # which needs only half as many
_FEW_VALUES = 12
_COMMON_SHARE, _COMMON_COUNT = 0.1, 10  # a code that so many have is not absent from another release by chance
_ROUNDED_FACTORS = 0.002
_ONE_POPULATION = (0.8, 1.15)  # the pooled weights over those of the largest release, as populations grow
_RECODE = "If its codes or its unit differ, give the pool a variable whose `cases` recode it for each `RELEASE`."


@dataclass(frozen=True)
class Compared:
    kind: Literal["weights", "level", "item"]
    about: str
    label: str
    figures: dict[str, float]  # by release; none for one that it is not meant for, or that has no value
    errors: dict[str, float] = field(default_factory=dict)
    sizes: dict[str, float] = field(default_factory=dict)  # the figures without their signs

    @property
    def gap(self) -> tuple[str, str] | None:
        """The releases with the largest and the smallest figure, if they are too far apart for chance."""
        if len(self.sizes) < 2:
            return None
        high, low = max(self.sizes, key=self.sizes.__getitem__), min(self.sizes, key=self.sizes.__getitem__)
        large, small = self.sizes[high], self.sizes[low]
        needed = _BEYOND_CHANCE / 2 if large > _HUGE_GAP * small > 0 else _BEYOND_CHANCE
        beyond_chance = large - small > needed * math.hypot(self.errors[high], self.errors[low])
        return (high, low) if large >= GAP * small and beyond_chance else None


class Releases:
    def __init__(self, pool: Pool, sample: Sample) -> None:
        self._pool, self._sample = pool, sample
        column = sample.persons[RELEASE]
        self.persons: dict[str, Bools] = {name: (column == name).to_numpy() & sample.analysed for name in pool.releases}
        self._rows = {name: np.flatnonzero(persons) for name, persons in self.persons.items() if persons.any()}
        self._values: dict[str, dict[str, set[object] | None]] = {}

    @cached_property
    def sums_of_weights(self) -> dict[str, float]:
        """Before the factors."""
        return {name: self._sample.weights[rows].sum() / self._pool.releases[name] for name, rows in self._rows.items()}

    def compared(self, tabulation: Tabulation) -> Iterator[Compared]:
        sample = self._sample
        yield Compared("weights", "pool.releases", "sum of the weights, before its factor", self.sums_of_weights)
        for dimension in tabulation.dimensions:
            levels = tabulation.levels(dimension)
            for level, condition in levels.items():
                label = f"share in {dimension}: {level}"
                meant = self.meant_for(condition, levels)
                yield self._means("level", f"dimensions.{dimension}.{level}", label, sample.meeting(condition), meant)
        for name, item in tabulation.items.items():
            key = f"items.{item.member_of[0] if item.member_of else name}"
            meant = self.meant_for(item.among or {}, {})
            if item.among:
                yield self._means("level", f"{key}.among", f"share among whom {name} is", item.concerned(sample), meant)
            columns = item.statistic.held_columns(sample.persons, name)
            for measure, column in enumerate(columns or [name]):
                label = f"mean of {name}" if len(columns) < 2 else f"mean of {column}, in {name}"
                of_release = any(
                    self._is_constant(each) for each in self._read_by(item.statistic.conditions(""), column)
                )
                yield self._means("item", key, label, item.values(sample, name, measure), [] if of_release else meant)

    def mean_of(self, column: str) -> Compared:
        return self._means("item", column, f"mean of {column}", self._sample.persons.numbers(column), list(self._rows))

    def tells_apart(self, column: str, in_a_dimension: bool = False) -> bool:
        """As RELEASE does, or a period, or a year. Other words in each release are more often two spellings."""
        sets = [each for each in self._values_of(column).values() if each]
        if self._is_constant(column):
            return len(set().union(*sets)) > 1
        is_number = self._sample.matcher.column(column).dtype == np.float64
        return (is_number or in_a_dimension) and self._shares_no_value(column)

    def _shares_no_value(self, column: str) -> bool:
        sets = [each or set() for each in self._values_of(column).values()]
        return all(sets) and len(set().union(*sets)) == sum(map(len, sets))

    def code_counts(self, column: str) -> dict[str, pd.Series]:
        """Over each whole release, as a population keeps only the codes that it names. Empty if there are many."""
        values, release = self._sample.matcher.column(column), self._sample.persons[RELEASE]
        counts = {name: values[release == name].value_counts() for name in self._rows}
        return counts if all(len(each) <= _FEW_VALUES for each in counts.values()) else {}

    def _read_by(self, conditions: dict[str, Condition], column: str) -> list[str]:
        tested = [name for condition in conditions.values() for name, _ in tests_of(condition)]
        return tested or [column]

    def meant_for(self, condition: Condition, siblings: Levels) -> list[str]:
        """The releases that it does not rule out by a column that stands for the release, and that have its columns."""
        allowed = self._sample.meeting(only_on(condition, lambda column: self._stands_for_release(column, siblings)))
        tested = [column for column, test in tests_of(condition) if test.missing is None]
        return [
            name
            for name, rows in self._rows.items()
            if allowed[rows].any() and all(self._values_of(column)[name] != set() for column in tested)
        ]

    def split_by(self, tabulation: Tabulation, table: str) -> bool:
        """Whether some of its cells are meant for only some of the releases."""
        for dimension in tabulation.tables[table].dimensions:
            levels = tabulation.levels(dimension)
            if any(len(self.meant_for(condition, levels)) < len(self._rows) for condition in levels.values()):
                return True
        return False

    def _stands_for_release(self, column: str, siblings: Levels) -> bool:
        """As RELEASE does, or a year. One with several values in a release must give each release a level."""
        if self._is_constant(column):
            return True
        if not self._shares_no_value(column):
            return False
        in_a_level = np.any(
            [self._sample.meeting(each) for each in siblings.values() if column in dict(tests_of(each))], axis=0
        )
        return bool(siblings) and all(in_a_level[rows].any() for rows in self._rows.values())

    def _is_constant(self, column: str) -> bool:
        return all(values is not None and len(values) <= 1 for values in self._values_of(column).values())

    def _values_of(self, column: str) -> dict[str, set[object] | None]:
        """By release; None where there are many."""
        if column not in self._values:
            values = self._sample.matcher.column(column)
            found = {name: pd.unique(values.iloc[rows].dropna()) for name, rows in self._rows.items()}
            self._values[column] = {
                name: set(each) if len(each) <= _FEW_VALUES else None for name, each in found.items()
            }
        return self._values[column]

    @np.errstate(all="ignore")
    def _means(
        self, kind: Literal["level", "item"], about: str, label: str, values: Floats | Bools, meant: list[str]
    ) -> Compared:
        found, values = Compared(kind, about, label, {}), values.astype(np.float64)
        for name in meant:
            rows = self._rows[name][~np.isnan(values[self._rows[name]])]
            if len(rows):
                shares = self._sample.weights[rows] / self._sample.weights[rows].sum()
                sizes = np.abs(values[rows])
                # Sums, as a dot product of this length starts threads, which takes far longer on a busy machine.
                found.figures[name] = float(np.sum(shares * values[rows]))
                found.sizes[name] = float(np.sum(shares * sizes))
                found.errors[name] = math.sqrt(np.sum((shares * (sizes - found.sizes[name])) ** 2))
        return found


def review_releases(
    tabulation: Tabulation, pool: Pool, sample: Sample, variables: Mapping[str, Variable], uses: Iterable[Use]
) -> None:
    """`variables` are the pool's own, and `uses` are those of its items and analyses."""
    releases = Releases(pool, sample)
    if empty := [name for name, persons in releases.persons.items() if not persons.any()]:
        done = f"nobody in {listed(empty)} with a positive weight meets it, so the figures describe the others only."
        remedy = "If its codes differ, give the pool a variable whose `cases` recode it for each `RELEASE`."
        doubt("population", done, remedy, "empty-in-one")
    else:
        _doubt_weights(pool, releases.sums_of_weights)
    doubted: set[str] = set()  # dimensions and items: a slip in one level shows in its neighbours too
    for each in sorted(releases.compared(tabulation), key=lambda each: 0 not in each.figures.values()):
        entry = ".".join(each.about.split(".")[:2])
        if each.kind != "weights" and entry not in doubted and _doubt_figures(each, entry):
            doubted.add(entry)
    conditions = dict(tabulation.conditions())
    for name, variable in variables.items():
        conditions |= dict(variable.conditions(f"variables.{name}"))
    if not empty:
        _doubt_columns(releases, sample, conditions, uses, doubted)
    for table in tabulation.tables:
        scaled = [name for name in tabulation.items_of(table) if tabulation.items[name].statistic.grows_with_weights]
        if scaled and releases.split_by(tabulation, table):
            done = f"in its cells, '{scaled[0]}' is one release's figure times that release's factor."
            remedy = "Leave the item out with `without`; a trend gives each release's own."
            doubt(f"tables.{table}", done, remedy, "scaled")


def _doubt_columns(
    releases: Releases, sample: Sample, conditions: Mapping[str, Condition], uses: Iterable[Use], doubted: set[str]
) -> None:
    """A slip in a column that is tested, or that an analysis takes, need not show in any share or mean."""
    by_entry: dict[str, list[tuple[str, ColumnTest]]] = {}
    for key, condition in conditions.items():
        tests = [(column, test) for column, test in tests_of(condition) if column in sample.persons]
        by_entry.setdefault(".".join(key.split(".")[:2]), []).extend(tests)
    amounts = [use.column for use in uses if use.role == "amount" and use.at[0] not in ("items", "pool")]
    coded: list[str] = []
    settled = {column for entry in doubted for column, _ in by_entry.get(entry, [])}
    for entry, tests in by_entry.items():
        knows_the_release = any(releases.tells_apart(column, entry.startswith("dimensions.")) for column, _ in tests)
        if not knows_the_release:
            amounts += [column for column, test in tests if test.is_range]
            coded += [column for column, test in tests if test.one_of or test.none_of]
    for column in dict.fromkeys(amounts):
        if column in sample.persons and column not in settled and not releases.tells_apart(column):
            _doubt_figures(releases.mean_of(column), column)
    for column in dict.fromkeys(coded):
        if column not in settled:
            _doubt_other_codes(column, releases.code_counts(column))


def _doubt_other_codes(column: str, counts: Mapping[str, pd.Series]) -> None:
    """As 1 and 2 in one release, and 0 and 1 in another. A code that is only added or dropped is usual."""

    def has_its_own(ours: pd.Series, theirs: pd.Series) -> bool:
        common = ours[ours >= max(_COMMON_COUNT, _COMMON_SHARE * ours.sum())]
        return not common.index.isin(theirs.index).all()

    for first, second in itertools.combinations(counts, 2):
        if has_its_own(counts[first], counts[second]) and has_its_own(counts[second], counts[first]):
            held = [f"{', '.join(map(shown, sorted(counts[name].index)))} in {name}" for name in (first, second)]
            done = f"{first} and {second} each have a common code that nobody in the other has."
            doubt(column, done, _RECODE, "coded-unlike", f"It holds {'; '.join(held)}.")
            return


def _doubt_weights(pool: Pool, sums: dict[str, float]) -> None:
    """Weights that were made for two releases together sum to half the population in each, so factors cannot tell."""
    pooled = {name: total * pool.releases[name] for name, total in sums.items()}
    high, low = max(sums, key=sums.__getitem__), min(sums, key=sums.__getitem__)
    factors, times = sum(pool.releases.values()), sum(pooled.values()) / sums[high]
    private = f"They sum to {listed([f'{total:,.6g} in {name}' for name, total in sums.items()])}."
    if sums[high] >= GAP * sums[low] and pooled[high] >= GAP * pooled[low]:
        done = f"the weights of {high} sum to over {GAP} times those of {low}, which therefore hardly counts."
        remedy = "Give each release the weight that sums to the population."
        doubt("pool.releases", done, remedy, "unlike-weights", private)
    elif abs(factors - 1) > _ROUNDED_FACTORS:
        made_for_several = sums[high] > 1.5 * sums[low]
        if not (made_for_several and _ONE_POPULATION[0] <= times <= _ONE_POPULATION[1]):
            done = f"its factors sum to {factors:g}, and the pooled weights to {times:.2g} times those of {high}."
            remedy = "Give each the factor with which the pooled weights stand for the population once."
            doubt("pool.releases", done, remedy, "factors", private)


def _doubt_figures(compared: Compared, entry: str) -> bool:
    private = f"It is {listed([f'{figure:.4g} in {name}' for name, figure in compared.figures.items()])}."
    empty = [name for name, figure in compared.figures.items() if figure == 0]
    if compared.kind == "level" and 0 < len(empty) < len(compared.figures):
        done = f"the {compared.label} is zero in {listed(empty)}, but not in the other releases."
        doubt(entry, done, _RECODE, "empty-in-one", private)
        return True
    if gap := compared.gap:
        done = f"the {compared.label} is over {GAP} times as large in {gap[0]} as in {gap[1]}."
        doubt(entry, done, _RECODE, "unlike-releases", private)
    return bool(gap)
