"""The one filter language: columns mapped to tests, all of which must hold; or a list of such, any of which."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    Discriminator,
    Field,
    SerializerFunctionWrapHandler,
    Tag,
    model_serializer,
    model_validator,
)

from surveycells.keys.codes import canonical_code, column_key
from surveycells.keys.section import Code, MayBeBlank, OneOrMore, Section

Text = Annotated[Code, Field(min_length=1)]


class ColumnTest(Section):
    one_of: OneOrMore[Code] | None = Field(
        None, alias="in", min_length=1, description="Codes or value labels that pass. A bare list means the same."
    )
    none_of: OneOrMore[Code] | None = Field(None, alias="not", description="Codes or value labels that fail.")
    at_least: float | None = Field(None, alias="from", description="Lower bound, inclusive.")
    at_most: float | None = Field(None, alias="to", description="Upper bound, inclusive.")
    above: float | None = Field(None, description="Lower bound, exclusive.")
    below: float | None = Field(None, description="Upper bound, exclusive.")
    starts: OneOrMore[Text] | None = Field(
        None, min_length=1, description="Passes a code or text that starts with one of these, in any letter case."
    )
    contains: OneOrMore[Text] | None = Field(
        None, min_length=1, description="Passes a code or text that has one of these in it, in any letter case."
    )
    missing: bool | None = Field(None, description="`true` passes only missing values, `false` only the others.")

    typed_as = ("array", "string", "number", "boolean")

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        return {"in": value} if isinstance(value, list | tuple | str | int | float) else value

    @model_validator(mode="after")
    def _can_pass(self) -> Self:
        if all(value is None for value in self.__dict__.values()):
            raise ValueError(
                "the test is empty. Give a list of values, a range, `not`, `starts`, `contains` or `missing`"
            )
        lower = [bound for bound in (self.at_least, self.above) if bound is not None]
        upper = [bound for bound in (self.at_most, self.below) if bound is not None]
        if lower and upper and max(lower) > min(upper):
            raise ValueError(f"the range runs backwards, from {max(lower):g} to {min(upper):g}. Swap its ends")
        return self

    @model_serializer(mode="wrap")
    def _as_typed(self, dump: SerializerFunctionWrapHandler) -> Any:
        keys = {key: value for key, value in dump(self).items() if value is not None}
        return keys["in"] if list(keys) == ["in"] else keys

    @property
    def of_text(self) -> "ColumnTest | None":
        """Its tests of text alone."""
        return ColumnTest(starts=self.starts, contains=self.contains) if self.starts or self.contains else None

    @property
    def is_range(self) -> bool:
        return any(bound is not None for bound in (self.at_least, self.at_most, self.above, self.below))


Tests = dict[str, ColumnTest]  # all of which must hold
Condition = Annotated[
    Annotated[MayBeBlank[Tests], Tag("(all)")]
    | Annotated[list[Annotated[Tests, Field(min_length=1)]], Field(min_length=1), Tag("(any)")],
    Discriminator(lambda value: "(any)" if isinstance(value, list | tuple) else "(all)"),
]


def alternatives(condition: Condition) -> list[Tests]:
    """Any one of which may hold."""
    return condition if isinstance(condition, list) else [condition]


def tests_of(condition: Condition) -> list[tuple[str, ColumnTest]]:
    return [entry for tests in alternatives(condition) for entry in tests.items()]


def levels_from_codes(column: str, codes: Mapping[str, list[str]]) -> dict[str, Condition]:
    return {level: {column: ColumnTest.model_validate(own)} for level, own in codes.items()}


def only_on(condition: Condition, is_kept: Callable[[str], object]) -> Condition:
    """What it asks of some columns, whatever the others hold."""
    return [{name: test for name, test in tests.items() if is_kept(name)} for tests in alternatives(condition)]


def meaning_of(condition: Condition) -> frozenset[frozenset[tuple[str, str, object]]]:
    """Equal for two conditions that differ only in their order and spelling."""

    def parts(column: str, test: ColumnTest) -> Iterator[tuple[str, str, object]]:
        for key, value in test:
            if value is not None:
                yield (
                    column_key(column),
                    key,
                    frozenset(map(canonical_code, value)) if isinstance(value, list) else value,
                )

    return frozenset(
        frozenset(part for column, test in tests.items() for part in parts(column, test))
        for tests in alternatives(condition)
    )


def _says_something(condition: Condition) -> Condition:
    if not condition:
        raise ValueError("is empty. Name a column and its test")
    return condition


StatedCondition = Annotated[Condition, AfterValidator(_says_something)]
