"""An entry of `standardize`."""

from typing import Annotated

from pydantic import Field

from surveycells.keys.section import Section
from surveycells.rounding import rounded

Positive = Annotated[float, Field(gt=0)]


class Standard(Section):
    over: str = Field(description="The dimension whose levels the standard weighs, such as age.")
    to: dict[str, Positive] = Field(min_length=2, description="Each level's size or share in the standard population.")
    label: str | None = Field(None, description="The standard's name, such as the 2000 US population.")

    presentation = ("label",)

    @property
    def shares(self) -> dict[str, float]:
        whole = sum(self.to.values())
        return {level: size / whole for level, size in self.to.items()}

    @property
    def sizes(self) -> str:
        return "; ".join(f"{level}: {rounded(100 * share, 1)}%" for level, share in self.shares.items())

    @property
    def in_words(self) -> str:
        standard = f"{self.label} ({self.sizes})" if self.label else self.sizes
        return f"Standardized over {self.over} to {standard}."
