"""Fields as people type them: stray spaces, words for missing, decimal commas and thousands marks."""

import re
import string
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from surveycells.errors import InputError

MISSING = ["", ".", "._", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "<NA>"]
MISSING += [f".{letter}" for letter in string.ascii_letters]  # SAS's and Stata's special missing values

_SPACES = " \t\r\n\u00a0\u202f\u200b\ufeff"
_GROUPING = " '’\u00a0\u202f\u2009"
_OTHER = {".": ",", ",": "."}
_UNCUSTOMARY = {",": ",", ";": "."}  # delimiter -> decimal mark
_EITHER = r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}"


def _written_with(mark: str) -> str:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{_OTHER[mark]}{_GROUPING}][0-9]{{3}})+"
    return rf"[+\-−]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"


_NUMBER = {mark: _written_with(mark) for mark in _OTHER}
_DIGITS_ALIKE = str.maketrans("23456789", "1" * 8)  # the patterns tell only zero from the other digits


def marks_shown(fields: Iterable[str]) -> set[str]:
    """The decimal marks that some field can only be read with."""
    shown: set[str] = set()
    patterns = {mark: re.compile(pattern) for mark, pattern in _NUMBER.items()}
    marked = (field for field in set(fields) if "." in field or "," in field)
    for field in {field.translate(_DIGITS_ALIKE).strip(_SPACES) for field in marked}:
        fits = [mark for mark, pattern in patterns.items() if pattern.fullmatch(field)]
        if len(fits) == 1 and field[-1] not in _OTHER:
            shown.add(fits[0])
    return shown


def trimmed(values: pa.Array, missing: Iterable[str] = ("",)) -> pa.Array:
    values = pc.utf8_trim(values, _SPACES)
    return pc.if_else(pc.is_in(values, pa.array(list(missing), values.type)), None, values)


def text_series(values: pa.Array, rows: pd.Index) -> pd.Series:
    return pd.Series(pd.array(values, dtype="str", copy=False), index=rows, copy=False)


class TextColumn:
    """Cleans one column, batch after batch.

    `mark` is the decimal mark, if the release or the file has shown it. Without one, 1,234 is ambiguous, and so is
    1.234 unless `point_is_usual`.
    """

    def __init__(self, file: str, name: str, numeric: bool, mark: str | None, point_is_usual: bool) -> None:
        self.file = file
        self.name = name
        self.numeric = numeric
        self.mark = mark
        self.point_is_usual = point_is_usual

    def cleaned(self, values: pa.Array, rows: pd.Index) -> pd.Series:
        if self._is_plain(values):
            return text_series(values, rows)
        # Quotes that followed a space, and Excel's ="007".
        unquoted = pc.replace_substring_regex(values, r'^\s*=?"(.*)"\s*$', r"\1")
        text = text_series(trimmed(unquoted, MISSING), rows)
        if self.numeric and not self.mark:
            self._settle_mark(text)
        if self.numeric and self.mark == ",":
            self._refuse(text[text.str.fullmatch(_NUMBER["."]) & ~text.str.fullmatch(_NUMBER[","])], "has a point")
        plain = text.str.replace(f"[{_GROUPING}]", "", regex=True)
        if self.mark:
            plain = plain.str.replace(_OTHER[self.mark], "").str.replace(",", ".")
        text = text.mask(text.str.fullmatch(_NUMBER[self.mark or "."]), plain)
        return text.mask(text.str.fullmatch(r"5[.,]39760\d*[eE]-0?79"), "0")  # pandas' reading of an XPT zero

    def _is_plain(self, values: pa.Array) -> bool:
        """Nothing but digits and a point that is known to be decimal: the usual case, checked at memory speed."""
        point = self.mark == "." or (not self.mark and self.point_is_usual)
        if not len(values):
            return True
        _, offsets, content = values.buffers()
        ends = np.frombuffer(offsets, np.int64 if pa.types.is_large_string(values.type) else np.int32)
        ends = ends[values.offset : values.offset + len(values) + 1]
        characters = np.frombuffer(content or b"", np.uint8)[ends[0] : ends[-1]]
        # In ASCII, the order is - . / 0 1 ... 9.
        if characters.min(initial=ord("0")) < ord("-") or characters.max(initial=0) > ord("9"):
            return False
        if (characters == ord("/")).any() or (not point and (characters == ord(".")).any()):
            return False
        lengths = np.diff(ends)
        is_short = lengths < 2
        if values.null_count:
            is_short &= values.is_valid().to_numpy(zero_copy_only=False)
        short = np.flatnonzero(is_short)
        return bool(lengths[short].all() and (characters[ends[short] - ends[0]] != ord(".")).all())  # not "" or "."

    def _settle_mark(self, text: pd.Series) -> None:
        shown = marks_shown(text.dropna().unique())
        if len(shown) == 1:
            self.mark = shown.pop()
            return
        ambiguous = text[text.str.fullmatch(_EITHER)]
        if shown:
            self._refuse(text[text.str.fullmatch(_NUMBER[","]) & text.str.contains(",")], "has a comma")
        if self.point_is_usual:
            ambiguous = ambiguous[ambiguous.str.contains(",")]
        self._refuse(ambiguous, "")

    def _refuse(self, values: pd.Series, mixed: str) -> None:
        if not len(values):
            return
        value = values.iloc[0]
        if mixed:
            fault = f"{mixed}, unlike other numbers in the file. Write them alike"
        else:
            fault = f"may be {value.replace(',', '.')} or {re.sub('[.,]', '', value)}"
        raise InputError(
            f"{self.file}, column {self.name}, row {values.index[0]}: '{value}' {fault}. "
            'Give the input `decimal: "."` or `decimal: ","`.'
        )


def text_columns(
    file: str,
    sample: Sequence[Sequence[str]],
    positions: Mapping[str, int],
    numeric: Mapping[str, bool],
    decimal: str | None,
    delimiter: str,
) -> dict[str, TextColumn]:
    """A column's own numbers show its decimal mark; failing that, the other numeric columns'; failing that, any.

    Any column may hold codes such as 1,2 or 18.12, so its word is not taken against the delimiter's custom.
    """
    in_column = {
        name: marks_shown(row[position] for row in sample if position < len(row))
        for name, position in positions.items()
    }
    in_numbers = {mark for name in positions if numeric[name] for mark in in_column[name]}
    in_any = marks_shown(field for row in sample[:200] for field in row)
    if in_numbers:
        in_file = in_numbers
    elif in_any == {_UNCUSTOMARY.get(delimiter)}:
        in_file = set()
    else:
        in_file = in_any
    point_is_usual = delimiter in ("", ",") and "," not in in_numbers | in_any
    columns = {}
    for name in positions:
        mark = decimal or _column_mark(in_column[name], in_file, numeric[name])
        columns[name] = TextColumn(file, name, numeric[name], mark, point_is_usual)
    return columns


def _column_mark(in_column: set[str], in_file: set[str], numeric: bool) -> str | None:
    if numeric:
        shown = in_column or in_file
    elif in_file:
        shown = in_column | in_file
    else:
        return None
    return min(shown) if len(shown) == 1 else None
