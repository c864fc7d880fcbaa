"""How many in the population meet a condition. Its n, and so its flag, is that of those who meet it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from pydantic import Field

from surveycells.doubts import doubt
from surveycells.estimation.statistics.base import Statistic
from surveycells.estimation.statistics.total import Total
from surveycells.keys.conditions import Condition, StatedCondition

if TYPE_CHECKING:
    from surveycells.estimation.fit import Linearized, Method
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Floats
    from surveycells.formulas.totals import Totals
    from surveycells.r.syntax import Translator

_SCALES = {"thousand": "0.001", "million": "0.000001", "billion": "0.000000001"}


class Count(Statistic):
    count: StatedCondition = Field(description="The number in the population who meet this condition.")
    scale: float = Field(1, gt=0, description="Multiplies a ratio or a count.")

    name = "count"
    compared_keys = ("scale",)
    grows_with_weights = True
    heading = "Number"
    in_methods = (
        "A number in the population is the sum of the weights of those who meet its condition, and its n counts them. "
        "Its interval uses the domain df: PSUs minus strata that hold any of them."
    )

    def columns(self, item: str) -> list[str]:
        return []

    def conditions(self, about: str) -> dict[str, Condition]:
        return {about: self.count}

    def narrowing(self) -> Condition:
        return self.count

    def values(self, sample: Sample, item: str, measure: int) -> Floats:
        import numpy as np

        return np.where(sample.matcher.truth(self.count) == 1, 1.0, np.nan)

    @classmethod
    def linearize(cls, items: Sequence[Self], method: Method, totals: Totals) -> Linearized:
        return Total.linearize([], method, totals)

    def estimand(self) -> str:
        return repr([Total.name])

    def multiplier(self) -> float:
        return self.scale

    def doubt_settings(self, about: str, unit: str) -> None:
        word = re.search("|".join(_SCALES), unit.lower())
        if word and self.scale != float(_SCALES[word[0]]):
            done = f"its unit is '{unit}', but its `scale` is {self.scale:g}."
            doubt(about, done, f"Give it `scale: {_SCALES[word[0]]}`.", "scale")
        elif self.scale != 1 and not unit:
            doubt(about, f"is multiplied by {self.scale:g}, and no unit says so.", "Give it a `unit`.", "scale")

    def r_indicator(self, r: Translator) -> str:
        return r.truth(self.count, decide=True)

    def r_values(self, r: Translator, item: str) -> list[str]:
        from surveycells.r.syntax import string

        return [f"ifelse(shares[[{string(item)}]] == 1, 1, NA)"]

    def r_combination(self) -> str:
        return "total_and_se(c(sides %*% factors), part)"

    def r_estimate(self) -> str:
        return "total_and_se(values[, 1], part)"
