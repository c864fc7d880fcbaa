"""One population total over another."""

import re

from pydantic import Field

from surveycells.doubts import doubt
from surveycells.estimation.statistics.base import WithIntervalKey
from surveycells.estimation.statistics.forms import Quotient

_SCALED_UNIT = re.compile(r"%|percent|per cent|(?:per |/) ?1[0,. ]*0\b", re.IGNORECASE)


class Ratio(Quotient, WithIntervalKey):
    ratio: tuple[str, str] = Field(description="The total of one column over that of another.")
    scale: float = Field(1, gt=0, description="Multiplies a ratio.")

    name = "ratio"
    compared_keys = ("scale",)
    heading = "Ratio"
    in_methods = "A ratio is one population total over another, not the mean of the persons’ own ratios."

    def columns(self, item: str) -> list[str]:
        return list(self.ratio)

    def multiplier(self) -> float:
        return self.scale

    def doubt_settings(self, about: str, unit: str) -> None:
        if self.scale == 1 and _SCALED_UNIT.search(unit):
            done = f"its unit is '{unit}', but the ratio is multiplied by nothing."
            doubt(about, done, "Give it a `scale`, such as 100 for a percentage.", "unscaled")
