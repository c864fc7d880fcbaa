"""What is estimated: the `items`, `icc` and `differences` sections."""

from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, create_model, model_validator

from surveycells.errors import either
from surveycells.estimation.statistics import STATISTICS
from surveycells.estimation.statistics.base import Statistic
from surveycells.keys.conditions import Condition, StatedCondition
from surveycells.keys.section import OneOrMore, Section


class _Presentation(Section):
    label: str | None = Field(None, description="Shown in reports. The default is the column's variable label.")
    unit: str | None = Field(None, description="Shown beside the label.")
    digits: int | None = Field(
        None, ge=0, le=10, description="Decimals shown. The default gives a typical estimate three figures."
    )


PRESENTATION_KEYS = set(_Presentation.model_fields)
WITH_ICC = either(f"a {name}" for name, kind in STATISTICS.items() if kind.has_icc)

_DEFINITIONS = {key: kind for name, kind in STATISTICS.items() for key in (name, *kind.other_definitions)}
_OWNERS = {
    key: [owner for owner in STATISTICS.values() if key in owner.model_fields]
    for kind in STATISTICS.values()
    for key in kind.model_fields
}


def _keys_of_statistics() -> dict[str, Any]:
    """As fields that are all optional. Those that statistics have in common come last."""
    fields = {}
    for key in sorted(_OWNERS, key=lambda key: len(_OWNERS[key]) > 1):
        field, *others = (owner.model_fields[key] for owner in _OWNERS[key])
        if any((other.annotation, other.default) != (field.annotation, field.default) for other in others):
            raise TypeError(f"statistics that have the key `{key}` must give it one type and one default")
        kind, default = field.rebuild_annotation(), None if field.is_required() else field.default
        fields[key] = (kind | None if field.is_required() else kind, Field(default, description=field.description))
    return fields


if TYPE_CHECKING:  # so that mypy refuses a statistic's key outside its module
    _Keys = _Presentation
else:
    _Keys = create_model("_Keys", __base__=_Presentation, **_keys_of_statistics())


class Item(_Keys):
    among: StatedCondition | None = Field(None, description="Narrows this item to those who meet it, never the design.")

    def conditions(self, about: str) -> dict[str, Condition]:
        """By their place in the release file, where the item's is `about`."""
        return self.statistic.conditions(about) | ({f"{about}.among": self.among} if self.among else {})

    @model_validator(mode="after")
    def _has_one_statistic(self) -> Self:
        _ = self.statistic
        return self

    @cached_property
    def statistic(self) -> Statistic:
        fields = type(self).model_fields
        given = {key: value for key in _OWNERS if (value := getattr(self, key)) != fields[key].default}
        if len(defined := [key for key in _DEFINITIONS if key in given]) > 1:
            raise ValueError(f"an item has one definition, not {' and '.join(defined)}. Make them separate items")
        kind = _DEFINITIONS[defined[0]] if defined else next(iter(STATISTICS.values()))
        required = [key for key, field in kind.model_fields.items() if field.is_required()]
        if not given.keys() >= set(required):
            raise ValueError(f"give {' and '.join(f'`{key}`' for key in required)} together")
        for key in given:
            if kind not in _OWNERS[key]:
                raise ValueError(f"`{key}` goes with {either(f'`{owner.name}`' for owner in _OWNERS[key])} only")
        return kind.model_validate(given)


class Icc(Section):
    of: str = Field(description=f"A dimension with exclusive levels, or an item that is {WITH_ICC}.")
    cluster: OneOrMore[str] = Field(min_length=1, description="`psu`, or the columns that identify a cluster.")
    tables: OneOrMore[str] = Field([], description="Compute it in each cell of these, not in the whole population.")
    called: str | None = Field(None, description="What the report calls the clusters, such as households.")

    @property
    def by_psu(self) -> bool:
        return self.cluster == ["psu"]


CellName = Annotated[OneOrMore[str], Field(min_length=1, max_length=2)]


class Difference(Section):
    cells: tuple[CellName, CellName] | None = Field(
        None, description="First cell minus second. Write `[table, cell]` where tables share a cell's name."
    )
    release: str | None = Field(None, description="This release minus that one, whose sample must be independent.")
    tables: OneOrMore[str] = Field([], description="With `release`: the tables to compare. The default is all.")
    items: OneOrMore[str] = Field(min_length=1, description="The items to compare.")

    @model_validator(mode="after")
    def _compares_one_way(self) -> Self:
        if (self.cells is None) == (self.release is None):
            raise ValueError("give either `cells: [A, B]` or `release: ID`")
        if self.tables and self.cells:
            raise ValueError("`tables` goes with `release` only")
        return self
