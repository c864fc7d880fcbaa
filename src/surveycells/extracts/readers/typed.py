"""Columns that come with types: from a DataFrame, Parquet, or a statistical package."""

from collections.abc import Iterator

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from surveycells.errors import InputError
from surveycells.extracts.readers.dates import label_dates, written_date
from surveycells.extracts.readers.extract import BATCH_ROWS, Extract, Wanted, in_batches, positions_of
from surveycells.extracts.readers.numbers import with_true_zeros
from surveycells.extracts.readers.source import Source, damaged
from surveycells.extracts.readers.text_values import TextColumn, text_series, trimmed
from surveycells.keys.file_options import FileOptions

_PARQUET_FAULTS = (OSError, pa.ArrowException, UnicodeError)


class TypedColumns:
    """Text that must hold numbers is cleaned as in a CSV file. In other text, `NA` is a code like any other."""

    def __init__(self, file: str, wanted: Wanted, decimal: str | None = None) -> None:
        self.file = file
        self._numeric = {name: TextColumn(file, name, True, decimal, True) for name in wanted if wanted[name]}

    def frame(self, arrays: dict[str, pa.Array], rows: pd.Index) -> pd.DataFrame:
        return pd.DataFrame({name: self._series(name, array, rows) for name, array in arrays.items()}, rows, copy=False)

    def _series(self, name: str, values: pa.Array, rows: pd.Index) -> pd.Series:
        if isinstance(values, pa.ChunkedArray):
            values = values.combine_chunks()
        if pa.types.is_dictionary(values.type):
            values = values.dictionary_decode()
        kind = values.type
        if pa.types.is_float32(kind):
            # The decimal that was typed: widened as it is, 1.31 would fall below a bound of 1.31.
            values = values.cast(pa.string()).cast(pa.float64())
        if pa.types.is_floating(kind) or pa.types.is_boolean(kind) or pa.types.is_null(kind):
            numbers = values.cast(pa.float64()).to_numpy(zero_copy_only=False)
            return pd.Series(with_true_zeros(numbers), rows, copy=False)
        try:
            if pa.types.is_integer(kind):
                return values.cast(pa.int64()).to_pandas(types_mapper=lambda _: pd.Int64Dtype()).set_axis(rows)
            text = values.cast(pa.large_string())
        except pa.ArrowException:
            raise InputError(f"{self.file}, column {name}: holds {kind}. Save it as numbers or text.") from None
        if name in self._numeric:
            return self._numeric[name].cleaned(text, rows)
        return text_series(trimmed(text), rows)


def _is_dated(kind: pa.DataType) -> bool:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return bool(pa.types.is_timestamp(kind) or pa.types.is_date(kind))


def array_of(column: pd.Series) -> pa.Array:
    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # of mixed types
        return pa.array(column.map(str, na_action="ignore"), pa.string(), from_pandas=True)


def frame_extract(frame: pd.DataFrame, name: str, wanted: Wanted) -> Extract:
    """Rows are numbered from 1, whatever the frame's index."""
    header = [str(column) for column in frame.columns]
    columns = {column: frame.iloc[:, position] for column, position in positions_of(wanted, header, name).items()}
    arrays = {column: array_of(values) for column, values in columns.items()}
    typed = TypedColumns(name, wanted).frame(arrays, pd.RangeIndex(1, len(frame) + 1))
    extract = Extract(name, header, list(columns), lambda: iter([typed]))
    for column, values in columns.items():
        if _is_dated(arrays[column].type):
            label_dates(extract, column, written_date)
        elif isinstance(values.dtype, pd.CategoricalDtype):
            extract.label_levels(column, [str(level) for level in values.cat.categories], numbered=False)
    return extract


def read_parquet(source: Source, options: FileOptions, wanted: Wanted) -> Extract:
    try:
        with source.as_file() as path:
            file = pq.ParquetFile(path, page_checksum_verification=True)  # open, it outlives an unpacked copy
        header = file.schema_arrow.names
    except _PARQUET_FAULTS as error:
        raise damaged(source.name, error) from None
    names = {name: header[position] for name, position in positions_of(wanted, header, source.name).items()}
    typed = TypedColumns(source.name, wanted, options.decimal)

    def batches() -> Iterator[pd.DataFrame]:
        read = file.iter_batches(BATCH_ROWS, columns=list(names.values()), use_threads=False)
        done = 0
        try:
            if not file.metadata.num_rows:
                read = [file.schema_arrow.empty_table()]
            for batch in read:
                rows = pd.RangeIndex(done + 1, done + len(batch) + 1)
                done += len(batch)
                batch.validate(full=True)
                arrays = {name: batch[name_in_file] for name, name_in_file in names.items()}
                frame = typed.frame(arrays, rows)
                for name, array in arrays.items():
                    if _is_dated(array.type):
                        label_dates(extract, name, written_date, frame[name])
                yield frame
            if names and done != file.metadata.num_rows:
                raise damaged(source.name, "rows are missing")
        except _PARQUET_FAULTS as error:
            raise damaged(source.name, error) from None

    extract = Extract(source.name, header, list(names), batches)
    return extract


def whole_extract(
    file: str, header: list[str], arrays: dict[str, pa.Array], wanted: Wanted, options: FileOptions
) -> Extract:
    """For a format that is read all at once."""
    rows = pd.RangeIndex(1, max(map(len, arrays.values()), default=0) + 1)
    frame = TypedColumns(file, wanted, options.decimal).frame(arrays, rows)
    return Extract(file, header, list(arrays), in_batches(frame))
