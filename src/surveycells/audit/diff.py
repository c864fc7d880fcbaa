"""What changed between two revisions: inputs, settings, code, environment and figures."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from surveycells.audit.bundle import Bundle
from surveycells.release.result_tables import TABLES, target_of
from surveycells.results.columns import NOTES
from surveycells.results.declaration import ResultTable

TOLERANCE = 1e-9  # relative; less is rounding between machines or library versions


@dataclass(frozen=True)
class Change:
    name: str
    old: Any  # None where there was none
    new: Any


@dataclass(frozen=True)
class Diff:
    inputs: list[Change]
    settings: list[Change]
    code: list[Change]
    environment: list[Change]
    # For each table, the rows that differ: its key columns, `status` (changed, added or removed), and the others
    # with the suffixes _old and _new.
    rows: dict[ResultTable, pd.DataFrame]

    @property
    def numbers_agree(self) -> bool:
        return all(rows.empty for rows in self.rows.values())


def diff(old: Bundle, new: Bundle, new_manifest: Mapping[str, Any] | None = None) -> Diff:
    """`new_manifest` stands in for a build whose manifest is not written yet."""
    before, after = old.manifest, new_manifest or new.manifest
    return Diff(
        inputs=list(_changes(before["inputs"], after["inputs"], depth=1)),
        settings=list(_changes(old.release.plain(), new.release.plain())),
        code=list(_changes(before["code"]["files"], after["code"]["files"])),
        environment=list(_changes(_versions(before), _versions(after))),
        rows={
            table: _changed_rows(old.table(table.name), new.table(table.name), list(table.key))
            for table in TABLES.values()
            if _is_compared(table, old, new, min(before["format"], after["format"]))
        },
    )


def _is_compared(table: ResultTable, old: Bundle, new: Bundle, archive_format: int) -> bool:
    """Evidence that was asked for on one side only is no change of a figure."""
    if table.compared_from_format is None or archive_format < table.compared_from_format:
        return False
    in_both = old.has(table.name) and new.has(table.name)
    return in_both or not target_of(table)


def _versions(manifest: Mapping[str, Any]) -> dict[str, str]:
    return {**manifest["environment"]["system"], **manifest["environment"]["packages"]}


def _changes(old: Mapping[str, Any], new: Mapping[str, Any], prefix: str = "", depth: int = 99) -> Iterator[Change]:
    for key in {**old, **new}:
        before, after = old.get(key), new.get(key)
        if isinstance(before, dict) and isinstance(after, dict) and depth > 1:
            yield from _changes(before, after, f"{prefix}{key}.", depth - 1)
        elif before != after:
            yield Change(f"{prefix}{key}", before, after)


def _changed_rows(old: pd.DataFrame, new: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Only columns that both have are compared, so that a column added by a later version is no change."""
    shared = [column for column in new.columns if column in old.columns]
    sides = []
    for frame in (new, old):
        side = frame[shared].astype(dict.fromkeys(keys, object))  # pandas cannot merge empty columns of Arrow strings
        repeat = side.groupby(keys, dropna=False).cumcount()  # rows with the same key are paired in their order
        sides.append(side.assign(position=np.arange(len(side)), repeat=repeat))
    both = pd.merge(*sides, on=[*keys, "repeat"], how="outer", suffixes=("_new", "_old"), indicator=True)
    differs = (both["_merge"] != "both").to_numpy(copy=True)
    for column in (column for column in shared if column not in (*keys, *NOTES)):
        before, after = both[f"{column}_old"], both[f"{column}_new"]
        if pd.api.types.is_numeric_dtype(after):
            a, b = (side.to_numpy(dtype=np.float64, na_value=np.nan) for side in (before, after))
            differs |= ~np.isclose(a, b, rtol=TOLERANCE, atol=1e-14, equal_nan=True)
        else:
            differs |= (before.fillna("") != after.fillna("")).to_numpy()
    status = both["_merge"].astype("str").map({"both": "changed", "left_only": "added", "right_only": "removed"})
    return both.assign(status=status)[differs].sort_values(["position_new", "position_old"], ignore_index=True)
