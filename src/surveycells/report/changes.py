"""A diff in words and printed figures, for `surveycells diff` and the correction notice."""

import json
import math
from collections.abc import Container, Mapping
from dataclasses import dataclass

import pandas as pd

from surveycells.audit.bundle import Bundle
from surveycells.audit.diff import Change, Diff
from surveycells.estimation.tables import CELL_DIAGNOSTICS
from surveycells.printing.numbers import ABSENT, ItemFormat, fixed, item_formats, percent
from surveycells.results.declaration import Record, ResultTable
from surveycells.rounding import rounded_to_figures

Formats = Mapping[tuple[str, ...], ItemFormat]


@dataclass(frozen=True)
class Moved:
    key: str  # with the item's name
    title: str  # with the item's label
    old: str
    new: str
    standard_errors: float | None  # the move, in old SEs
    old_flag: str
    new_flag: str

    @property
    def flag_changed(self) -> bool:
        return self.old_flag != self.new_flag

    @property
    def printed_changed(self) -> bool:
        return self.old != self.new or self.flag_changed


def described(found: Diff) -> dict[str, list[str]]:
    return {
        "Inputs": [f"{each.name}: {_file(each.old)} -> {_file(each.new)}" for each in found.inputs],
        "Settings": [_before_and_after(each) for each in found.settings],
        "Code": [
            f"{each.name} ({'changed' if each.old and each.new else 'added' if each.new else 'removed'})"
            for each in found.code
        ],
        "Environment": [_before_and_after(each) for each in found.environment],
    }


def moved_figures(found: Diff, old: Bundle, new: Bundle) -> dict[ResultTable, list[Moved]]:
    """Changes of flag first, and then the largest moves. Both sides are printed with the new revision's digits."""
    formats = {**_formats(old), **_formats(new)}
    moved = {
        table: [_moved(table, row, formats, new.release.standardize) for row in rows.to_dict("records")]
        for table, rows in found.rows.items()
    }
    for rows in moved.values():
        rows.sort(key=lambda row: (not row.flag_changed, -abs(row.standard_errors or 0)))
    return moved


def _formats(bundle: Bundle) -> Formats:
    formats: dict[tuple[str, ...], ItemFormat] = {
        (name,): each for name, each in item_formats(bundle.table("items")).items()
    }
    for analysis, keys in bundle.completed.analyses():
        formats |= analysis.formats(keys, bundle)
    return formats


def _moved(table: ResultTable, row: Record, formats: Formats, standardized: Container[str]) -> Moved:
    item = formats.get(tuple(row[column] for column in table.formatted_by))
    shown_as_item = table.formatted_by[-1:] if item else ()
    names = {key: str(row[key]) for key in table.key if key not in shown_as_item and pd.notna(row[key])}
    if names.get("other_cell") == names.get("cell"):  # as between releases
        names.pop("other_cell", None)
    in_title = [name for key, name in names.items() if key != "table"]
    if names.get("table") in standardized:
        in_title.append("standardized")
    old = {key.removesuffix("_old"): value for key, value in row.items() if key.endswith("_old")}
    new = {key.removesuffix("_new"): value for key, value in row.items() if key.endswith("_new")}
    return Moved(
        key=" / ".join([*names.values(), item.item] if item else names.values()),
        title=", ".join([*in_title, item.heading] if item else in_title),
        old="not published" if row["status"] == "added" else _shown(table, old, item),
        new="not published" if row["status"] == "removed" else _shown(table, new, item),
        standard_errors=_move(table, old, new),
        old_flag=_flag(old),
        new_flag=_flag(new),
    )


def _move(table: ResultTable, old: Record, new: Record) -> float | None:
    if not table.figure:
        return None
    figure, se = table.figure
    move = (new[figure] - old[figure]) / old[se] if old[se] > 0 else math.nan
    return move if math.isfinite(move) else None


def _shown(table: ResultTable, side: Record, item: ItemFormat | None) -> str:
    if table is CELL_DIAGNOSTICS:
        df = f"df {fixed(side['effective_df'], 1)} of {fixed(side['nominal_df'])}"
        return f"bias {percent(abs(side['rel_bias']))}%; {df}; n {fixed(side['n'])}"
    if not table.figure:
        numbers = [name for name, column in table.columns.items() if column.pattern and name in side]
        return "; ".join(f"{name} {_four_figures(side[name])}" for name in numbers)
    figure, se = (side[column] for column in table.figure)
    if item:
        estimate, details = item.estimate(figure), [f"SE {item.se(se)}", item.interval(side["ci_low"], side["ci_high"])]
    else:
        estimate, details = fixed(figure, 3), [f"SE {fixed(se, 3)}"]
    if pd.notna(side.get("n")):
        details.append(f"n {fixed(side['n'])}")
    return f"{estimate} ({'; '.join(details)})"


def _four_figures(value: float) -> str:
    return ABSENT if pd.isna(value) else f"{rounded_to_figures(value, 4):,.4g}"


def _flag(side: Record) -> str:
    return side["flag"] if isinstance(side.get("flag"), str) else ""


def _file(entry: Mapping[str, str] | None) -> str:
    return f"{entry['file']} ({entry['sha256'][:12]})" if entry else "none"


def _before_and_after(change: Change) -> str:
    old, new = (
        "none" if value is None else json.dumps(value, ensure_ascii=False) for value in (change.old, change.new)
    )
    return f"{change.name}: {old} -> {new}"
