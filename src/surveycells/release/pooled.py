"""A release that pools others."""

from typing import Any, Self

from pydantic import Field, model_validator

from surveycells.keys.codes import column_key
from surveycells.keys.design import Design
from surveycells.keys.uses import person_uses, variable_uses
from surveycells.pools.keys import Member, Pool
from surveycells.release.model import Release

SEPARATOR = "+"  # between a release and its input, in a pool's names for its inputs


class Pooled(Release):
    pool: Pool
    inputs: None = None  # type: ignore[assignment]
    corrections: None = None
    design: Design = Field(None)  # type: ignore[assignment]

    @model_validator(mode="after")
    def _takes_its_design_from_its_releases(self) -> Self:
        members = self.pool.members.values()
        synthetic = next((member.synthetic for member in members if member.synthetic), None)
        self.__dict__.update(design=self.pool.design(), synthetic=synthetic)
        return self

    def parts(self) -> dict[str, Release]:
        """Each is the pool's own population, cells and items, on one release's inputs and design."""
        return {f"{name}{SEPARATOR}": self._on(member) for name, member in self.pool.members.items()}

    def _on(self, member: Member) -> Release:
        own = {key: value for key, value in vars(self).items() if key != "pool"}
        part = Release.model_construct(**own | vars(member) | {"variables": own.get("variables", {})})
        needed = {column_key(use.column) for use in person_uses(part)} if "items" in own else set()
        for name, variable in reversed(member.variables.items()):  # only those that the pool rests on are made
            if column_key(name) in needed:
                needed |= {column_key(use.column) for use in variable_uses(name, variable)}
        kept = {name: variable for name, variable in member.variables.items() if column_key(name) in needed}
        part.__dict__["variables"] = kept | part.variables
        return part

    def plain(self) -> dict[str, Any]:
        plain = self.model_dump(mode="json", exclude_none=True, exclude={"design", "synthetic"})
        for member in plain["pool"]["members"].values():
            member["design"] = {"stratum": None, "psu": None, **member["design"]}
        return plain


def kind_of(keys: dict[str, Any]) -> type[Release]:
    return Pooled if keys.get("pool") else Release


def part_of(input_name: str) -> str:
    """The key of `Release.parts` with which a name of `Release.all_inputs` starts."""
    return "".join(input_name.rpartition(SEPARATOR)[:2])
