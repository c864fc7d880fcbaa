"""One total as a part of another, such as the calories that come from restaurants."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from pydantic import Field

from surveycells.doubts import doubt
from surveycells.estimation.statistics.base import WithIntervalKey
from surveycells.estimation.statistics.forms import Quotient
from surveycells.keys.section import Column
from surveycells.keys.units import is_other_than_percent

if TYPE_CHECKING:
    from numpy import ndarray

    from surveycells.estimation.fit import Linearized, Method
    from surveycells.estimation.intervals import Estimated
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Bools, Floats
    from surveycells.formulas.totals import Totals
    from surveycells.keys.settings import Reliability

_ROUNDING = 0.01  # by which a sum of rounded records may pass the whole


class Part(Quotient, WithIntervalKey):
    part: Column = Field(
        description="The total of this column as a part of that of `of`: a fraction, shown in percent."
    )
    of: Column = Field(description="The whole, for `part`.")

    name = "part"
    heading = "Percent"
    in_percent = True
    in_methods = "A percentage of an amount is one population total over another, not the mean of the persons’ own."

    @property
    def measures(self) -> int:
        return 3  # the third counts the persons whose whole is not zero

    def columns(self, item: str) -> list[str]:
        return [self.part, self.of]

    def values(self, sample: Sample, item: str, measure: int) -> Floats:
        import numpy as np

        values = super().values(sample, item, min(measure, 1))
        return np.where(values == 0, np.nan, values) if measure == 2 else values

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        return replace(super().linearize(items, method, totals), carriers=method.full_sample(totals.count[..., 2::3]))

    @classmethod
    def flags(cls, rule: Reliability, found: Estimated) -> ndarray:
        from surveycells.formulas.intervals import t_critical
        from surveycells.formulas.reliability import nchs_flags_by_width, usda_part_flags

        if rule.percentages == "usda":
            return usda_part_flags(found.estimate, found.se, found.carriers, rule.vif, rule.min_n, rule.max_rse)
        width = 2 * t_critical(found.usual_df, 0.95) * found.se  # Korn and Graubard's is for a share of persons
        return nchs_flags_by_width(found.estimate, found.carriers, width, found.usual_df)

    def doubt_settings(self, about: str, unit: str) -> None:
        if is_other_than_percent(unit):
            remedy = "Remove `unit`, or make it a `ratio` with a `scale`."
            doubt(about, f"its unit is '{unit}', but a part is printed as a percentage.", remedy, "percent")

    def doubt_data(self, about: str, sample: Sample, persons: Bools) -> None:
        part, whole = (self.values(sample, "", measure)[persons] for measure in (0, 1))
        outside = (part < 0) | (part > whole)
        excess = abs(part - part.clip(0, whole.clip(0)))[outside].sum()
        if excess > _ROUNDING * whole[whole > 0].sum():
            done = f"for {outside.sum():,} of the persons, {self.part} is negative or more than its whole, {self.of}."
            doubt(about, done, "Check `part` and `of`, or make it a `ratio`.", "no-part")
