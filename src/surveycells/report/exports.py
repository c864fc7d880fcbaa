"""The published tables as Parquet, CSV with a Frictionless data package, and .rds."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from surveycells.columnar import write_table
from surveycells.files import file_digest, write_json, write_text
from surveycells.printing.wording import SYNTHETIC
from surveycells.r.rds import write_rds
from surveycells.release.model import Release
from surveycells.release.result_tables import TABLES, declared
from surveycells.results.frames import without_infinities

_FIELD_TYPES = {"str": "string", "Int32": "integer", "float64": "number", "bool": "boolean"}
_FORMULA = re.compile(r"^(?=[=+@\t\r]|-(?![\d.]+$))")


def write_exports(folder: Path, release_id: str, release: Release, tables: Mapping[str, pd.DataFrame]) -> list[Path]:
    """Returns the files. Those of a table that is no longer published are removed."""
    files = {name: [folder / f"{name}.{suffix}" for suffix in ("parquet", "csv", "rds")] for name in TABLES}
    for path in (path for name in files.keys() - tables.keys() for path in files[name]):
        path.unlink(missing_ok=True)
    for name, table in tables.items():
        factors = {key for key, column in declared(name).columns.items() if column.is_factor}
        table = without_infinities(table)
        write_table(folder / f"{name}.parquet", table)
        write_text(folder / f"{name}.csv", _inert(table).to_csv(index=False, lineterminator="\n"))
        write_rds(folder / f"{name}.rds", list(table.columns), len(table), table.__getitem__, factors=factors)
    remarks = [SYNTHETIC] if release.synthetic else []
    remarks.append("Text that a spreadsheet would run as a formula has an apostrophe before it in the CSV files.")
    package = {
        "name": release_id.lower(),
        "profile": "tabular-data-package",
        "title": release.title,
        "description": " ".join(remarks),
        "version": f"{release.revision}.0.0",
        "created": f"{release.date}T00:00:00Z",
        "resources": [_resource(folder / f"{name}.csv", name) for name in tables],
    }
    write_json(folder / "datapackage.json", package)
    return [folder / "datapackage.json", *(path for name in tables for path in files[name])]


def _inert(table: pd.DataFrame) -> pd.DataFrame:
    texts = {}
    for name in table.select_dtypes("str"):
        risky = {text: f"'{text}" for text in table[name].dropna().unique() if _FORMULA.match(text)}
        texts[name] = table[name].replace(risky)
    return table.assign(**texts)


def _resource(path: Path, name: str) -> dict[str, Any]:
    fields = [
        {"name": key, "type": _FIELD_TYPES[column.kind], "description": column.meaning}
        for key, column in declared(name).columns.items()
    ]
    return {
        "name": name,
        "path": path.name,
        "profile": "tabular-data-resource",
        "format": "csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ",", "doubleQuote": True, "lineTerminator": "\n", "skipInitialSpace": False},
        "hash": f"sha256:{file_digest(path)}",
        "schema": {"fields": fields},
    }
