"""The keys of an input that say how its file is read."""

from typing import Literal, Self

from pydantic import Field, model_validator

from surveycells.keys.section import Section

Format = Literal["csv", "parquet", "xpt", "sas7bdat", "stata", "spss", "rds", "rdata", "xlsx", "fixed"]


class Position(Section):
    start: int = Field(ge=1, description="First character, counted from 1.")
    end: int = Field(ge=1, description="Last character, inclusive.")
    decimals: int = Field(0, ge=0, le=15, description="Implied decimals; a point written in the field overrides them.")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"end ({self.end}) is before start ({self.start})")
        return self


class RecordType(Position):
    value: str = Field(description="Lines with this code at the position are read; the others are skipped.")


class Layout(Section):
    columns: dict[str, Position] = Field(min_length=1, description="Each column's position.")
    record_type: RecordType | None = Field(None, description="Picks one kind of record from a mixed file.")


class FileOptions(Section):
    format: Format | None = Field(None, description="Needed only where the file's name and content do not tell.")
    encoding: str | None = Field(None, description="Text encoding, such as `cp1252`.")
    delimiter: str | None = Field(None, min_length=1, max_length=1, description="Field separator of a text file.")
    decimal: Literal[".", ","] | None = Field(None, description="Decimal mark; the other one then groups thousands.")
    header_row: int | None = Field(None, ge=1, description="Row that holds the column names, counted from 1.")
    sheet: str | None = Field(None, description="Worksheet of an xlsx file.")
    member: str | None = Field(None, description="File inside a zip, or data frame inside an .RData file.")
    layout: Layout | None = Field(None, description="Positions of the columns of a fixed-width file.")
