"""Workbooks, through calamine."""

import datetime
import io
import re
import zipfile
from functools import partial
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyarrow as pa
from python_calamine import CalamineWorkbook

from surveycells import limits
from surveycells.errors import InputError, did_you_mean, listed
from surveycells.extracts.readers.dates import label_dates, written_date
from surveycells.extracts.readers.extract import (
    SAMPLE_ROWS,
    TITLE_ROWS,
    Extract,
    Wanted,
    header_score,
    in_batches,
    positions_of,
)
from surveycells.extracts.readers.isolation import isolated
from surveycells.extracts.readers.numbers import with_true_zeros
from surveycells.extracts.readers.source import Source, damaged, require_within_limits
from surveycells.extracts.readers.text_values import TextColumn, text_columns
from surveycells.keys.codes import canonical_code, column_key
from surveycells.keys.file_options import FileOptions

Rows = list[list[Any]]
Valueless = dict[str, list[tuple[int, int, str]]]  # sheet -> row, column and text
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:(?!</c>).)*?<v>([^<]*)</v>', re.DOTALL)
_UNCOMPUTED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"(?![^>]* t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_EXTENT = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"')


def read_spreadsheet(source: Source, options: FileOptions, wanted: Wanted) -> Extract:
    name = source.name
    content = b"".join(source.blocks())
    try:
        size, valueless = _survey(name, content)
    except InputError:
        raise
    except Exception as error:  # of zipfile, zlib or the XML parser
        raise damaged(name, error) from None
    header, frame, dated = isolated(partial(_read, name, content, valueless, options, wanted), name, size)
    extract = Extract(name, header, list(frame.columns), in_batches(frame))
    for column in dated:
        label_dates(extract, column, written_date)
    return extract


def _read(
    file: str, content: bytes, valueless: Valueless, options: FileOptions, wanted: Wanted
) -> tuple[list[str], pd.DataFrame, list[str]]:
    """The header, the wanted columns, and those of them that hold dates."""
    sheets = _sheets(file, content, valueless, options.sheet)
    rows, start = _chosen_sheet(file, sheets, options.header_row, wanted)
    header = [_text(cell).strip() for cell in rows[start]]
    index = pd.RangeIndex(start + 2, len(rows) + 1)
    positions = positions_of(wanted, header, file)
    body = rows[start + 1 :]
    sample = [[cell if isinstance(cell, str) else "" for cell in row] for row in body[:SAMPLE_ROWS]]
    cleaners = text_columns(file, sample, positions, wanted, options.decimal, delimiter="")
    columns = {}
    dated = []
    for name, position in positions.items():
        cells = [row[position] for row in body]
        columns[name] = _column(cells, index, cleaners[name])
        if any(isinstance(cell, datetime.date) for cell in cells):
            dated.append(name)
    return [name for name in header if name], pd.DataFrame(columns, index).dropna(how="all"), dated


def _sheets(name: str, content: bytes, valueless: Valueless, sheet: str | None) -> dict[str, Rows]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    titles = [title for title in book.sheet_names if sheet is None or column_key(title) == column_key(sheet)]
    if not titles:
        hint = did_you_mean(sheet or "", book.sheet_names) or f" Set `sheet` to one of {listed(book.sheet_names)}."
        raise InputError(f"{name}: has no sheet '{sheet}'.{hint}")
    sheets = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in titles}
    for title, rows in sheets.items():
        for row, column, text in valueless.get(title, []):
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = text
    return sheets


def _survey(name: str, content: bytes) -> tuple[int, Valueless]:
    """The work of reading, in bytes, and the errors and uncomputed formulas, which calamine would give as blanks."""
    valueless: Valueless = {}
    if not content.startswith(b"PK"):
        return len(content), valueless
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        size = sum(part.file_size for part in parts.infolist())
        require_within_limits(name, size, len(content))
        if "xl/workbook.xml" not in parts.namelist():
            return size, valueless
        links = ElementTree.fromstring(parts.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
        for sheet in ElementTree.fromstring(parts.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
            xml = parts.read(f"xl/{targets[link]}")
            span = _cells_spanned(xml)
            size += span // 4  # an empty cell is little work
            if span > limits.SHEET_CELLS:
                raise InputError(
                    f"{name}: the sheet '{sheet.get('name')}' spans more than the limit of {limits.SHEET_CELLS:,} "
                    "cells. Delete stray cells far from the data, or save it as CSV."
                )
            cells = [(row, column, text.decode()) for column, row, text in _ERROR_CELL.findall(xml)]
            cells += [(row, column, "=(not calculated)") for column, row in _UNCOMPUTED_CELL.findall(xml)]
            valueless[sheet.get("name", "")] = [(int(row) - 1, _number(column), text) for row, column, text in cells]
    return size, valueless


def _cells_spanned(xml: bytes) -> int:
    extent = _EXTENT.search(xml)
    if not extent:
        return 0
    last_column, last_row = extent.groups()
    return (_number(last_column) + 1) * int(last_row)


def _number(letters: bytes) -> int:
    """A is 0, and AA is 26."""
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _chosen_sheet(name: str, sheets: dict[str, Rows], header_row: int | None, wanted: Wanted) -> tuple[Rows, int]:
    """The sheet with most of the wanted columns, and where its header is."""
    headers = {}
    for title, rows in sheets.items():
        starts = range(len(rows))[header_row - 1 : header_row] if header_row else range(min(len(rows), TITLE_ROWS))
        scores = {start: header_score(wanted, rows[start]) for start in starts}
        if scores:
            start = max(scores, key=scores.__getitem__)
            headers[title] = (scores[start][0], start)
    if not headers:
        raise InputError(f"{name}: has no header. Check the file, and its `sheet` and `header_row`.")
    most = max(found for found, _ in headers.values())
    best = [title for title, (found, _) in headers.items() if found == most]
    if most and len(best) > 1:
        raise InputError(f"{name}: the sheets {listed(best)} each have the columns. Name one with `sheet`.")
    _, start = headers[best[0]]
    return sheets[best[0]], start


def _text(cell: Any) -> str:
    return canonical_code(cell) if isinstance(cell, float) and cell.is_integer() else str(cell)


def _column(cells: list[Any], rows: pd.Index, cleaner: TextColumn) -> pd.Series:
    """Only cells that hold text can have a decimal comma."""
    numbers = np.array([cell if isinstance(cell, int | float) else np.nan for cell in cells], dtype=np.float64)
    numbers = pd.Series(with_true_zeros(numbers), rows)
    texts = [None if isinstance(cell, int | float) else str(cell) for cell in cells]
    text = cleaner.cleaned(pa.array(texts, pa.string()), rows)
    if not text.notna().any():
        return numbers
    return text.fillna(numbers.map(_text, na_action="ignore").astype("str"))
