"""What every section of a release file has in common."""

import datetime
import re
from typing import Annotated, Any, Self, TypeVar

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

from surveycells.errors import did_you_mean, nearest

T = TypeVar("T")


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False, serialize_by_alias=True, defer_build=True
    )

    @classmethod
    def keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        return value

    @model_validator(mode="wrap")
    @classmethod
    def _known_keys_only(cls, value: Any, build: ModelWrapValidatorHandler[Self]) -> Self:
        """Match keys in any letter case, and report unknown ones together with the section's other faults."""
        value = cls._from_shorthand(value)
        if not isinstance(value, dict):
            return build(value)
        keys = cls.keys()
        known: dict[str, Any] = {}
        faults: list[Any] = []
        for typed, entry in value.items():
            key = str(typed).lower()
            if key in keys and key not in known:
                known[key] = entry
                continue
            hint = did_you_mean(key, keys) or f" The keys here are: {', '.join(keys)}."
            advice = "this key is repeated. Remove one." if key in known else f"unknown key.{hint}"
            error = PydanticCustomError("unknown_key", "{advice}", {"advice": advice, "meant": nearest(key, keys)})
            faults.append({"type": error, "loc": (str(typed),), "input": entry})
        if not faults:
            return build(known)
        try:
            build(known)
        except ValidationError as error:
            faults += [_as_fault(found) for found in error.errors()]
        raise ValidationError.from_exception_data(cls.__name__, faults)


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
