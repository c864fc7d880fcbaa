"""An entry of `items`: what is estimated."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, PrivateAttr, create_model, model_validator

from surveycells.errors import either
from surveycells.estimation.statistics import KINDS_OF_ITEM
from surveycells.estimation.statistics.base import Statistic
from surveycells.keys.conditions import Condition, StatedCondition
from surveycells.keys.section import Section

if TYPE_CHECKING:
    from surveycells.estimation.sample import Sample
    from surveycells.formulas.arrays import Bools, Floats


class _Presentation(Section):
    label: str | None = Field(None, description="Shown in reports. The default is the column's variable label.")
    unit: str | None = Field(None, description="Shown beside the label.")
    digits: int | None = Field(
        None, ge=0, le=10, description="Decimals shown. The default gives a typical estimate three figures."
    )

    presentation = ("label", "unit", "digits")


PRESENTATION_KEYS = set(_Presentation.presentation)

_DEFINITIONS = {key: kind for name, kind in KINDS_OF_ITEM.items() for key in (name, *kind.other_definitions)}
DEFINING_KEYS = set(_DEFINITIONS)  # an item with none of them names its column
_OWNERS = {
    key: [owner for owner in KINDS_OF_ITEM.values() if key in owner.model_fields]
    for kind in KINDS_OF_ITEM.values()
    for key in kind.model_fields
}


def _typed(key: str) -> str:
    return _OWNERS[key][0].model_fields[key].alias or key


def _keys_of_statistics() -> dict[str, Any]:
    """As fields that are all optional. Those that statistics have in common come last."""
    fields = {}
    for key in sorted(_OWNERS, key=lambda key: len(_OWNERS[key]) > 1):
        field, *others = (owner.model_fields[key] for owner in _OWNERS[key])
        if any((other.annotation, other.default) != (field.annotation, field.default) for other in others):
            raise TypeError(f"statistics that have the key `{key}` must give it one type and one default")
        if field.is_required():
            fields[key] = (
                field.rebuild_annotation() | None,
                Field(None, alias=field.alias, description=field.description),
            )
        else:
            fields[key] = (field.rebuild_annotation(), Field(field.default, description=field.description))
    return fields


if TYPE_CHECKING:  # so that mypy refuses a statistic's key outside its module
    _Keys = _Presentation
else:
    _Keys = create_model("_Keys", __base__=_Presentation, **_keys_of_statistics())


class Item(_Keys):
    among: StatedCondition | None = Field(None, description="A condition that restricts this item to a subpopulation.")

    _member_of: tuple[str, str] | None = PrivateAttr(None)

    @property
    def member_of(self) -> tuple[str, str] | None:
        """The item of the release file that stands for this one among others, and this one's level."""
        return self._member_of

    def member(self, family: str, level: str, statistic: Statistic) -> Item:
        shown = {
            "label": f"{self.label or family}: {statistic.level_in_words(level)}",
            "unit": self.unit,
            "digits": self.digits,
        }
        member = Item.model_validate({**vars(statistic), **shown, "among": self.among})
        member._member_of = family, level
        return member.model_copy(update={"statistic": statistic})

    def after(self, earlier: Mapping[str, Item], dimensions: Mapping[str, Any]) -> Item:
        """With what its definition takes from the earlier items and from the dimensions."""
        resolved = self.statistic.with_dimensions(dimensions)
        if resolved.formulas():
            resolved = resolved.after({name: item.statistic for name, item in earlier.items()})
        for name in resolved.items_named():
            if earlier[name].among not in (None, self.among):
                raise ValueError(f"it is made from '{name}', whose `among` is not its own. Give both the same")
        return self if resolved is self.statistic else self.model_copy(update={"statistic": resolved})

    def conditions(self, about: str) -> dict[str, Condition]:
        """By their place in the release file, where the item's is `about`."""
        return self.statistic.conditions(about) | ({f"{about}.among": self.among} if self.among else {})

    def values(self, sample: Sample, name: str, measure: int = 0) -> Floats:
        """NaN for a person who has none. Every use of an item's values comes through here."""
        import numpy as np

        values = self.statistic.values(sample, name, measure)
        return np.where(self.concerned(sample), values, np.nan) if self.among else values

    def concerned(self, sample: Sample) -> Bools:
        """The analysed persons whom it is about, whether or not they have a value."""
        return sample.meeting(self.among or {})

    def expected(self, sample: Sample) -> Bools:
        """Those who have a value, or are missing one."""
        narrowing = self.statistic.narrowing()
        return self.concerned(sample) & (sample.matcher.truth(narrowing) != 0 if narrowing else True)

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
        kind = _DEFINITIONS[defined[0]] if defined else next(iter(KINDS_OF_ITEM.values()))
        required = [key for key, field in kind.model_fields.items() if field.is_required()]
        if not given.keys() >= set(required):
            raise ValueError(f"give {' and '.join(f'`{_typed(key)}`' for key in required)} together")
        for key in given:
            if kind not in _OWNERS[key]:
                raise ValueError(
                    f"`{_typed(key)}` goes with {either(f'`{owner.name}`' for owner in _OWNERS[key])} only"
                )
        kind.require_fitting_keys(given)
        return kind.model_validate({_typed(key): value for key, value in given.items()})
