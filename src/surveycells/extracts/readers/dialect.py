"""How a delimited file is laid out, from its first lines."""

import contextlib
import csv
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from surveycells.errors import InputError
from surveycells.extracts.readers.extract import SAMPLE_ROWS, TITLE_ROWS, Wanted, header_score
from surveycells.keys.file_options import FileOptions

_DELIMITERS = ",\t;| "
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    header: list[str]  # a name, perhaps empty, for each field of a row
    lines_before: int  # the first row of data
    bytes_before: int
    sample: list[list[str]]


def find_dialect(text: str, options: FileOptions, wanted: Wanted, name: str) -> Dialect:
    lines = _LINE.findall(text)
    first = (options.header_row or 1) - 1
    if not "".join(lines[first:]).strip():
        raise InputError(f"{name}: has no header in row {first + 1} or below. Check the file, and its `header_row`.")
    stated = re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)
    delimiters = options.delimiter or (stated and stated[1]) or _DELIMITERS
    if not delimiters.isascii() or delimiters in '"\r\n':
        raise InputError(f"{name}: {delimiters!r} cannot be the `delimiter`. Save the file with commas or tabs.")
    earliest = 1 if stated else 0
    starts = [first] if options.header_row else range(earliest, min(len(lines), TITLE_ROWS))

    def score(candidate: tuple[str, int]) -> tuple[int, bool, int]:
        delimiter, start = candidate
        row, _ = _rows(lines[start : start + 20], delimiter, 1)[0]
        found, names = header_score(wanted, row)
        if delimiter == " " and found <= 1:
            found = 0
        return found, delimiter != " ", names

    # A space is the delimiter only if no other finds the columns: a title has spaces, and may mention columns.
    candidates = [(delimiter, start) for delimiter in delimiters for start in starts]
    usual = [candidate for candidate in candidates if candidate[0] != " " and score(candidate)[0]]
    delimiter, start = max(usual or candidates, key=score)
    (header, used), *rows = _rows(lines[start:], delimiter, SAMPLE_ROWS)
    sample = [row for row, _ in rows if any(field.strip() for field in row)]
    before = lines[: start + used]
    first_line = lines[len(before)] if len(before) < len(lines) else ""
    header = _as_wide_as_rows([field.strip() for field in header], sample, first_line)
    return Dialect(delimiter, header, len(before), len("".join(before).encode()), sample)


def _rows(lines: list[str], delimiter: str, most: int) -> list[tuple[list[str], int]]:
    """Each with the number of lines read up to its end."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    rows = []
    with contextlib.suppress(csv.Error):  # the full reading reports it
        for row in islice(reader, most):
            rows.append((row, reader.line_num))
    return rows or [([], 1)]


def _as_wide_as_rows(header: list[str], sample: list[list[str]], first_line: str) -> list[str]:
    """Allows for delimiters that trail on one side only, and for R's row names, which have no heading."""
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else len(header)
    if width <= len(header):
        return header if any(header[width:]) else header[:width]
    if not any(field.strip() for row in sample for field in row[len(header) :]):
        return header + [""] * (width - len(header))
    names = [row[0] for row in sample]
    has_row_names = first_line.startswith('"') and len(set(names)) == len(names) and all(map(str.isdecimal, names))
    return ["", *header] if width == len(header) + 1 and has_row_names else header
