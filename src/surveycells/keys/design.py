"""The `design` section."""

import re
from typing import Literal, Self

from pydantic import Field, model_validator

from surveycells.keys.section import Code, Column, OneOrMore, Section

_NUMBERED = re.compile(r"(.*?)(\d{1,4}) *\.\. *\1(\d{1,4})")


class Replicates(Section):
    method: Literal["jk1", "jk2", "jkn", "brr", "fay", "sdr", "bootstrap"] = Field(
        description="How the replicates were formed. `sdr` is successive difference replication, as in ACS and CPS."
    )
    columns: OneOrMore[str] = Field(description="The replicate weights. `W01..W43` stands for a numbered run.")
    factors: bool | None = Field(
        None, description="`true` if the columns multiply `weight`. Otherwise they are whole weights."
    )
    rho: float | None = Field(None, ge=0, lt=1, description="Fay's coefficient; for `fay` only.")
    multipliers: OneOrMore[float] | None = Field(
        None, description="Each replicate's factor, as R's `rscales`: one for all, or one each. `jkn` needs it."
    )
    mse: bool = Field(
        False,
        description="Centre on the full-sample estimate, not the replicates' mean. For `sdr` the default is true.",
    )
    df: int | None = Field(None, ge=1, description="Degrees of freedom, if the survey's documentation states them.")

    @classmethod
    def _from_shorthand(cls, value: object) -> object:
        stated = {str(key).lower(): entry for key, entry in value.items()} if isinstance(value, dict) else {}
        if isinstance(value, dict) and stated.get("method") == "sdr" and "mse" not in stated:
            return {**value, "mse": True}
        return value

    @property
    def names(self) -> list[str]:
        names: list[str] = []
        for entry in self.columns:
            if run := _NUMBERED.fullmatch(entry):
                names += [f"{run[1]}{number:0{len(run[2])}}" for number in range(int(run[2]), int(run[3]) + 1)]
            else:
                names.append(entry)
        return names

    @property
    def scale(self) -> float:
        """The constant before the sum of squares, as in R's svrepdesign."""
        count = len(self.names)
        return {
            "jk1": (count - 1) / count,
            "jk2": 1.0,
            "jkn": 1.0,
            "brr": 1 / count,
            "fay": 1 / (count * (1 - (self.rho or 0)) ** 2),
            "sdr": 4 / count,
            "bootstrap": 1 / (count - 1),
        }[self.method]

    @property
    def coefficients(self) -> list[float]:
        """Each replicate's factor on its squared deviation."""
        multipliers, scale = self.multipliers or [1.0], self.scale
        return [scale * each for each in multipliers] * (len(self.names) // len(multipliers))

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        count = len(self.names)
        if count < 2 or len(set(self.names)) < count:
            raise ValueError("`columns` must name two or more replicate weights, each once")
        if (self.method == "fay") != (self.rho is not None):
            raise ValueError("give `rho` with method fay, and only with it")
        if self.method == "jkn" and self.multipliers is None:
            raise ValueError("jkn needs `multipliers`: (n − 1)/n for each replicate, n being its stratum's PSUs")
        if self.multipliers is not None and (len(self.multipliers) not in (1, count) or min(self.multipliers) < 0):
            raise ValueError(f"`multipliers` must be one number or {count}, none negative")
        return self


class Design(Section):
    stratum: Column | None = Field(description="Column of the variance stratum; `null` for an unstratified sample.")
    psu: Column | None = Field(description="Column of the PSU, whose labels may repeat across strata; `null` for none.")
    weight: Column = Field(description="Column of the sampling weight.")
    stratifiers: OneOrMore[str] = Field([], description="Columns constant within each stratum; they set nominal df.")
    lonely_psu: Literal["fail", "remove", "average", "adjust"] = Field(
        "fail", description="What to do with a stratum that has one PSU, as in R survey."
    )
    collapse: dict[Code, Code] = Field({}, description="Strata to merge: `{7: 6}` puts 7 into 6.")
    fpc: Column | None = Field(
        None, description="Column of the stratum's population of PSUs, or its sampling fraction."
    )
    replicates: Replicates | None = Field(
        None, description="Take variances from replicate weights. `stratum` and `psu` may then be left out."
    )

    @classmethod
    def _from_shorthand(cls, value: object) -> object:
        if isinstance(value, dict) and value.get("replicates"):
            return {"stratum": None, "psu": None, **value}
        return value

    @model_validator(mode="after")
    def _uses_one_method(self) -> Self:
        if self.replicates and (self.fpc or self.collapse or self.stratifiers or self.lonely_psu != "fail"):
            raise ValueError("fpc, collapse, stratifiers and lonely_psu have no effect on `replicates`. Remove them")
        return self


class PooledDesign(Design):
    """That of several releases as one sample. It is made from theirs, and no release file states it."""

    release: str  # the column of each person's release
    own: dict[str, Design]  # by release
    same_psus: bool
