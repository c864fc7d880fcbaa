"""Computed figures against a published table, to the printed digit."""

import csv
import io
import math
import re
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import InputError, did_you_mean
from surveycells.estimation.statistics import STATISTICS
from surveycells.publishing.tables import REFERENCE
from surveycells.report.reference_scale import Pair, printed_number, share_scales
from surveycells.results.frames import result_frame
from surveycells.rounding import rounded
from surveycells.text_encoding import decode_text

# The figures that each kind of reference may print, with their headings.
OF_CELLS = {"n": "n", "abs_rel_bias_percent": "Bias, %", "effective_df": "Effective df", "nominal_df": "Nominal df"}
OF_ESTIMATES = {"n": "n", "estimate": "Estimate", "se": "SE", "flag": "Flag"}
OF_ESTIMATES |= {"ci_low": "Lower limit", "ci_high": "Upper limit", "deff": "Design effect"}
_KEYS = ("table", "cell", "item")
_PRINTED = re.compile(r"<?-?\d*\.?\d+|")
_OF_SHARES = ("estimate", "se", "ci_low", "ci_high")
_MAY_BE_PERCENT = (*_OF_SHARES, "abs_rel_bias_percent")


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
            number_only = re.sub(r"(?<=\d)\s*%$", "", text) if name in _MAY_BE_PERCENT else text
            if name in figures and name != "flag" and not _PRINTED.fullmatch(number_only):
                raise InputError(f"{path}, column {name}, row {number}: '{text}' is not a number such as 1.5 or <0.05.")
    return pd.DataFrame([row for _, row in rows[1:]], columns=header, dtype="str")


def compare_with_references(printed: Mapping[str, pd.DataFrame], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return result_frame(
        REFERENCE, [row | {"reference": name} for name, each in printed.items() for row in _compared(each, tables)]
    )


def _compared(printed: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> list[dict[str, Any]]:
    keys = [key for key in _KEYS if key in printed]
    computed = tables["estimates" if "item" in keys else "cell_diagnostics"]
    computed = computed.assign(abs_rel_bias_percent=100 * computed["rel_bias"].abs())
    needed = [*keys, *printed.columns.difference(keys)]
    computed = computed[[*needed, "statistic"] if "item" in keys else needed]
    ours = {tuple(row[key] for key in keys): row for row in computed.to_dict("records")}
    doubt_unmatched(printed, ours)
    rows, scales = [], share_scales(_printed_shares(printed, ours))
    for theirs in printed.to_dict("records"):
        key = tuple(theirs[name] for name in keys)
        if key not in ours:
            continue
        for figure, text in theirs.items():
            if figure not in keys and (text or (figure == "flag" and not theirs.get("estimate", "").startswith("<"))):
                scale = scales.get(theirs.get("item", ""), 1) if figure in _OF_SHARES else 1
                value = _as_printed(ours[key][figure], scale, text)
                figures = {"figure": figure, "printed": text, "computed": value, "agrees": _same(value, text)}
                rows.append({**dict(zip(keys, key, strict=True)), **figures})
    return rows


def doubt_unmatched(printed: pd.DataFrame, ours: Container[tuple[str, ...]]) -> None:
    keys = printed[[key for key in _KEYS if key in printed]].itertuples(index=False, name=None)
    if unmatched := [key for key in keys if key not in ours]:
        doubt(
            "reference",
            f"{len(unmatched):,} rows match nothing in the release and are not compared.",
            f"The first is {', '.join(unmatched[0])}. Spell its keys as the release does.",
            "unmatched",
        )


def _printed_shares(printed: pd.DataFrame, ours: Mapping[tuple[str, ...], Any]) -> dict[str, list[Pair]]:
    pairs: dict[str, list[Pair]] = {}
    for theirs in printed.to_dict("records") if "item" in printed else ():
        row = ours.get(tuple(theirs[name] for name in _KEYS))
        if row and STATISTICS[row["statistic"]].in_percent:
            pairs.setdefault(row["item"], []).extend(
                (theirs[name], row[name]) for name in _OF_SHARES if theirs.get(name)
            )
    return pairs


def _as_printed(value: Any, scale: int, printed: str) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value) or math.isinf(value := scale * value):
        return ""
    if printed.startswith("<") and value < printed_number(printed):
        return printed
    number = printed.removesuffix("%").rstrip()
    return f"{rounded(value, len(number.partition('.')[2])):f}{printed[len(number) :]}"


def _same(computed: str, printed: str) -> bool:
    try:
        return float(computed.removesuffix("%")) == float(printed.removesuffix("%"))
    except ValueError:
        return computed == printed
