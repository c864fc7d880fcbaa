"""Computed figures against a published table, to the printed digit."""

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from surveycells.analysis.results import result_table
from surveycells.doubts import doubt
from surveycells.errors import InputError, did_you_mean
from surveycells.extracts.readers.text_encoding import decode_text

# The figures that each kind of reference may print, with their headings.
OF_CELLS = {"n": "n", "abs_rel_bias_percent": "Bias, %", "effective_df": "Effective df", "nominal_df": "Nominal df"}
OF_ESTIMATES = {"n": "n", "estimate": "Estimate", "se": "SE", "flag": "Flag"}
_KEYS = ("table", "cell", "item")
_PRINTED = re.compile(r"<?-?\d*\.?\d+|")


def read_reference(path: Path) -> pd.DataFrame:
    """As text, which keeps the printed digits."""
    try:
        lines = list(csv.reader(io.StringIO(decode_text(path.read_bytes(), str(path)), newline="")))
    except csv.Error as error:
        raise InputError(f"{path}: is not a CSV file ({error}). Save it with commas.") from None
    rows = [(number, [field.strip() for field in line]) for number, line in enumerate(lines, 1) if any(line)]
    header = [name.lower() for name in rows[0][1]] if rows else []
    figures = OF_ESTIMATES if "item" in header else OF_CELLS
    for name in header:
        if name not in (*_KEYS, *figures) or header.count(name) > 1:
            hint = did_you_mean(name, figures) or f" Use table, cell and some of {', '.join(figures)}, with commas."
            raise InputError(f"{path}: the column '{name}' is unknown or repeated.{hint}")
    if not {"table", "cell"} <= set(header) or not set(header) & set(figures):
        raise InputError(f"{path}: needs the columns table and cell, and some of {', '.join(figures)}.")
    for number, row in rows[1:]:
        if len(row) != len(header):
            raise InputError(f"{path}, row {number}: has {len(row)} fields, not {len(header)}. Quote text with commas.")
        for name, text in zip(header, row, strict=True):
            if name in figures and name != "flag" and not _PRINTED.fullmatch(text):
                raise InputError(f"{path}, column {name}, row {number}: '{text}' is not a number such as 1.5 or <0.05.")
    return pd.DataFrame([row for _, row in rows[1:]], columns=header, dtype="str")


def compare_with_reference(printed: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    keys = [key for key in _KEYS if key in printed]
    computed = tables["estimates" if "item" in keys else "cell_diagnostics"]
    computed = computed.assign(abs_rel_bias_percent=100 * computed["rel_bias"].abs())
    ours = {tuple(row[key] for key in keys): row for row in computed.to_dict("records")} if keys else {}
    rows, unmatched = [], []
    for theirs in printed.to_dict("records"):
        key = tuple(theirs[name] for name in keys)
        if key not in ours:
            unmatched.append(key)
            continue
        for figure, text in theirs.items():
            if figure not in keys and (text or figure == "flag"):
                value = _as_printed(ours[key][figure], text)
                figures = {"figure": figure, "printed": text, "computed": value, "agrees": _same(value, text)}
                rows.append({**dict(zip(keys, key, strict=True)), **figures})
    if unmatched:
        doubt(
            "reference",
            f"{len(unmatched):,} rows match nothing in the release and are not compared.",
            f"The first is {', '.join(unmatched[0])}. Spell its keys as the release does.",
            "unmatched",
        )
    return result_table("reference", rows)


def _as_printed(value: Any, printed: str) -> str:
    if isinstance(value, str) or pd.isna(value):
        return value if isinstance(value, str) else ""
    if printed.startswith("<") and value < float(printed[1:]):
        return printed
    return f"{value:.{len(printed.partition('.')[2])}f}"


def _same(computed: str, printed: str) -> bool:
    try:
        return float(computed) == float(printed)
    except ValueError:
        return computed == printed
