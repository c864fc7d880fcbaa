"""The proportion who meet a condition, with NCHS's interval and flags."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import Field, PrivateAttr

from surveycells.doubts import doubt
from surveycells.estimation.statistics.base import WithIntervalKey
from surveycells.estimation.statistics.forms import Average
from surveycells.keys.conditions import Condition, StatedCondition
from surveycells.keys.units import is_other_than_percent
from surveycells.results.notes import Note

if TYPE_CHECKING:
    from numpy import ndarray

    from surveycells.estimation.intervals import Estimated, Limits
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Bools, Floats
    from surveycells.keys.settings import Intervals, Reliability
    from surveycells.r.syntax import Translator


_NO_LOGIT = Note("no-logit", "The logit interval needs an SE above zero, so this one is Korn and Graubard's.")
_OUTSIDE = Note("outside-percent", "The t interval passes 0 or 100%: read that limit as the bound.")


class Share(Average, WithIntervalKey):
    share: StatedCondition = Field(description="The proportion who meet this condition.")
    if_missing: Literal["drop", "decide"] | None = Field(
        None,
        description="For a share of several columns. `drop`, the default, leaves out whoever lacks any of them; "
        "`decide` counts as no whoever fails a test that they have a value for, as a list of conditions does.",
    )
    _any_of: list[Condition] = PrivateAttr([])  # for a level of `shares`: whoever meets none of these has no value

    name = "share"
    heading = "Percent"
    in_percent = True
    in_methods = "A percentage of persons has the Korn-Graubard interval on the domain df, unless another is named."
    of_indicators = True
    notes = (_NO_LOGIT, _OUTSIDE)
    interval_names: ClassVar[dict[str, str]] = {
        "korn-graubard": "Korn-Graubard",
        "nchs": "Korn-Graubard on NCHS's effective size",
        "logit": "on the logit scale",
        "t": "t on the conventional df",
    }
    interval_choices = tuple(interval_names)

    def among_any(self, conditions: list[Condition]) -> Self:
        narrowed = self.model_copy()
        narrowed._any_of = conditions
        return narrowed

    @property
    def _decides(self) -> bool:
        return self.if_missing == "decide" or (self.if_missing is None and isinstance(self.share, list))

    def columns(self, item: str) -> list[str]:
        return []

    def conditions(self, about: str) -> dict[str, Condition]:
        return {about: self.share}

    def values(self, sample: Sample, item: str, measure: int) -> Floats:
        import numpy as np

        if self._any_of:
            in_any = np.any([sample.matcher.holds(each) for each in self._any_of], axis=0)
            return np.where(in_any, sample.matcher.holds(self.share), np.nan)
        if self._decides:
            return sample.matcher.truth(self.share)
        return np.where(sample.matcher.unanswered(self.share), np.nan, sample.matcher.holds(self.share))

    @classmethod
    def limits(cls, intervals: Intervals, items: Mapping[str, Self], found: Estimated) -> Limits:
        import numpy as np

        from surveycells.estimation.intervals import Limits
        from surveycells.formulas.intervals import t_interval
        from surveycells.formulas.proportions import korn_graubard, logit_interval

        p, level = found.estimate, intervals.level
        se = np.where(found.se > 0, found.se, np.nan)  # an interval of no width would claim certainty
        asked = np.array([each.interval or "korn-graubard" for each in items.values()])
        no_logit = (asked == "logit") & (found.se == 0)
        used = np.where(no_logit, "korn-graubard", asked)
        df = np.where((used == "t") & (found.n > 0), found.nominal_df, found.usual_df)
        unit_variance = None if found.unit_variance is None else np.where(used == "nchs", found.unit_variance, np.nan)
        low, high = korn_graubard(p, found.variance, found.n, df, level, unit_variance)
        for name, interval in (("logit", logit_interval), ("t", t_interval)):
            if name in asked:
                low, high = np.where(used == name, interval(p, se, df, level), (low, high))
        found.notes.add(no_logit, _NO_LOGIT)
        found.notes.add((low < 0) | (high > 1), _OUTSIDE)
        return Limits(used, df, low, high)

    @classmethod
    def flags(cls, rule: Reliability, found: Estimated) -> ndarray:
        from surveycells.formulas.reliability import nchs_flags, usda_percentage_flags

        if rule.percentages == "usda":
            return usda_percentage_flags(found.estimate, found.se, found.n, rule.vif, rule.min_n, rule.max_rse)
        return nchs_flags(found.estimate, found.variance, found.n, found.usual_df, found.unit_variance)

    def doubt_settings(self, about: str, unit: str) -> None:
        if is_other_than_percent(unit):
            remedy = (
                "Remove `unit`. For a rate per 1,000, make a variable with `when`, and take the mean of another "
                "with `formula: 1000 * VARIABLE`."
            )
            doubt(about, f"its unit is '{unit}', but a share is printed as a percentage.", remedy, "percent")

    def doubt_data(self, about: str, sample: Sample, persons: Bools) -> None:
        matcher = sample.matcher
        dropped = matcher.unanswered(self.share) & (matcher.truth(self.share) == 0) & persons
        if self.if_missing is None and not self._decides and dropped.any():
            doubt(
                about,
                f"leaves out {dropped.sum():,} of the persons for a missing value, though another of their answers "
                "already says no, as when a question is skipped.",
                "To count them as no, give it `if_missing: decide`; to leave them out, `if_missing: drop`.",
                "skipped",
                acceptable=False,
            )

    def answers(self, values: Floats) -> dict[str, Bools]:
        import numpy as np

        return {"yes": values == 1, "no": values == 0, "left out": np.isnan(values)}

    def r_indicator(self, r: Translator) -> str:
        if self._any_of:
            in_any = " | ".join(f"holds({r.condition(each)})" for each in self._any_of)
            return f"ifelse({in_any}, as.numeric(holds({r.condition(self.share)})), NA)"
        return r.truth(self.share, decide=self._decides)

    def r_values(self, r: Translator, item: str) -> list[str]:
        from surveycells.r.syntax import string

        return [f"shares[[{string(item)}]]"]
