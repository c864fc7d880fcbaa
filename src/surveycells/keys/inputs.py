"""The `inputs` section, and the entries of a corrections file."""

import re
from typing import Literal, Self

from pydantic import ConfigDict, Field, model_validator

from surveycells.errors import either, nearest
from surveycells.keys.codes import column_key
from surveycells.keys.conditions import Condition, StatedCondition
from surveycells.keys.file_options import FileOptions
from surveycells.keys.section import Code, Date, OneOrMore, Section
from surveycells.keys.valid import ValidTests

_NAME = re.compile(r"[^\W_][\w-]*")
_RESERVED = ("corrections", "release")
_SEPARATOR = "+"


def input_name(release: str, name: str) -> str:
    """In a pool, an input is called by its release too. Elsewhere `release` is empty."""
    return f"{release}{_SEPARATOR}{name}" if release else name


def release_of(input_name: str) -> str:
    return input_name.rpartition(_SEPARATOR)[0]


def own_name(input_name: str) -> str:
    return input_name.rpartition(_SEPARATOR)[2]


class Input(FileOptions):
    path: str = Field(min_length=1, description="Relative to `data_dir`. A pattern must match exactly one file.")
    where: Condition = Field({}, description="Only rows that meet this condition are used.")
    missing_codes: dict[str, OneOrMore[Code]] = Field({}, description="Column to the values that mean missing.")
    valid: dict[str, ValidTests] = Field(
        {},
        description="Column to its valid values: a test, or a list of tests and codes, such as "
        "`[{from: 0, to: 80}, 88]`. Any other value is an error. Missing is valid, unless a test has `missing: false`.",
    )
    url: str | None = Field(None, pattern="^https?://", description="Where `download=true` gets a missing file.")
    sha256: str | None = Field(None, pattern="^[0-9a-fA-F]{64}$", description="The digest that the file must have.")

    @property
    def has_records(self) -> bool:
        """Whether a person may have many rows."""
        return False


class PersonsInput(Input):
    id: OneOrMore[str] = Field(min_length=1, description="The columns that identify a person, in every input.")


class OtherInput(Input):
    rows: Literal["one", "many"] = Field("one", description="How many rows a person may have; for `foods`, many.")
    respondents: str | None = Field(
        None,
        description="With many rows: the input that has a row for each respondent, who counts as 0 without a row here. "
        "The default is `totals`, or failing that `persons`.",
    )

    @property
    def has_records(self) -> bool:
        return self.rows == "many"

    @model_validator(mode="after")
    def _has_respondents_only_with_records(self) -> Self:
        if self.respondents and not self.has_records:
            raise ValueError("`respondents` goes with `rows: many` only")
        return self


class FoodsInput(OtherInput):
    rows: Literal["many"] = "many"
    code: str | None = Field(None, description="Column of the food code; needed for `food_codes`.")
    amount: str | None = Field(None, description="Column of the amount eaten; needed for `food_codes`.")


class _OneRowInput(OtherInput):
    rows: Literal["one"] = "one"


class Inputs(Section):
    """Any other name is an input too."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, OtherInput] = Field(init=False)

    persons: PersonsInput = Field(description="One row a sampled person. The design comes from all its rows.")
    totals: _OneRowInput | None = Field(None, description="At most one row a person.")
    foods: FoodsInput | None = Field(None, description="One row a food eaten.")
    replicates: _OneRowInput | None = Field(None, description="Replicate weights, where they have a file of their own.")

    @classmethod
    def _takes_other_key(cls, key: str, others: list[str]) -> bool:
        return (
            key not in cls.model_fields
            and others.count(key) == 1
            and ("persons" in others or not nearest(key, ["persons"]))
        )

    @model_validator(mode="after")
    def _names_can_be_files(self) -> Self:
        for name in self.__pydantic_extra__:
            if not _NAME.fullmatch(name) or name.lower() in _RESERVED:
                raise ValueError(
                    f"'{name}' cannot name an input. Use letters, digits, - and _, and not {either(_RESERVED)}"
                )
        return self

    def given(self) -> dict[str, Input]:
        return {name: spec for name, spec in self if spec is not None}

    def respondents_of(self, name: str) -> str:
        return getattr(self.given()[name], "respondents", None) or ("totals" if self.totals else "persons")


class Synthetic(Section):
    seed: int = Field(ge=0, description="Seed of the synthetic CSFII-style extracts.")


class Correction(Section):
    input: str = Field(description="The input to correct.")
    where: StatedCondition = Field(description="The rows to correct. It must match at least one.")
    set: dict[str, Code | None] = Field({}, description="Column to its new value; `null` is missing.")
    was: dict[str, Code | None] = Field({}, description="Column to the value that those rows must hold now.")
    drop: bool = Field(False, description="Remove the rows. Dropping a person drops their other records.")
    keep: int | None = Field(
        None, ge=0, description="With `drop`: how many of each person's matching rows stay, the first in the file."
    )
    date: Date = Field(description="When the correction was made.")
    reason: str = Field(min_length=1, description="Why. It is published, so name no person in it.")

    @model_validator(mode="after")
    def _does_one_guarded_thing(self) -> Self:
        if bool(self.set) == self.drop:
            raise ValueError("give either `set` or `drop: true`")
        if self.keep is not None and not self.drop:
            raise ValueError("`keep` goes with `drop: true` only")
        guarded = {column_key(column) for column in self.was}
        if unguarded := [column for column in self.set if column_key(column) not in guarded]:
            raise ValueError(f"`was` must give the present value of {', '.join(unguarded)}")
        return self
