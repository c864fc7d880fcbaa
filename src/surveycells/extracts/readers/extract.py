"""What every reader gives."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from surveycells.errors import InputError
from surveycells.keys.codes import canonical_code, column_key, is_number

Wanted = Mapping[str, bool]  # column -> whether it must hold numbers
BATCH_ROWS = 2**20
TITLE_ROWS = 100  # the most that may stand above the header
SAMPLE_ROWS = 2000  # that show how a file writes its rows and numbers


@dataclass(frozen=True)
class Extract:
    """An opened file. Everything but `header` names a column as the release file spells it."""

    name: str  # the file, as messages call it
    header: list[str]  # every column of the file
    columns: list[str]  # the wanted columns that the file has
    # Batches of `columns`, at least one. A column is float64, Int64 or trimmed `str`, the same in every batch, and
    # numbers in text have a decimal point and no thousands marks. The index is the row number that a user would see.
    batches: Callable[[], Iterator[pd.DataFrame]]
    labels: dict[str, str] = field(default_factory=dict)  # column -> variable label
    value_labels: dict[str, dict[str, str]] = field(default_factory=dict)  # column -> canonical code -> label
    # column -> another canonical code that a condition may use -> the canonical codes that the column holds
    aliases: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    dated: list[str] = field(default_factory=list)  # columns whose value labels are their dates

    def label_codes(self, column: str, labels: Mapping[object, str]) -> None:
        """For a column of codes. A label that looks like a code is no alias: the code wins."""
        by_code = {canonical_code(code): label.strip() for code, label in labels.items() if label.strip()}
        self.value_labels[column] = by_code
        self.aliases[column] = {}
        for code, label in by_code.items():
            alias = canonical_code(label)
            if alias not in by_code and not is_number(alias):
                self.aliases[column].setdefault(alias, []).append(code)

    def label_levels(self, column: str, levels: Sequence[str], numbered: bool) -> None:
        """For a factor, which holds its labels. R's codes serve too, unless a level is itself a number."""
        codes = [canonical_code(level) for level in levels]
        if not any(map(is_number, codes)):
            self.value_labels[column] = {code: level.strip() for code, level in zip(codes, levels, strict=True)}
            self.aliases[column] = {}
            if numbered:
                self.aliases[column] = {str(number): [code] for number, code in enumerate(codes, 1)}


def positions_of(wanted: Wanted, header: Sequence[str], file: str) -> dict[str, int]:
    """Where each wanted column that the file has stands in its header."""
    places: dict[str, list[int]] = {}
    for position, name in enumerate(header):
        places.setdefault(column_key(name), []).append(position)
    found = {}
    for name in wanted:
        alike = places.get(column_key(name), [])
        exact = [position for position in alike if header[position] == name]
        if len(alike) > 1 and len(exact) != 1:
            numbers = " and ".join(str(position + 1) for position in alike)
            raise InputError(f"{file}: columns {numbers} are each called '{name}'. Rename or remove all but one.")
        if alike:
            found[name] = (exact or alike)[0]
    return found


def header_score(wanted: Wanted, row: Sequence[object]) -> tuple[int, int]:
    """The header is the first row that has most wanted names, and then most entries; a title has few of either."""
    names = [column_key(entry) for entry in row if isinstance(entry, str) and entry.strip()]
    return len(set(names) & set(map(column_key, wanted))), len(names)


def in_batches(frame: pd.DataFrame) -> Callable[[], Iterator[pd.DataFrame]]:
    return lambda: (frame.iloc[start : start + BATCH_ROWS] for start in range(0, max(len(frame), 1), BATCH_ROWS))
