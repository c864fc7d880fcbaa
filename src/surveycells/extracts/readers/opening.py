"""Picks a file's reader: by its content, and failing that by its name."""

import re
from pathlib import Path

from surveycells.errors import InputError
from surveycells.extracts.readers.delimited import read_delimited
from surveycells.extracts.readers.extract import Extract, Wanted
from surveycells.extracts.readers.fixed_width import read_fixed_width
from surveycells.extracts.readers.source import PORTABLE, Source
from surveycells.extracts.readers.typed import read_parquet
from surveycells.keys.file_options import FileOptions, Format
from surveycells.text_encoding import is_web_page

_SIGNATURES: dict[Format, bytes] = {
    "parquet": rb"PAR1[\0-\x1f]",
    "xpt": rb"HEADER RECORD\*{7}LIB",
    "sas7bdat": rb"\0{12}\xc2\xea\x81\x60",
    "stata": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "spss": rb"\$FL[23]|" + PORTABLE,
    "rdata": rb"RD[XAB][123]\r?\n",
    "rds": rb"X\n\0\0|B\n[\2\3]\0|A\r?\n[23]\r?\n\d{6}",
    "xlsx": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
}
_SUFFIXES: dict[str, Format] = {
    ".parquet": "parquet",
    ".xpt": "xpt",
    ".sas7bdat": "sas7bdat",
    ".dta": "stata",
    ".sav": "spss",
    ".zsav": "spss",
    ".por": "spss",
    ".rds": "rds",
    ".rda": "rdata",
    ".rdata": "rdata",
    ".xlsx": "xlsx",
}


def open_extract(path: Path, options: FileOptions, wanted: Wanted) -> Extract:
    source = Source(path, options.member)
    if is_web_page(source.head):
        raise InputError(f"{source.name}: is a web page, not data. Download the file itself.")
    kind = options.format
    if not kind:
        kind = "fixed" if options.layout else _format_of(source)
    # The other readers' libraries are slow to import.
    match kind:
        case "csv":
            return read_delimited(source, options, wanted)
        case "fixed":
            return read_fixed_width(source, options, wanted)
        case "parquet":
            return read_parquet(source, options, wanted)
        case "xlsx":
            from surveycells.extracts.readers.spreadsheet import read_spreadsheet

            return read_spreadsheet(source, options, wanted)
        case "rds" | "rdata":
            from surveycells.extracts.readers.r_data import read_r_data

            return read_r_data(source, options, wanted)
    from surveycells.extracts.readers.statistical import read_statistical

    return read_statistical(kind, source, options, wanted)


def _format_of(source: Source) -> Format:
    if source.head.startswith(b"**COMPRESSED**"):
        raise InputError(f"{source.name}: was written by PROC CPORT, which only SAS reads. Export it as XPORT or CSV.")
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, source.head):
            return kind
    if source.suffix in _SUFFIXES:
        raise InputError(
            f"{source.name}: is damaged, or is not the {_SUFFIXES[source.suffix]} file that its name says. "
            "Copy it again, or give its `format`."
        )
    return "csv"
