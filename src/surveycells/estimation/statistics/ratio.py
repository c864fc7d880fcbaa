"""One population total over another."""

from pydantic import Field

from surveycells.doubts import doubt
from surveycells.estimation.statistics.base import WithIntervalKey
from surveycells.estimation.statistics.forms import Quotient
from surveycells.keys.units import is_scaled


class Ratio(Quotient, WithIntervalKey):
    ratio: tuple[str, str] = Field(description="The total of one column over that of another.")
    scale: float = Field(1, gt=0, description="Multiplies a ratio or a count.")

    name = "ratio"
    compared_keys = ("scale",)
    heading = "Ratio"
    in_methods = "A ratio is one population total over another, not the mean of the persons’ own ratios."

    def columns(self, item: str) -> list[str]:
        return list(self.ratio)

    def multiplier(self) -> float:
        return self.scale

    def doubt_settings(self, about: str, unit: str) -> None:
        if self.scale == 1 and is_scaled(unit):
            done = f"its unit is '{unit}', but the ratio is multiplied by nothing."
            doubt(about, done, "Give it a `scale`, such as 100 for a percentage.", "unscaled")
