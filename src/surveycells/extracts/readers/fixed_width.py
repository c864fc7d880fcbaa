"""Fixed-width text, by the layout in the release file."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from surveycells.errors import InputError
from surveycells.extracts.coded import Coded
from surveycells.extracts.readers.extract import Extract, Wanted, positions_of
from surveycells.extracts.readers.source import Source
from surveycells.extracts.readers.text_lines import TextLines
from surveycells.extracts.readers.text_values import TextColumn, text_series, trimmed
from surveycells.keys.codes import canonical_code
from surveycells.keys.file_options import FileOptions, Layout, Position

_PAST_ANY_LINE = 2**31 - 1


def read_fixed_width(source: Source, options: FileOptions, wanted: Wanted) -> Extract:
    if options.layout is None:
        raise InputError(f"{source.name}: a fixed-width file needs a `layout`. Add it to the input.")
    layout = options.layout
    text = TextLines(source, options.encoding)
    header = list(layout.columns)
    fields = {name: layout.columns[header[index]] for name, index in positions_of(wanted, header, source.name).items()}
    columns = {name: TextColumn(source.name, name, wanted[name], options.decimal or ".", True) for name in fields}

    def batches() -> Iterator[pd.DataFrame]:
        for lines, rows in _records(text, layout, options.header_row or 0):
            batch = {}
            for name, position in fields.items():
                values = _field(lines, position)
                text.warn_if_guessed(name, values)
                batch[name] = _with_implied_decimals(columns[name].cleaned(values, rows), position.decimals)
            yield pd.DataFrame(batch, index=rows)

    return Extract(source.name, header, list(fields), batches)


def _field(lines: pa.Array, position: Position) -> pa.Array:
    start, end = min(position.start - 1, _PAST_ANY_LINE), min(position.end, _PAST_ANY_LINE)
    return trimmed(pc.utf8_slice_codeunits(lines, start, end))


def _with_implied_decimals(values: pd.Series, decimals: int) -> pd.Series:
    """As an exponent, so that 131 with two decimals is exactly the 1.31 of a condition."""
    if not decimals:
        return values
    return values.mask(values.str.fullmatch(r"[+-]?[0-9]+"), values + f"e-{decimals}")


def _records(text: TextLines, layout: Layout, header_rows: int) -> Iterator[tuple[pa.Array, pd.Index]]:
    """The lines of the wanted record type, with their numbers."""
    done = 0
    found = 0
    kind = layout.record_type
    width = max(position.end for position in layout.columns.values())
    for block in text.blocks():
        lines = pa.array(block.splitlines(), pa.binary()).cast(pa.string())
        rows = pd.RangeIndex(done + 1, done + len(lines) + 1)
        done += len(lines)
        chosen = text_series(trimmed(lines), rows).notna().to_numpy() & (rows > header_rows)
        if kind:
            chosen &= Coded.of(text_series(_field(lines, kind), rows)).is_in([canonical_code(kind.value)])
        tabbed = rows[chosen & np.asarray(pc.match_substring(lines, "\t"))]
        if len(tabbed):
            raise InputError(f"{text.name}, row {tabbed[0]}: has a tab, which shifts the positions. Use spaces.")
        if not block.endswith((b"\n", b"\r")) and chosen[-1]:
            _require_whole(text.name, done, len(lines[-1].as_py()), width)
        found += int(chosen.sum())
        yield lines.filter(chosen), rows[chosen]
    if not found:
        place = f"has '{kind.value}' in characters {kind.start} to {kind.end}" if kind else "holds a record"
        raise InputError(f"{text.name}: no line {place}. Check the file and its `layout`.")


def _require_whole(name: str, row: int, length: int, width: int) -> None:
    """Of a last line that has no line end."""
    if length < width:
        raise InputError(
            f"{name}, row {row}: ends at character {length}, before the layout does, so the file may be cut short. "
            "If it is whole, end its last line."
        )
    if row == 1 and length >= 2 * width:
        raise InputError(f"{name}: has no line ends. Put each record on its own line, as `fold -w LENGTH` does.")
