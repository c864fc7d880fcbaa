"""Tables read a column at a time, from memory or Parquet, and Parquet written with plain types."""

import json
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import TypeAdapter

from surveycells.errors import InputError
from surveycells.files import replacing
from surveycells.keys.codes import spelled
from surveycells.threads import one_ahead

_ABOUT = b"surveycells"
_DENSE_VALUES = 20_000_000  # of a frame with sparse columns, written at a time
_DICTIONARY_BYTES = 2**16  # a column with more distinct values than fit is written plainly
About = TypeVar("About")  # a dataclass, which a Parquet file holds as JSON


@dataclass(frozen=True)
class Columns(Generic[About]):
    """Named columns of equal length, found in any letter case, and what is known about them."""

    names: list[str]
    length: int
    about: About
    load: Callable[[str], pd.Series]
    batches: Callable[[], Iterator[pd.DataFrame]]

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, about: About) -> Self:
        frame = frame.reset_index(drop=True)
        return cls(list(frame.columns), len(frame), about, lambda name: _dense(frame[name]), lambda: iter([frame]))

    @classmethod
    def of_parquet(cls, path: Path, about: About) -> Self:
        file, lock = _open(path), threading.Lock()

        def load(name: str) -> pd.Series:
            with lock:
                table = file.read([name], use_threads=False)
            return table.column(name).to_pandas()

        def batch(group: int) -> pd.DataFrame:
            with lock:
                table = file.read_row_group(group, use_threads=False)
            return table.to_pandas(use_threads=False, split_blocks=True)

        return cls(
            file.schema_arrow.names,
            file.metadata.num_rows,
            about,
            load,
            lambda: one_ahead(map(batch, range(file.num_row_groups))),
        )

    def __contains__(self, name: str) -> bool:
        return spelled(name, self.names) is not None

    def __getitem__(self, name: str) -> pd.Series:
        return self.load(spelled(name, self.names) or name)

    def numbers(self, name: str) -> np.ndarray:
        column = self[name]
        return column.to_numpy() if column.dtype == np.float64 else column.to_numpy(np.float64, na_value=np.nan)


def read_about(path: Path, kind: type[About]) -> About:
    return TypeAdapter(kind).validate_json(_open(path).metadata.metadata[_ABOUT])


def read_table(path: Path) -> pd.DataFrame:
    return _open(path).read().to_pandas(types_mapper={pa.int32(): pd.Int32Dtype()}.get)


def write_table(path: Path, frame: pd.DataFrame, about: Any = None) -> None:
    is_sparse = any(isinstance(kind, pd.SparseDtype) for kind in frame.dtypes)
    step = max(_DENSE_VALUES // frame.shape[1] if is_sparse else len(frame), 1)
    write_batches(path, (frame.iloc[start : start + step] for start in range(0, max(len(frame), 1), step)), about)


def write_batches(path: Path, batches: Iterable[pd.DataFrame], about: Any = None) -> None:
    """NaN becomes null. `about` is read after the last batch, so the batches may still fill it."""
    tables = (_plain(batch) for batch in batches)
    first = next(tables)
    # Without the schema, categories are read back as plain text.
    options = {"dictionary_pagesize_limit": _DICTIONARY_BYTES, "store_schema": False}
    with replacing(path) as scratch, pq.ParquetWriter(scratch, first.schema, **options) as writer:
        writer.write_table(first)
        for table in one_ahead(tables):
            writer.write_table(table)
        if about:
            writer.add_key_value_metadata({_ABOUT: json.dumps(asdict(about))})


def _plain(frame: pd.DataFrame) -> pa.Table:
    """Without pandas' metadata or large strings, so that any Parquet reader sees the same."""
    arrays = {name: _as_arrow(_dense(column)) for name, column in frame.items()}
    return pa.table({name: array.cast(_plain_type(array.type)) for name, array in arrays.items()})


def _as_arrow(column: pd.Series) -> pa.Array:
    if column.dtype == np.float64 and not np.isnan(numbers := column.to_numpy()).any():
        return pa.array(numbers)  # ten times as fast as when Arrow looks for NaN
    return pa.array(column, from_pandas=True)


def _dense(column: pd.Series) -> pd.Series:
    return column.sparse.to_dense() if isinstance(column.dtype, pd.SparseDtype) else column


def _plain_type(kind: pa.DataType) -> pa.DataType:
    if pa.types.is_dictionary(kind):  # the same in every batch, however many categories it has
        return pa.dictionary(pa.int32(), pa.string())
    return pa.string() if pa.types.is_large_string(kind) or pa.types.is_null(kind) else kind


def _open(path: Path) -> pq.ParquetFile:
    try:
        return pq.ParquetFile(path)
    except (OSError, pa.ArrowException):
        raise InputError(f"{path}: is missing or damaged. Run snakemake again to rebuild it.") from None
