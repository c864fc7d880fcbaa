"""A pool's releases side by side: the sum of their weights, each level's share and each item's mean."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Levels, Tabulation
from surveycells.formulas.arrays import Bools, Floats
from surveycells.keys.conditions import Condition, only_on, tests_of
from surveycells.pools.keys import RELEASE, Pool

GAP = 3
_BEYOND_CHANCE = 4  # standard errors, as of a sample without clusters
_HUGE_GAP = 30  # which needs only half as many
_FEW_VALUES = 12
_ROUNDED_FACTORS = 0.002
_ONE_POPULATION = (0.8, 1.15)  # the pooled weights over those of the largest release, as populations grow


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
            meant = self.meant_for(item.among or {}, {})
            if item.among:
                yield self._means(
                    "level", f"items.{name}.among", f"share among whom {name} is", item.concerned(sample), meant
                )
            columns = item.statistic.held_columns(sample.persons, name)
            for measure, column in enumerate(columns or [name]):
                label = f"mean of {name}" if len(columns) < 2 else f"mean of {column}, in {name}"
                of_release = any(
                    self._is_constant(each) for each in self._read_by(item.statistic.conditions(""), column)
                )
                yield self._means(
                    "item", f"items.{name}", label, item.values(sample, name, measure), [] if of_release else meant
                )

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
        sets = list(self._values_of(column).values())
        if not all(sets) or len(set().union(*filter(None, sets))) < sum(len(each or ()) for each in sets):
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
                found.figures[name], found.sizes[name] = float(shares @ values[rows]), float(shares @ sizes)
                found.errors[name] = float(np.linalg.norm(shares * (sizes - found.sizes[name])))
        return found


def review_releases(tabulation: Tabulation, pool: Pool, sample: Sample) -> None:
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
    for table in tabulation.tables:
        scaled = [name for name in tabulation.items_of(table) if tabulation.items[name].statistic.grows_with_weights]
        if scaled and releases.split_by(tabulation, table):
            done = f"in its cells, '{scaled[0]}' is one release's figure times that release's factor."
            remedy = "Leave the item out with `without`; a trend gives each release's own."
            doubt(f"tables.{table}", done, remedy, "scaled")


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
    remedy = "If its codes or its unit differ, give the pool a variable whose `cases` recode it for each `RELEASE`."
    empty = [name for name, figure in compared.figures.items() if figure == 0]
    if compared.kind == "level" and 0 < len(empty) < len(compared.figures):
        done = f"the {compared.label} is zero in {listed(empty)}, but not in the other releases."
        doubt(entry, done, remedy, "empty-in-one", private)
        return True
    if gap := compared.gap:
        done = f"the {compared.label} is over {GAP} times as large in {gap[0]} as in {gap[1]}."
        doubt(entry, done, remedy, "unlike-releases", private)
    return bool(gap)
