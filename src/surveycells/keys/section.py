"""What every section of a release file has in common."""

import datetime
import re
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    model_validator,
)
from pydantic_core import PydanticCustomError

from surveycells.errors import nearest

T = TypeVar("T")


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False, serialize_by_alias=True, defer_build=True
    )

    presentation: ClassVar[tuple[str, ...]] = ()  # the keys that say only how something is shown
    typed_as: ClassVar[tuple[str, ...]] = ()  # the JSON types, besides a mapping, that `_from_shorthand` takes

    @classmethod
    def keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        return value

    @classmethod
    def _takes_other_key(cls, key: str, others: list[str]) -> bool:
        return False

    @model_validator(mode="wrap")
    @classmethod
    def _known_keys_only(cls, value: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        """Match keys in any letter case. An unknown key is one fault: what follows from it is not reported."""
        if not isinstance(value, dict):
            return build(cls._from_shorthand(value))
        keys = cls.keys()
        folded = [str(typed).lower() for typed in value]
        known: dict[str, Any] = {}
        unknown: dict[str, str] = {}  # as typed -> the key that was probably meant
        for key, (typed, entry) in zip(folded, value.items(), strict=True):
            if key in keys and key not in known:
                known[key] = entry
            elif cls._takes_other_key(key, folded):
                known[str(typed)] = entry
            elif key in keys:  # repeated
                unknown[str(typed)] = ""
            else:
                unknown[str(typed)] = nearest(key, [other for other in keys if other not in folded])
        if not unknown:
            return build(cls._from_shorthand(known))
        others: list[Any] = []
        try:
            build(cls._from_shorthand(known))
        except ValidationError as error:
            others = error.errors()
        absent = [found["loc"][0] for found in others if found["type"] == "missing" and len(found["loc"]) == 1]
        all_have_a_guess = all(unknown.values())
        unexplained = [] if all_have_a_guess else [key for key in absent if key not in unknown.values()]
        faults = [_unknown_key(typed, meant, keys, unexplained) for typed, meant in unknown.items()]
        explained = [(), *((key,) for key in [*unknown.values(), *unexplained])]
        faults += [_as_fault(found) for found in others if found["loc"] not in explained]
        raise ValidationError.from_exception_data(cls.__name__, faults)


def without_presentation(value: Any) -> Any:
    """A setting as a computation is handed it, so that a new label recomputes nothing."""
    if isinstance(value, dict):
        return {key: without_presentation(entry) for key, entry in value.items()}
    if not isinstance(value, Section):
        return value
    changed = dict.fromkeys(value.presentation)
    for name, entry in value:
        if isinstance(entry, dict | Section):
            changed[name] = without_presentation(entry)
    return value.model_copy(update=changed)


def _unknown_key(typed: str, meant: str, keys: list[str], absent: list[str]) -> Any:
    hint = f"Did you mean '{meant}'?" if meant else f"The keys here are: {', '.join(keys)}."
    if absent and not meant:
        hint += f" Required, and not given: {', '.join(absent)}."
    advice = "this key is repeated. Remove one." if typed.lower() in keys else f"unknown key. {hint}"
    error = PydanticCustomError("unknown_key", "{advice}", {"advice": advice, "meant": meant})
    return {"type": error, "loc": (typed,), "input": None}


def _as_fault(found: Any) -> dict[str, Any]:
    if found["type"] == "unknown_key":
        return {**found, "type": PydanticCustomError("unknown_key", "{advice}", found["ctx"])}
    return dict(found)


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


def _as_mapping(value: Any) -> Any:
    return {} if value is None else value


def _as_code(value: Any) -> Any:
    return str(value) if isinstance(value, bool | datetime.date) else value


def _iso_date_only(value: Any) -> Any:
    if isinstance(value, datetime.date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
        return value
    raise ValueError(f"expected a date as YYYY-MM-DD, found '{value}'")


OneOrMore = Annotated[list[T], BeforeValidator(_as_list)]
MayBeBlank = Annotated[T, BeforeValidator(_as_mapping)]
Column = Annotated[str, Field(min_length=1)]
Code = Annotated[str, BeforeValidator(_as_code)]
Date = Annotated[datetime.date, BeforeValidator(_iso_date_only)]
