"""The `pool` section."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from surveycells.estimation.items import Item
from surveycells.estimation.tabulation import Dimension, dimension_uses
from surveycells.keys.codes import column_key
from surveycells.keys.conditions import Condition
from surveycells.keys.design import Design, PooledDesign, Replicates
from surveycells.keys.inputs import Inputs, Synthetic
from surveycells.keys.section import Column, Section
from surveycells.keys.standard import Positive
from surveycells.keys.uses import Use, condition_uses
from surveycells.keys.variables import Variable

RELEASE_ID = r"[A-Za-z0-9][A-Za-z0-9._-]*"
RELEASE = "RELEASE"  # the column that a pool has
WEIGHT = "sc_pooled_weight"


class HiddenCells(Section):
    dimensions: list[str]
    among: list[Condition]  # of each of their items; `{}` for one that has none
    least_n: float


class MemberWithheld(Section):
    """The cells in which one of a pool's releases withholds figures. The pool withholds them too."""

    population: Condition = Field({})
    dimensions: dict[str, Dimension]  # those that the keys below name
    unpublished: dict[str, list[str]] = Field({})
    tables: list[list[str]] = Field([])  # the dimensions of each table that has an unpublished level
    hidden: list[HiddenCells] = Field([])
    items: dict[str, Item] = Field({})  # whose names these conditions use as columns

    def uses(self, release: str) -> Iterator[Use]:
        by = f"pool.releases.{release}, for what it withholds"
        yield from condition_uses(self.population, by)
        for dimension in self.dimensions.values():
            yield from dimension_uses(dimension, by)
        for cells in self.hidden:
            for condition in cells.among:
                yield from condition_uses(condition, by)
        for name, item in self.items.items():
            yield from (Use(column, True, by) for column in item.statistic.columns(name))


class Member(Section):
    """What a pool takes from one of its releases."""

    synthetic: Synthetic | None = None
    inputs: Inputs
    corrections: str | None = None
    variables: dict[Column, Variable] = Field({})
    design: Design
    accept: dict[str, list[str]] = Field({})  # which holds for its own doubts alone
    withheld: MemberWithheld | None = None


class Pool(Section):
    releases: dict[str, Positive] = Field(
        min_length=2,
        description="Each release, with the factor on its weights. A plain list gives equal factors that sum to 1.",
    )
    same_psus: bool = Field(False, description="Strata and PSUs with the same labels are the same in every release.")
    times: dict[str, float] = Field({}, description="Each release's time in years, such as its midpoint.")
    members: dict[Annotated[str, Field(pattern=f"^{RELEASE_ID}$")], Member] = Field(
        {}, description="Filled in from the releases' own files, and archived."
    )

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        if isinstance(value, dict) and isinstance(names := value.get("releases"), list):
            if len(set(map(str, names))) < len(names):
                raise ValueError("a release is listed twice. Remove one")
            return {**value, "releases": {str(name): 1 / len(names) for name in names}}
        return value

    @model_validator(mode="after")
    def _can_be_combined(self) -> Self:
        if self.times and (
            self.times.keys() != self.releases.keys() or len(set(self.times.values())) < len(self.times)
        ):
            raise ValueError(f"`times` must give each of {', '.join(self.releases)} a time of its own")
        designs = [member.design for member in self.members.values()]
        if len({bool(design.replicates) for design in designs}) > 1:
            raise ValueError("only some of its releases have replicate weights. Give all `replicates`, or all PSUs")
        if len({design.lonely_psu for design in designs} - {"fail"}) > 1:
            raise ValueError("its releases have different rules under `lonely_psu`. Give them the same")
        if self.same_psus and len(set(map(_form, designs))) > 1:
            raise ValueError(
                "`same_psus` needs designs with the same strata, `collapse`, or replicates. Make them alike"
            )
        if self.same_psus and any(design.fpc or not (design.psu or design.replicates) for design in designs):
            raise ValueError("`same_psus` needs a `psu` in every release, and no `fpc`")
        return self

    def design(self) -> PooledDesign:
        """On the columns that the pooled analysis file has."""
        designs = [member.design for member in self.members.values()]
        of_any_pool: dict[str, Any] = {
            "stratum": "sc_stratum",
            "psu": "sc_psu",
            "weight": WEIGHT,
            "release": RELEASE,
            "own": {name: member.design for name, member in self.members.items()},
            "same_psus": self.same_psus,
        }
        if stated := [design.replicates for design in designs if design.replicates]:
            return PooledDesign(**of_any_pool, replicates=self._replicates(stated))
        common = [
            name
            for name in designs[0].stratifiers
            if all(column_key(name) in map(column_key, each.stratifiers) for each in designs)
        ]
        return PooledDesign(
            **of_any_pool,
            stratifiers=common if self.same_psus else [*common, RELEASE],
            lonely_psu=next((design.lonely_psu for design in designs if design.lonely_psu != "fail"), "fail"),
            fpc="sc_fraction" if any(design.fpc for design in designs) else None,
        )

    def _replicates(self, stated: list[Replicates]) -> Replicates:
        """Independent releases each keep their replicates, in which the others have their full weights."""
        kept = stated[:1] if self.same_psus else stated
        coefficients, dfs = [each for of in kept for each in of.coefficients], [of.df or 0 for of in kept]
        return Replicates(
            method="jkn",
            columns=[f"sc_replicate{number}" for number in range(1, len(coefficients) + 1)],
            multipliers=coefficients,
            factors=False,
            mse=stated[0].mse if self.same_psus else True,
            df=sum(dfs) if all(dfs) else None,
        )


def _form(design: Design) -> str:
    replicates = design.replicates and (design.replicates.coefficients, design.replicates.mse)
    return repr(replicates or (bool(design.stratum), sorted(design.collapse.items())))
