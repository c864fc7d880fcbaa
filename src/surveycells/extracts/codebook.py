"""What is known about the columns of an ingested extract, and of the analysis file."""

from dataclasses import dataclass, field
from pathlib import Path

from surveycells.columnar import Columns, read_about
from surveycells.doubts import Doubt
from surveycells.keys.codes import spelled


@dataclass(kw_only=True)
class Codebook:
    header: list[str] = field(default_factory=list)  # every column of the raw files, also those that were not read
    labels: dict[str, str] = field(default_factory=dict)  # column -> variable label
    value_labels: dict[str, dict[str, str]] = field(default_factory=dict)  # column -> canonical code -> label
    # column -> another canonical code that a condition may use -> the canonical codes that the column holds
    aliases: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    dated: list[str] = field(default_factory=list)  # columns whose value labels are their dates
    stated_valid: list[str] = field(default_factory=list)  # columns whose every value `valid` vouches for

    def value_labels_of(self, column: str) -> dict[str, str]:
        return self.value_labels.get(spelled(column, self.value_labels) or "", {})

    def aliases_of(self, column: str) -> dict[str, list[str]]:
        return self.aliases.get(spelled(column, self.aliases) or "", {})

    def describe_alike(self, name: str, column: str) -> None:
        """`name` is another name for the column."""
        if labels := self.value_labels_of(column):
            self.value_labels[name], self.aliases[name] = labels, self.aliases_of(column)
        if labelled := spelled(column, self.labels):
            self.labels[name] = self.labels[labelled]
        if spelled(column, self.dated):
            self.dated.append(name)
        if spelled(column, self.stated_valid):
            self.stated_valid.append(name)

    def add(self, other: "Codebook") -> None:
        """Where both describe a column, `other` wins."""
        self.header += other.header
        self.labels |= other.labels
        self.value_labels |= other.value_labels
        self.aliases |= other.aliases
        self.dated += other.dated
        self.stated_valid += other.stated_valid


@dataclass
class RecordCounts:
    read: int = 0
    unselected: int = 0  # by the input's `where`
    dropped: int = 0  # by a correction


@dataclass(frozen=True)
class Matches:
    """How a lookup fared with the rows of the persons who count."""

    joins: str
    by: dict[str, str]
    lends: list[str]  # the columns that were read, but for its keys
    rows: int
    unmatched: int


@dataclass(kw_only=True)
class AboutExtract(Codebook):
    file: str
    records: RecordCounts = field(default_factory=RecordCounts)


@dataclass(kw_only=True)
class AboutPersons(Codebook):
    variables: list[str] = field(default_factory=list)
    item_columns: dict[str, str] = field(default_factory=dict)  # item -> the column of the variable made for it
    undefined: dict[str, int] = field(default_factory=dict)  # variable -> for how many its formula had no result
    in_population: int = 0
    records: dict[str, RecordCounts] = field(default_factory=dict)  # by input
    matches: dict[str, Matches] = field(default_factory=dict)  # by lookup
    # For a dimension that names a column: each level that the data gave it -> that level's codes.
    levels: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    item_levels: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # likewise, for a family of items
    doubts: list[Doubt] = field(default_factory=list)


Ingested = Columns[AboutExtract]
Persons = Columns[AboutPersons]


def open_ingested(path: Path) -> Ingested:
    return Columns.of_parquet(path, read_about(path, AboutExtract))


def open_persons(path: Path) -> Persons:
    return Columns.of_parquet(path, read_about(path, AboutPersons))
