"""A diff in words and printed figures, for `surveycells diff` and the correction notice."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from surveycells.analyses.usual_intake.formats import usual_formats
from surveycells.audit.bundle import DIFFED_TABLES, Bundle
from surveycells.audit.diff import Change, Diff
from surveycells.printing.numbers import ItemFormat, fixed, item_formats, percent

_HEADINGS = {
    "estimates": "Estimates",
    "cell_diagnostics": "Cell diagnostics",
    "icc": "Intracluster correlations",
    "differences": "Differences",
    "trends": "Trends",
    "usual_intake": "Usual intake",
}
Record = Mapping[str, Any]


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


def moved_figures(found: Diff, old: Bundle, new: Bundle) -> dict[str, list[Moved]]:
    """Changes of flag first, and then the largest moves. Both sides are printed with the new revision's digits."""
    formats: dict[Any, ItemFormat] = {}
    for side in (old, new):
        formats.update([*item_formats(side.table("items")).items(), *usual_formats(side).items()])
    return {
        _HEADINGS[table]: sorted(
            (_moved(table, row, formats) for row in rows.to_dict("records")),
            key=lambda moved: (not moved.flag_changed, -abs(moved.standard_errors or 0)),
        )
        for table, rows in found.rows.items()
    }


def _moved(table: str, row: Record, formats: Mapping[Any, ItemFormat]) -> Moved:
    item = formats.get((row["name"], row["statistic"]) if table == "usual_intake" else row.get("item", ""))
    keys = [row[key] for key in DIFFED_TABLES[table] if key not in ("item", "statistic") and isinstance(row[key], str)]
    old, new = ({key[:-4]: value for key, value in row.items() if key.endswith(end)} for end in ("_old", "_new"))
    show: Callable[[Record], str] = (lambda side: _estimate(side, item)) if item else _icc if table == "icc" else _cell
    value, se = ("rho", "se_jackknife") if table == "icc" else ("estimate", "se")
    move = (new[value] - old[value]) / old[se] if old.get(se, 0) > 0 else None
    return Moved(
        key=" / ".join([*keys, item.item] if item else keys),
        title=", ".join(
            [*(key for key in keys if key != row["table"] or key == row["cell"]), *([item.heading] if item else [])]
        ),
        old="not published" if row["status"] == "added" else show(old),
        new="not published" if row["status"] == "removed" else show(new),
        standard_errors=move if move is not None and math.isfinite(move) else None,
        old_flag=_flag(old),
        new_flag=_flag(new),
    )


def _flag(side: Record) -> str:
    return side["flag"] if isinstance(side.get("flag"), str) else ""


def _estimate(side: Record, item: ItemFormat) -> str:
    parts = [f"SE {item.se(side['se'])}", item.interval(side["ci_low"], side["ci_high"])]
    parts += [f"n {fixed(side['n'])}"] if pd.notna(side.get("n")) else []
    return f"{item.estimate(side['estimate'])} ({'; '.join(parts)})"


def _icc(side: Record) -> str:
    return f"{fixed(side['rho'], 3)} (SE {fixed(side['se_jackknife'], 3)}; n {fixed(side['n'])})"


def _cell(side: Record) -> str:
    df = f"df {fixed(side['effective_df'], 1)} of {fixed(side['nominal_df'])}"
    return f"bias {percent(abs(side['rel_bias']))}%; {df}; n {fixed(side['n'])}"


def _file(entry: Mapping[str, str] | None) -> str:
    return f"{entry['file']} ({entry['sha256'][:12]})" if entry else "none"


def _before_and_after(change: Change) -> str:
    old, new = (
        "none" if value is None else json.dumps(value, ensure_ascii=False) for value in (change.old, change.new)
    )
    return f"{change.name}: {old} -> {new}"
