"""Writes a result table that has no rows. It does without pandas, whose import would be a third of the job."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from surveycells.files import replacing
from surveycells.results.declaration import ResultTable

_TYPES = {"str": pa.string(), "Int32": pa.int32(), "float64": pa.float64(), "bool": pa.bool_()}


def write_empty(path: Path, table: ResultTable) -> None:
    columns = {name: pa.nulls(0, _TYPES[column.kind]) for name, column in table.columns.items()}
    with replacing(path) as scratch:
        pq.write_table(pa.Table.from_arrays(list(columns.values()), list(columns)), scratch, store_schema=False)
