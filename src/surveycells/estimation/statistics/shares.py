"""The share of each level of a column or a dimension, among the persons who are in any."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Self

from pydantic import Field, PrivateAttr

from surveycells.doubts import doubt
from surveycells.estimation.statistics.base import Family, WithIntervalKey
from surveycells.estimation.statistics.share import Share
from surveycells.keys.conditions import Condition, levels_from_codes, tests_of
from surveycells.keys.section import Column
from surveycells.keys.units import is_other_than_percent

if TYPE_CHECKING:
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Bools


class Shares(Family, WithIntervalKey):
    shares: Column = Field(
        description="A share for each level of this dimension, or else for each value of this column."
    )
    _levels: Mapping[str, Condition] | str = PrivateAttr("")

    name = "shares"
    in_percent = True
    interval_choices = Share.interval_choices

    @classmethod
    def noun(cls) -> str:
        return "set of shares"

    def with_dimensions(self, dimensions: Mapping[str, Mapping[str, Condition] | str]) -> Self:
        resolved = self.model_copy()
        resolved._levels = dimensions.get(self.shares, self.shares)
        for level in resolved.stated_levels():
            if not resolved._conditions({})[level]:
                raise ValueError(f"the level '{level}' of {self.shares} holds everybody. Name a dimension without it")
        return resolved

    def column_of_levels(self) -> str | None:
        return self._levels if isinstance(self._levels, str) else None

    def stated_levels(self) -> list[str]:
        return [] if isinstance(self._levels, str) else list(self._levels)

    def _conditions(self, codes: Mapping[str, list[str]]) -> Mapping[str, Condition]:
        if not isinstance(self._levels, str):
            return self._levels
        return levels_from_codes(self._levels, codes)

    def member(self, item: str, level: str, codes: Mapping[str, list[str]]) -> Share:
        if isinstance(self._levels, str):  # one test of all the codes is quicker than one for each level
            whole = self._conditions({"any": [code for own in codes.values() for code in own]})
            own = self._conditions({level: codes[level]})
        else:
            whole = own = self._levels
        return Share(share=own[level], interval=self.interval).among_any([*whole.values()])

    def doubt_settings(self, about: str, unit: str) -> None:
        if is_other_than_percent(unit):
            doubt(about, f"its unit is '{unit}', but shares are printed as percentages.", "Remove `unit`.", "percent")

    def doubt_data(self, about: str, sample: Sample, persons: Bools) -> None:
        from surveycells.formulas.membership import overlapping

        levels = self._conditions({})
        if not all(column in sample.persons for each in levels.values() for column, _ in tests_of(each)):
            return
        if pair := overlapping({level: sample.meeting(each) & persons for level, each in levels.items()}):
            done = f"persons are in both '{pair[0]}' and '{pair[1]}', so its shares add up to over 100%."
            doubt(about, done, "Name a dimension whose levels do not overlap.", "overlap")
