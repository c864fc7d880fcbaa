"""The `inputs` section, and the entries of a corrections file."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from surveycells.errors import did_you_mean, either, nearest
from surveycells.keys.codes import column_key
from surveycells.keys.conditions import Condition, StatedCondition
from surveycells.keys.file_options import FileOptions
from surveycells.keys.section import Code, Column, Date, OneOrMore, Section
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
    missing_codes: dict[str, OneOrMore[Code]] = Field({}, description="For each column, the codes that mean missing.")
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
    id: OneOrMore[str] = Field(
        [], description="The columns that identify a person. Needed if any other input has no `joins`."
    )


def _as_pairs(value: Any) -> Any:
    """A name, or a list of them, stands for columns that both files call alike."""
    names = [value] if isinstance(value, str) else value
    if isinstance(names, list) and all(isinstance(name, str | int) for name in names):
        return {name: name for name in names}
    return value


class OtherInput(Input):
    rows: Literal["one", "many"] = Field("one", description="How many rows a person may have; for `foods`, many.")
    respondents: str | None = Field(
        None,
        description="With many rows: the input that has a row for each respondent, who counts as 0 without a row here. "
        "The default is `totals`, or failing that `persons`.",
    )
    joins: str | None = Field(
        None, description="Makes this file a lookup table, whose columns are added to the rows of the input named."
    )
    by: Annotated[dict[Column, Column], BeforeValidator(_as_pairs)] = Field(
        {},
        description="With `joins`: each key column of the joined input, to this file's; or a list, where the names "
        "are the same.",
    )

    @property
    def has_records(self) -> bool:
        return self.rows == "many"

    @model_validator(mode="after")
    def _has_respondents_only_with_records(self) -> Self:
        if self.respondents and not self.has_records:
            raise ValueError("`respondents` goes with `rows: many` only")
        return self

    @model_validator(mode="after")
    def _joins_by_a_key(self) -> Self:
        if self.joins and not self.by:
            raise ValueError("`joins` needs `by`, the key columns, such as `by: {THEIR_COLUMN: THIS_FILES_COLUMN}`")
        if self.by and not self.joins:
            raise ValueError("`by` needs `joins`, the input that this one lends its columns to")
        if self.joins and self.has_records:
            raise ValueError("an input with `joins` has one row a key, so it cannot be `foods` or have `rows: many`")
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

    persons: PersonsInput = Field(description="One row for each sampled person. All rows count in the design.")
    totals: _OneRowInput | None = Field(None, description="At most one row for each person, such as a day's totals.")
    foods: FoodsInput | None = Field(None, description="One row for each food eaten.")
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

    @model_validator(mode="after")
    def _can_be_joined(self) -> Self:
        faults: list[Any] = [
            {"type": "value_error", "loc": at, "input": None, "ctx": {"error": ValueError(fault)}}
            for at, fault in self._joining_faults()
        ]
        if faults:
            raise ValidationError.from_exception_data(type(self).__name__, faults)
        return self

    def _joining_faults(self) -> Iterator[tuple[tuple[str, str], str]]:
        given, lookups = self.given(), self.lookups()
        if not self.persons.id and (others := [name for name in given if name not in ("persons", *lookups)]):
            yield ("persons", "id"), f"this key is required, as {others[0]} is joined by it. Add it"
        for name, spec in lookups.items():
            chain = self._chain(name)
            if spec.joins not in given:
                hint = did_you_mean(spec.joins or "", given.keys() - {name}) or " Name one of `inputs`."
                yield (name, "joins"), f"there is no input '{spec.joins}'.{hint}".removesuffix(".")
            elif chain[-1] == name:
                yield (name, "joins"), f"it is circular: {' joins '.join(chain)}. Join one to the persons or to records"
            elif name in type(self).model_fields and chain[-1] in given and given[chain[-1]].has_records:
                yield (name, "joins"), f"`{name}` has one row a person, and {chain[-1]} has many. Rename this input"

    def given(self) -> dict[str, Input]:
        return {name: spec for name, spec in self if spec is not None}

    def lookups(self) -> dict[str, OtherInput]:
        """The inputs that join another."""
        return {name: spec for name, spec in self if isinstance(spec, OtherInput) and spec.joins}

    def _chain(self, name: str) -> list[str]:
        """The input, the one that it joins, and so on. A circle ends with its first repeat."""
        lookups, chain = self.lookups(), [name]
        while chain[-1] in lookups and chain[-1] not in chain[:-1]:
            chain.append(lookups[chain[-1]].joins or "")
        return chain

    def base_of(self, name: str) -> str:
        """The input whose rows get a lookup's columns in the end. Any other input is its own base."""
        return self._chain(name)[-1]

    def is_of_persons(self, name: str) -> bool:
        """Whether the input's columns have one value a person."""
        return not self.given()[self.base_of(name)].has_records

    def lookups_of(self, name: str) -> list[str]:
        """Those that lend to an input, in the order of the release file, each followed by its own."""
        direct = [each for each, spec in self.lookups().items() if spec.joins == name]
        return [lookup for each in direct for lookup in (each, *self.lookups_of(each))]

    def key_sources(self, lookup: str) -> list[str]:
        """Where the columns that a lookup is joined by may be: in the joined input, or lent to it further up."""
        joined = self._chain(lookup)[1]
        lenders = self.lookups_of(joined)
        return [joined, *lenders[: lenders.index(lookup)]]

    def respondents_of(self, name: str) -> str:
        return getattr(self.given()[name], "respondents", None) or ("totals" if self.totals else "persons")


class Synthetic(Section):
    seed: int = Field(ge=0, description="Seed of the synthetic CSFII-style extracts.")


class Correction(Section):
    input: str = Field(description="The input to correct.")
    where: StatedCondition = Field(description="The rows to correct. It must match at least one.")
    set: dict[str, Code | None] = Field({}, description="Each column's new value; `null` is missing.")
    was: dict[str, Code | None] = Field({}, description="Each column's present value, which is checked.")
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
