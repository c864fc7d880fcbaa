"""The `printed` section: tables as they are to stand on the page."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, Tag, model_validator

from surveycells.keys.section import OneOrMore, Section
from surveycells.keys.tables import CellName

Figure = Literal["estimate", "se", "sd", "interval", "n", "df", "effective_df"]
LeastSize = Annotated[float, Field(gt=0), Tag("(number)")] | Annotated[Literal["reliability"], Tag("(word)")]
PRINTED_NAME = r"[A-Za-z0-9][A-Za-z0-9_-]{0,30}"  # it names a file, and a sheet of the workbook


class PrintedColumn(Section):
    head: str | None = Field(None, description="A head that spans its columns; for one item, in place of the label.")
    items: OneOrMore[str] | None = Field(
        None, min_length=1, description="A column for each; `*` is any text. A bare name means the same."
    )
    columns: "OneOrMore[PrintedColumn] | None" = Field(
        None, min_length=1, description="In place of `items`: more entries like this one."
    )
    levels: str | None = Field(None, description="A dimension: the columns are repeated under each of its levels.")
    show: OneOrMore[Figure] | None = Field(None, min_length=1, description="Overrides the table's `show`.")

    typed_as = ("array", "string", "number")

    @classmethod
    def _from_shorthand(cls, value: Any) -> Any:
        return {"items": value} if isinstance(value, str | int | list) else value

    @model_validator(mode="after")
    def _holds_one_thing(self) -> Self:
        if (self.items is None) == (self.columns is None):
            raise ValueError("give either `items` or `columns`")
        return self

    def shown(self, show: list[Figure]) -> Iterator[tuple["PrintedColumn", list[Figure]]]:
        """The entries that name items, each with its figures."""
        for column in self.columns or []:
            yield from column.shown(self.show or show)
        if self.items:
            yield self, self.show or show

    def leaves(self, across: tuple[str, ...] = ()) -> Iterator[tuple["PrintedColumn", tuple[str, ...]]]:
        """The entries that have items, each with the dimensions whose levels stand over it."""
        across = (*across, self.levels) if self.levels else across
        for column in self.columns or []:
            yield from column.leaves(across)
        if self.items:
            yield self, across


class Printed(Section):
    number: str | None = Field(None, min_length=1, description="Such as 4 or 2b. The default is the next free letter.")
    title: str | None = Field(None, min_length=1, description="The default names the statistic and the dimensions.")
    notes: OneOrMore[str] = Field([], description="Paragraphs of plain text, printed at its end.")
    tables: OneOrMore[str] = Field(
        [], description="The entries of `tables` whose cells it shows. The default is all that have any of its items."
    )
    stub: OneOrMore[str] = Field([], description="The dimensions of its cells, outermost first, if in another order.")
    stub_head: str | None = Field(None, description="The head of the rows' labels.")
    columns: OneOrMore[PrintedColumn] = Field([], description="Items, or entries with heads over them.")
    rows: OneOrMore[PrintedColumn] = Field(
        [], description="In place of `columns`: the same entries down the page, with the cells across it."
    )
    rank_by: CellName | None = Field(
        None, description="With `rows`: the cell whose estimates order the items of each entry, largest first."
    )
    top: int | None = Field(None, ge=1, description="With `rank_by`: how many items of each entry are printed.")
    p_values: OneOrMore[str] = Field([], description="Entries of `tests` or `trends`, whose p-values it prints.")
    letters: OneOrMore[str] = Field([], description="Entries of `differences`. A letter marks each significant one.")
    show: OneOrMore[Figure] = Field(
        ["n", "estimate", "se"], min_length=1, description="The figures of a column. The default is n, estimate and se."
    )
    page: Literal["portrait", "landscape"] = Field("portrait", description="The page's direction.")
    figure: Literal["bars", "lines"] | None = Field(
        None, description="Also draw it, as grouped bars or as lines over time, in the report and under `figures/`."
    )
    least_n: LeastSize | None = Field(
        None,
        description="Hide an estimate of fewer persons, here and everywhere under `reports/`. "
        "A number, or the word for `min_n` × `vif`.",
    )

    @model_validator(mode="after")
    def _has_one_layout(self) -> Self:
        if bool(self.columns) == bool(self.rows):
            raise ValueError("give either `columns`, for items across the page, or `rows`, for items down it")
        if self.rank_by and not self.rows:
            raise ValueError("`rank_by` orders items, so it needs them down the page. Write `rows` for `columns`")
        if self.top and not self.rank_by:
            raise ValueError("`top` needs `rank_by`, the cell whose estimates say which items are the top ones")
        if self.rank_by and any(dimensions for _, dimensions in self.leaves()):
            raise ValueError("`rank_by` does not go with `levels`. Let the dimension run across the page")
        return self

    @property
    def entries(self) -> list[PrintedColumn]:
        return self.columns or self.rows

    def leaves(self) -> list[tuple[PrintedColumn, tuple[str, ...]]]:
        return [leaf for entry in self.entries for leaf in entry.leaves()]
