"""CSV and TSV, a block at a time."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from surveycells.doubts import doubt
from surveycells.errors import InputError
from surveycells.extracts.readers.dialect import find_dialect
from surveycells.extracts.readers.extract import Extract, Wanted, positions_of
from surveycells.extracts.readers.source import BLOCK_BYTES, Source
from surveycells.extracts.readers.text_lines import TextLines
from surveycells.extracts.readers.text_values import MISSING, text_columns
from surveycells.keys.file_options import FileOptions
from surveycells.threads import one_ahead

_SAMPLE_BYTES = 2**20
_CACHED_BYTES = 2**20  # so much text stays in the processor's cache while it is parsed


class _Block(NamedTuple):
    values: dict[str, pa.Array]
    rows: pd.Index
    spans_lines: bool  # whether some quoted text does
    guessed_encoding: bool  # in this block or an earlier one


def read_delimited(source: Source, options: FileOptions, wanted: Wanted) -> Extract:
    file = _DelimitedFile(TextLines(source, options.encoding), options, wanted)
    return Extract(source.name, [name for name in file.dialect.header if name], list(file.positions), file.batches)


class _DelimitedFile:
    def __init__(self, lines: TextLines, options: FileOptions, wanted: Wanted) -> None:
        self.lines, self.name = lines, lines.name
        self.dialect = dialect = find_dialect(
            next(lines.blocks(_SAMPLE_BYTES), b"").decode(), options, wanted, self.name
        )
        self.positions = positions_of(wanted, dialect.header, self.name)
        self.columns = text_columns(
            self.name, dialect.sample, self.positions, wanted, options.decimal, dialect.delimiter
        )
        # A row that is too wide, put after each block: if the parser does not reach it, the block ends inside quotes.
        self.last_row = dialect.delimiter * len(dialect.header) + "end of block"

    def batches(self) -> Iterator[pd.DataFrame]:
        for block in one_ahead(self._blocks()):
            if block.spans_lines:
                doubt(
                    self.name,
                    "some quoted text spans lines, and is read as one field.",
                    "If a quote is stray, remove it: the rows after it are lost.",
                    "multi-line",
                )
            yield self._batch(block)

    def _blocks(self) -> Iterator[_Block]:
        skip, row, pending = self.dialect.bytes_before, self.dialect.lines_before + 1, b""
        for block in self.lines.blocks():
            pending, skip = pending + block[skip:], max(skip - len(block), 0)
            table = self._parse_if_regular(pending)
            if table is not None:
                count, spans_lines = len(table), False
                rows = np.arange(row, row + count)
            else:
                table, ragged = self._parse(pending)
                if not ragged or ragged.pop().text != self.last_row:
                    if len(pending) > 2 * BLOCK_BYTES:
                        break
                    continue
                count = len(table) + len(ragged)
                self._require_blank(ragged, row)
                spans_lines = pending.count(b"\n") > count
                rows = np.delete(np.arange(row, row + count), [each.number - 1 for each in ragged])
            values = {name: table[str(at)].combine_chunks() for name, at in self.positions.items()}
            yield _Block(values, pd.Index(rows), spans_lines, self.lines.guessed)
            row, pending = row + count, b""
        if pending:
            raise InputError(
                f"{self.name}: a quote in row {row + self._open_row(pending)} is never closed. "
                "Close it, or copy the file again if it was cut short."
            )

    def _parse_if_regular(self, text: bytes) -> pa.Table | None:
        """Text with no quotes, and with rows of the right width only, can be cut at any line, which is faster."""
        if b'"' in text:
            return None
        options = csv.ParseOptions(delimiter=self.dialect.delimiter, ignore_empty_lines=False)
        try:
            return self._read(text, _CACHED_BYTES, options)
        except pa.ArrowInvalid:
            return None

    def _parse(self, text: bytes) -> tuple[pa.Table, list[Any]]:
        """The rows of the right width, and the others."""
        ragged: list[Any] = []

        def set_aside(row: Any) -> str:
            ragged.append(row)
            return "skip"

        text += (b"" if text.endswith((b"\n", b"\r")) or not text else b"\n") + self.last_row.encode() + b"\n"
        options = csv.ParseOptions(
            delimiter=self.dialect.delimiter,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        )
        return self._read(text, len(text) + 1, options), ragged

    def _read(self, text: bytes, bytes_at_once: int, options: csv.ParseOptions) -> pa.Table:
        used = [str(position) for position in self.positions.values()]
        names = [str(position) for position in range(len(self.dialect.header))]
        return csv.read_csv(
            pa.py_buffer(text),
            csv.ReadOptions(use_threads=False, block_size=bytes_at_once, column_names=names),
            options,
            csv.ConvertOptions(
                check_utf8=False,
                column_types=dict.fromkeys(used, pa.large_string()),  # as pandas holds text
                include_columns=used,
                null_values=MISSING,
                strings_can_be_null=True,
            ),
        )

    def _open_row(self, text: bytes) -> int:
        table, ragged = self._parse(text)
        return len(table) + len(ragged) - 1

    def _require_blank(self, ragged: list[Any], first_row: int) -> None:
        for row in ragged:
            if row.text.strip(f' \t\u00a0\x1a"{self.dialect.delimiter}'):
                raise InputError(
                    f"{self.name}, row {first_row + row.number - 1}: has {row.actual_columns} fields, but the header "
                    f"in row {self.dialect.lines_before} has {row.expected_columns}. Mend or remove the row, quote "
                    f"text that holds {self.dialect.delimiter!r}, or set `delimiter` or `header_row`."
                )

    def _batch(self, block: _Block) -> pd.DataFrame:
        if block.guessed_encoding:
            for name, column in block.values.items():
                self.lines.warn_if_guessed(name, column)
        cleaned = {name: self.columns[name].cleaned(column, block.rows) for name, column in block.values.items()}
        batch = pd.DataFrame(cleaned, index=block.rows, copy=False)
        has_a_full_column = any(not column.hasnans for column in cleaned.values())
        return batch if has_a_full_column else batch.dropna(how="all")
