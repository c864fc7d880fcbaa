"""The `variables` section: one value a person, made from the inputs and from earlier variables."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from surveycells.keys.codes import canonical_code, is_number
from surveycells.keys.conditions import Condition, StatedCondition
from surveycells.keys.formula import names_in, parsed
from surveycells.keys.section import Code, Column, Section

Formula = Annotated[str, AfterValidator(lambda text: parsed(text) and text)]
_OF_RECORDS = ("sum", "count", "distinct")
_DEFINITIONS = (*_OF_RECORDS, "formula", "when", "cases")


class RowFormula(Section):
    formula: Formula = Field(description="Arithmetic on the columns of one row.")


RowAmount = Annotated[
    Annotated[Column, Tag("(column)")] | Annotated[RowFormula, Tag("(formula)")],
    Discriminator(lambda value: "(formula)" if isinstance(value, dict | RowFormula) else "(column)"),
]


def columns_of(amount: RowAmount) -> list[str]:
    return [amount] if isinstance(amount, str) else names_in(amount.formula)


class Categories(Section):
    """Each person's sum of an amount over their rows in each category, and over all their rows."""

    source: str
    amount: RowAmount
    by: str | dict[str, Condition]
    where: Condition


def member_name(item: str, level: str) -> str:
    """Of one of the items that an item stands for."""
    return f"{item}: {level}"


def whole_name(item: str) -> str:
    """Of the column with the sum over all categories."""
    return f"{item} (all)"


class Case(Section):
    when: Condition = Field(description="Who is in this case; `{}` is everybody who is in no earlier one.")
    then: Code | None = Field(None, description="Their value: a number or a word. Without it, they have none.")
    formula: Formula | None = Field(None, description="In place of `then`: a formula that gives their value.")

    @model_validator(mode="after")
    def _has_one_value(self) -> Self:
        if self.formula and self.then is not None:
            raise ValueError("give either `then` or `formula`")
        return self

    @property
    def is_word(self) -> bool:
        return self.then is not None and not is_number(canonical_code(self.then))


class Variable(Section):
    label: str | None = Field(None, description="Shown in the report, and the default label of its mean.")
    source: str | None = Field(None, alias="from", description="An input with many rows a person.")
    sum: RowAmount | None = Field(
        None, description="With `from`: the sum over the person's rows of this column, or of `{formula: ...}`."
    )
    count: Literal["rows"] | None = Field(None, description="With `from`: the number of the person's rows.")
    distinct: Column | None = Field(None, description="With `from`: the number of different values of this column.")
    where: Condition = Field({}, description="With `from`: only rows that meet this condition.")
    formula: Formula | None = Field(None, description="Arithmetic on columns and earlier variables.")
    when: StatedCondition | None = Field(None, description="1 if this condition holds, 0 if not, or missing.")
    cases: list[Case] | None = Field(None, min_length=1, description="The value of the first case that holds.")

    presentation = ("label",)

    @model_validator(mode="after")
    def _has_one_definition(self) -> Self:
        given = [key for key in _DEFINITIONS if getattr(self, key) is not None]
        if len(given) != 1:
            raise ValueError(f"give just one of {', '.join(_DEFINITIONS)}")
        if given[0] in _OF_RECORDS and not self.source:
            raise ValueError(f"`{given[0]}` needs `from`, the input whose rows it is over")
        if given[0] not in _OF_RECORDS and (self.source or self.where):
            raise ValueError("`from` and `where` go with sum, count or distinct only. For persons, use `cases`")
        valued = [case for case in self.cases or [] if case.formula or case.then is not None]
        if self.has_words and not all(case.is_word for case in valued):
            word = next(case.then for case in valued if case.is_word)
            raise ValueError(f"'{word}' is a word, and other cases give numbers. For a column, write `formula`")
        return self

    @property
    def has_words(self) -> bool:
        return any(case.is_word for case in self.cases or [])

    @property
    def renames(self) -> str | None:
        """The column, if its formula is nothing but a column's name. It then has that column's codes and labels."""
        steps = parsed(self.formula) if self.formula else ()
        return steps[0] if len(steps) == 1 and isinstance(steps[0], str) else None

    @property
    def formula_names(self) -> list[str]:
        formulas = [self.formula, *(case.formula for case in self.cases or [])]
        return [name for formula in formulas if formula for name in names_in(formula)]

    def conditions(self, about: str) -> Iterator[tuple[str, Condition]]:
        """Those on persons, by their place in the release file, where the variable's is `about`."""
        if self.when:
            yield about, self.when
        yield from ((f"{about}.case {number}", case.when) for number, case in enumerate(self.cases or [], 1))
