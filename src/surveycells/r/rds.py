"""Writes a data frame in R's serialization format, version 2, with true NA and with UTF-8 marked as such.

The `rdata` package writes a missing number as NaN, and holds the whole frame in memory.
"""

import contextlib
import gzip
import struct
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from surveycells.files import replacing
from surveycells.progress import progress

# R's types of object.
_SYMBOL = 1
_PAIR = 2
_CHARS = 9
_LOGICAL = 10
_INTEGER = 13
_REAL = 14
_STRINGS = 16
_LIST = 19
_NIL = 254

# Flags that are added to a type.
_IS_OBJECT = 1 << 8
_HAS_ATTRIBUTES = 1 << 9
_HAS_TAG = 1 << 10
_UTF8 = 8 << 12
_ASCII = 64 << 12

_NA_INTEGER = -(2**31)
_NA_REAL = 0x7FF00000000007A2
_HEADER = b"X\n" + struct.pack(">3i", 2, 0x040000, 0x020300)  # the format, as R 4.0 writes it and R 2.3 reads it


def write_rds(
    path: Path,
    names: Sequence[str],
    rows: int,
    column: Callable[[str], pd.Series],
    labels: Mapping[str, str] | None = None,
    factors: Collection[str] = (),
    compress: bool = True,
) -> None:
    """A factor's levels are in their order of appearance. Labels go where haven puts them."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        packing = gzip.GzipFile("", "wb", 4, file, mtime=0) if compress else contextlib.nullcontext(file)
        with packing as out:
            out.write(_HEADER + _ints(_LIST | _IS_OBJECT | _HAS_ATTRIBUTES, len(names)))
            for name in names:
                label = {"label": _strings([labels[name]])} if labels and name in labels else {}
                out.write(_column(column(name), name in factors, label))
                progress(f"{path.name}: column {name} written")
            row_names = _vector(_INTEGER, 2, _ints(_NA_INTEGER, -rows)) if rows else _vector(_INTEGER, 0, b"")
            out.write(
                _attributes({"names": _strings(names), "class": _strings(["data.frame"]), "row.names": row_names})
            )


def _column(values: pd.Series, as_factor: bool, attributes: dict[str, bytes]) -> bytes:
    if as_factor:
        position, levels = pd.factorize(values)
        codes = np.where(position < 0, _NA_INTEGER, position + 1).astype(">i4").tobytes()
        return _vector(_INTEGER, len(values), codes, {"levels": _strings(levels), "class": _strings(["factor"])})
    if pd.api.types.is_string_dtype(values.dtype):
        return _vector(_STRINGS, len(values), b"".join(map(_chars, values.tolist())), attributes)
    if pd.api.types.is_float_dtype(values):
        numbers = values.to_numpy()
        bits = np.where(np.isnan(numbers), np.uint64(_NA_REAL), numbers.view(np.uint64))
        return _vector(_REAL, len(values), bits.astype(">u8").tobytes(), attributes)
    kind = _LOGICAL if pd.api.types.is_bool_dtype(values) else _INTEGER
    whole = values.astype("Int32").fillna(_NA_INTEGER).to_numpy(dtype=np.int32)
    return _vector(kind, len(values), whole.astype(">i4").tobytes(), attributes)


def _vector(kind: int, length: int, content: bytes, attributes: Mapping[str, bytes] | None = None) -> bytes:
    if not attributes:
        return _ints(kind, length) + content
    flags = kind | _HAS_ATTRIBUTES
    if "class" in attributes:
        flags |= _IS_OBJECT
    return _ints(flags, length) + content + _attributes(attributes)


def _attributes(attributes: Mapping[str, bytes]) -> bytes:
    pairs = (_ints(_PAIR | _HAS_TAG, _SYMBOL) + _chars(name) + value for name, value in attributes.items())
    return b"".join(pairs) + _ints(_NIL)


def _strings(texts: Iterable[str]) -> bytes:
    encoded = [_chars(text) for text in texts]
    return _vector(_STRINGS, len(encoded), b"".join(encoded))


def _chars(text: object) -> bytes:
    if not isinstance(text, str):
        return _ints(_CHARS, -1)
    encoded = text.encode()
    return _ints(_CHARS | (_ASCII if text.isascii() else _UTF8), len(encoded)) + encoded


def _ints(*values: int) -> bytes:
    return struct.pack(f">{len(values)}i", *values)
