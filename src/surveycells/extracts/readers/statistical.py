"""SAS, Stata and SPSS files, through ReadStat."""

import importlib
import mmap
import re
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyreadstat

from surveycells.doubts import doubt
from surveycells.errors import InputError
from surveycells.extracts.readers.dates import label_dates, package_calendar
from surveycells.extracts.readers.extract import Extract, Wanted, positions_of
from surveycells.extracts.readers.isolation import isolated
from surveycells.extracts.readers.source import PORTABLE, Source, damaged
from surveycells.extracts.readers.typed import array_of, whole_extract
from surveycells.extracts.readers.workload import data_work, header_work
from surveycells.keys.file_options import FileOptions
from surveycells.text_encoding import require_known

_READERS: dict[str, Any] = {
    "xpt": pyreadstat.read_xport,
    "sas7bdat": pyreadstat.read_sas7bdat,
    "stata": pyreadstat.read_dta,
    "spss": pyreadstat.read_sav,
}
_FAULTS = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError)
_CARD = 80  # bytes in a record of a transport file
_XPT_HEADER = b"HEADER RECORD*******"


def read_statistical(kind: str, source: Source, options: FileOptions, wanted: Wanted) -> Extract:
    declared = options.encoding and require_known(options.encoding, source.name)
    _load_lazy_imports()
    with source.as_file() as path:
        reader = _read_portable if kind == "spss" and re.match(PORTABLE, source.head) else _READERS[kind]
        read = partial(_read, partial(reader, str(path), disable_datetime_conversion=True), source.name, declared)
        _, about, _ = isolated(partial(read, metadataonly=True), source.name, header_work(path))
        header = [name or "" for name in about.column_names]
        if kind == "xpt":
            _require_whole_xpt(path, source.name, sum(about.variable_storage_width.values()))
        names = {name: header[at] for name, at in positions_of(wanted, header, source.name).items()}
        used = list(names.values()) or header[:1]
        frame, about, guessed = isolated(partial(read, usecols=used), source.name, data_work(path, len(header)))
    arrays = {name: array_of(frame[own]) for name, own in names.items()}
    for name, own in names.items():
        if about.readstat_variable_types[own] == "float":
            arrays[name] = arrays[name].cast(pa.float32(), safe=False)
        if guessed and about.readstat_variable_types[own] == "string" and not frame[own].dropna().str.isascii().all():
            doubt(
                source.name,
                f"column {name} is read as Windows-1252.",
                "Confirm or change that with `encoding`.",
                "encoding",
                acceptable=False,
            )
    extract = whole_extract(source.name, header, arrays, wanted, options)
    for name, own in names.items():
        if label := (about.column_names_to_labels.get(own) or "").strip():
            extract.labels[name] = label
        if own in about.variable_value_labels:
            extract.label_codes(name, about.variable_value_labels[own])
        if calendar := package_calendar(kind, about.original_variable_types.get(own) or ""):
            label_dates(extract, name, calendar)
    return extract


@cache
def _load_lazy_imports() -> None:
    """Once here, and not again in each isolated reading."""
    with suppress(ImportError):
        importlib.import_module("narwhals._pandas_like.namespace")


def _read_portable(path: str, encoding: str | None, **settings: Any) -> Any:
    """The file has its own table of characters. It has no count of rows, but ends in a Z."""
    with Path(path).open("rb") as file:
        file.seek(max(Path(path).stat().st_size - 4 * _CARD, 0))
        if not file.read().rstrip(b" \r\n\0\x1a").endswith(b"Z"):
            raise EOFError("it lacks its end mark")
    return pyreadstat.read_por(path, **settings)


def _read(reader: Any, name: str, declared: str | None, **settings: Any) -> tuple[Any, Any, bool]:
    """The data, the metadata, and whether the encoding was guessed: a transport file records none."""
    faults = []
    for encoding in [declared] if declared else [None, "cp1252", "latin1"]:
        try:
            return *reader(encoding=encoding, **settings), encoding != declared
        except _FAULTS as error:
            faults.append(error)
    if isinstance(faults[-1], UnicodeError) or "encoding" in str(faults[-1]):
        raise InputError(f"{name}: its text cannot be decoded. Give its `encoding`, such as cp1252.")
    raise damaged(name, faults[-1])


def _require_whole_xpt(path: Path, name: str, row_bytes: int) -> None:
    """The format has no count of rows, and ReadStat takes a cut file for a short one."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        heading = content.find(_XPT_HEADER + b"OBS")
        start = heading + _CARD
        if content.find(_XPT_HEADER + b"MEMB", start) >= 0:
            raise InputError(f"{name}: holds several data sets. Export each to a file of its own.")
        padding = content[len(content) - (len(content) - start) % max(row_bytes, 1) :]
        if heading < 0 or len(content) % _CARD or padding.strip(b" \0") or len(padding) >= _CARD:
            raise damaged(name, "it ends inside a row")
