"""All that the rest of the package may ask of a statistic, with the usual answers."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar, Literal, Self, cast, get_args

from pydantic import Field

from surveycells.errors import either
from surveycells.keys.section import Section
from surveycells.keys.settings import IntervalMethod

if TYPE_CHECKING:
    from numpy import ndarray

    from surveycells.estimation.fit import Fit, Linearized, Method
    from surveycells.estimation.intervals import Estimated, Limits
    from surveycells.estimation.sample import Sample
    from surveycells.extracts.codebook import Persons
    from surveycells.formulas.arrays import Bools, Floats
    from surveycells.formulas.membership import Membership
    from surveycells.formulas.totals import Totals
    from surveycells.keys.conditions import Condition
    from surveycells.keys.inputs import FoodsInput
    from surveycells.keys.settings import Intervals, Reliability
    from surveycells.keys.variables import Categories, Variable
    from surveycells.r.syntax import Translator
    from surveycells.results.notes import Note


class Statistic(Section):
    """Its fields are its release-file keys, and an instance is one item's definition; `item` is that item's name.

    Class methods work on all the items of the statistic at once, as arrays (cells, items).
    """

    name: ClassVar[str]  # in the result tables, and the key that defines such an item
    other_definitions: ClassVar[tuple[str, ...]] = ()  # keys that define one too
    compared_keys: ClassVar[tuple[str, ...]] = ()  # must agree in two releases whose estimates are subtracted
    has_scores: ClassVar[bool] = True  # without them, its estimates cannot be combined across cells
    is_per_person: ClassVar[bool] = False  # the weighted mean of one value of each person
    of_amounts: ClassVar[bool] = False  # their mean, which may have the skew interval and the notes on sparse ones
    of_indicators: ClassVar[bool] = False  # their mean, a proportion
    is_spread: ClassVar[bool] = False  # their standard deviation, which can be printed beside their mean
    is_modelled: ClassVar[bool] = False  # an analysis estimates it, and it is listed only by name
    can_be_standardized: ClassVar[bool] = False
    grows_with_weights: ClassVar[bool] = False  # so that a pool's factors scale it

    heading: ClassVar[str]  # over a column of estimates
    chapter: ClassVar[str] = "Estimates"
    in_percent: ClassVar[bool] = False  # a fraction, shown by default as % with one decimal
    in_methods: ClassVar[str] = ""  # its sentence in the report's appendix
    notes: ClassVar[tuple[Note, ...]] = ()  # those that only it gives
    interval_names: ClassVar[dict[str, str]] = {
        "kott": "Kott's",
        "log": "on the log scale",
        "skew": "the skew interval",
        "t": "t on the conventional df",
    }

    # R code for workflow/r/crosscheck.R. `values` has a column for each of `r_values`, and `part` is their design.
    r_denominator: ClassVar[str] = "NULL"  # each person's part in the size, for Kott's diagnostics
    r_together: ClassVar[bool] = False  # whether `r_estimate` can take several items' values at once

    @classmethod
    def noun(cls) -> str:
        """What a sentence calls it, after "a"."""
        return cls.name

    @classmethod
    def require_fitting_keys(cls, given: Mapping[str, object]) -> None:
        """Raises ValueError for a value that only another statistic takes under the same key."""

    def after(self, earlier: Mapping[str, Statistic]) -> Self:
        """With what its `formulas` take from the earlier items. It may raise ValueError."""
        return self

    def with_dimensions(self, dimensions: Mapping[str, Mapping[str, Condition] | str]) -> Self:
        """With what it takes from the dimensions. It may raise ValueError."""
        return self

    def items_named(self) -> list[str]:
        """The earlier items that `after` took."""
        return []

    def level_in_words(self, level: str) -> str:
        """What a table calls it under its family's name."""
        return level

    def formulas(self) -> list[str]:
        """As they are typed."""
        return []

    # What it reads

    @property
    def measures(self) -> int:
        """How many values of each person are totalled."""
        return 1

    def columns(self, item: str) -> list[str]:
        """Those that it takes numbers from."""
        return [getattr(self, self.name)]

    def column_of_levels(self) -> str | None:
        """One whose values give a family its levels."""
        return None

    def narrowing(self) -> Condition | None:
        """Those who fail it have no value, and are not missing one."""
        return None

    def conditions(self, about: str) -> dict[str, Condition]:
        """By their place in the release file, where the item's is `about`."""
        return {}

    def variable(self, foods: FoodsInput | None) -> Variable | None:
        """One that is made for this item alone, and that the item's name stands for."""
        return None

    def categories(self) -> Categories | None:
        """The sums of records that are made for this item alone."""
        return None

    def source_column(self, item: str) -> str | None:
        """The column that the item's name stands for, and whose label it takes."""
        return None

    def held_columns(self, persons: Persons, item: str) -> list[str]:
        """Those of the analysis file that it takes numbers from."""
        own = persons.about.item_columns.get(item)
        return [own] if own else self.columns(item)

    def values(self, sample: Sample, item: str, measure: int) -> Floats:
        """NaN for a person who is left out. Ask `Item.values` for them."""
        return sample.persons.numbers(self.held_columns(sample.persons, item)[measure])

    # What it computes

    @classmethod
    @abstractmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        """`totals` has `measures` columns for each item in turn."""

    def estimand(self) -> str:
        """The same for two items that give the same figure, but for its scale, from the same persons and values."""
        return repr([self.name, *(getattr(self, key) for key in self.compared_keys)])

    @property
    def cannot_be_combined(self) -> str:
        """What it is, such as "a quantile", if two cells' estimates have no covariance; and otherwise nothing."""
        return "" if self.has_scores else f"a {self.noun()}"

    def multiplier(self) -> float:
        """Of the linearized estimate and its scores."""
        return 1

    @classmethod
    def design_effect(cls, method: Method, linear: Linearized, found: Fit) -> Floats | None:
        return None

    def interval_method(self, intervals: Intervals) -> IntervalMethod:
        return "kott"

    def asks_for_skew(self, intervals: Intervals) -> bool:
        return intervals.method == "skew"

    def needs_powers(self, intervals: Intervals) -> bool:
        return self.of_amounts and self.asks_for_skew(intervals)

    @classmethod
    def limits(cls, intervals: Intervals, items: Mapping[str, Self], found: Estimated) -> Limits:
        return found.t_limits([each.interval_method(intervals) for each in items.values()], intervals.level)

    @classmethod
    def from_totals(
        cls, intervals: Intervals, items: Mapping[str, Self], found: Estimated, method: Method, totals: Totals
    ) -> tuple[Estimated, Limits | None]:
        """What it changes in the figures that its scores gave, and any limits in place of those of `limits`."""
        return found, None

    @classmethod
    def from_persons(
        cls,
        intervals: Intervals,
        items: Mapping[str, Self],
        values: Iterable[Floats],
        found: Estimated,
        sample: Sample,
        membership: Membership,
    ) -> tuple[Estimated, Limits]:
        """In place of `limits`, for a statistic without scores. `values` are those of each item in turn."""
        raise NotImplementedError

    @classmethod
    def flags(cls, rule: Reliability, found: Estimated) -> ndarray:
        from surveycells.formulas.reliability import usda_flags

        return usda_flags(found.estimate, found.se, found.n, rule.least_n, rule.max_rse)

    # What a reviewer is told

    def doubt_settings(self, about: str, unit: str) -> None:
        """Raise the doubts that need no data."""

    def doubt_data(self, about: str, sample: Sample, persons: Bools) -> None:
        """Called only if its columns and codes are known."""

    def answers(self, values: Floats) -> dict[str, Bools]:
        """Groups of persons for whom `check --explain` lists what its conditions met."""
        return {}

    # Its R code

    @property
    def is_checked_in_r(self) -> bool:
        return True

    def r_combination(self) -> str:
        """The estimate and SE of Σ `factors` × those of the columns of `sides`."""
        return "NULL"

    def r_indicator(self, r: Translator) -> str | None:
        """Its entry in `shares` of survey.R."""
        return None

    def r_values(self, r: Translator, item: str) -> list[str]:
        return [r.held(column) for column in self.held_columns(r.persons, item)]

    @abstractmethod
    def r_estimate(self) -> str:
        """The estimate and its SE, before `multiplier`."""


class WithIntervalKey(Statistic):
    """One whose interval the release file chooses."""

    interval: Literal[IntervalMethod, "korn-graubard", "nchs", "logit"] | None = Field(
        None,
        description="For a mean, ratio, part or formula of means, it overrides `intervals.method`. "
        "A share takes `korn-graubard`, its default, or `nchs`, `logit` or `t`.",
    )

    interval_choices: ClassVar[tuple[str, ...]] = get_args(IntervalMethod)

    @classmethod
    def require_fitting_keys(cls, given: Mapping[str, object]) -> None:
        if (interval := given.get("interval")) and interval not in cls.interval_choices:
            choices = either(f"`{each}`" for each in cls.interval_choices)
            raise ValueError(f"a {cls.noun()} has no `interval: {interval}`. Give it {choices}")

    def interval_method(self, intervals: Intervals) -> IntervalMethod:
        return cast(IntervalMethod, self.interval or intervals.method)

    def asks_for_skew(self, intervals: Intervals) -> bool:
        return self.interval_method(intervals) == "skew"


class Family(Statistic):
    """An item that stands for several, one for each of its levels. They replace it before anything is estimated."""

    def columns(self, item: str) -> list[str]:
        return []

    @abstractmethod
    def stated_levels(self) -> list[str]:
        """None, if the data give them."""

    @abstractmethod
    def member(self, item: str, level: str, codes: Mapping[str, list[str]]) -> Statistic:
        """One level's. `codes` has every level, with the codes that the data gave it."""

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        raise NotImplementedError

    def r_estimate(self) -> str:
        raise NotImplementedError
