"""Doubts that the release file raises without its data."""

import contextlib
import re
from typing import Any

from surveycells.doubts import doubt
from surveycells.errors import InputError, nearest
from surveycells.estimation.items import Difference
from surveycells.estimation.tabulation import cells_of, find_cell
from surveycells.keys.codes import column_key
from surveycells.keys.inputs import Inputs
from surveycells.pools.checks import splits_by_release
from surveycells.pools.keys import Pool
from surveycells.release.model import Release

_ROUNDED_FACTORS = 0.002


def doubt_settings(release: Release) -> None:
    for part in release.parts().values():
        _doubt_inputs_and_design(part)
    if release.pool:
        _doubt_pool(release, release.pool)
    if (level := release.intervals.level) < 0.5:
        doubt(
            "intervals.level", f"gives {100 * level:g}% intervals.", f"For α = {level:g}, write {1 - level:g}.", "low"
        )
    if (rse := release.reliability.max_rse) > 1:
        done = f"flags only a relative SE of over {100 * rse:g}%."
        doubt("reliability.max_rse", done, f"It is a fraction: for {rse:g}%, write {rse / 100:g}.", "high")
    for name, item in release.items.items():
        item.statistic.doubt_settings(f"items.{name}", item.unit or "")
    tabulated = {item for table in release.tables for item in release.items_of(table)}
    for name in sorted(release.items.keys() - tabulated - {icc.of for icc in release.icc.values()}):
        doubt(
            f"items.{name}", "no table has this item, so it is not estimated.", "Add it to a table's `items`.", "unused"
        )
    for name, difference in release.differences.items():
        if difference.cells and len({repr(each) for each in _standards_of(release, difference)}) > 1:
            done = "its two cells are not standardized alike, so part of the difference is the standard's."
            doubt(f"differences.{name}", done, "Name cells of one table, as [table, cell].", "unlike")
    crossed = {dimension for table in release.tables.values() for dimension in table.dimensions}
    for dimension in sorted(release.unpublished.keys() - crossed - {icc.of for icc in release.icc.values()}):
        done = "no table has this dimension, so nothing is withheld."
        doubt(f"unpublished.{dimension}", done, "Name a dimension that `tables` crosses.", "unused")


def doubt_comparison(release: Release, other_id: str, other: Release) -> None:
    """Items are matched by name, which says nothing of what they measure."""
    for name, difference in release.differences.items():
        tables = [table for table in difference.tables or release.tables if table in other.tables]
        if difference.release == other_id and any(
            _standard(release, each) != _standard(other, each) for each in tables
        ):
            done = f"a table is not standardized alike here and in {other_id}, yet is subtracted."
            doubt(f"differences.{name}", done, "Give both the same `standardize`.", "unlike")
        for item in difference.items if difference.release == other_id else ():
            ours, theirs = release.items[item], other.items.get(item)
            for key in ("unit", *ours.statistic.compared_keys) if theirs else ():
                if None not in (pair := (getattr(ours, key), getattr(theirs, key))) and pair[0] != pair[1]:
                    done = f"'{item}' has the `{key}` {pair[0]} here and {pair[1]} in {other_id}, yet is subtracted."
                    doubt(f"differences.{name}", done, "Define the item alike in both.", "unlike")


def _standards_of(release: Release, difference: Difference) -> list[Any]:
    """None until the data have given every dimension its levels."""
    with contextlib.suppress(InputError):
        cells = cells_of(release) if release.standardize else []
        tables = [cells[find_cell(release, cells, name, difference.items)].table for name in difference.cells or ()]
        return [_standard(release, table) for table in tables]
    return []


def _standard(release: Release, table: str) -> dict[str, float]:
    shares = release.standardize[table].shares if table in release.standardize else {}
    return {level: round(share, 9) for level, share in sorted(shares.items())}


def _doubt_pool(release: Release, pool: Pool) -> None:
    if abs((whole := sum(pool.releases.values())) - 1) > _ROUNDED_FACTORS:
        done = f"its factors sum to {whole:g}, so the pooled weights stand for {whole:g} times the population."
        doubt("pool.releases", done, "Make them sum to 1, as each release's share of the years.", "factors")
    for table in (table for table in release.tables if splits_by_release(release, table)):
        if scaled := [name for name in release.items_of(table) if release.items[name].statistic.grows_with_weights]:
            done = f"in its cells, '{scaled[0]}' is one release's figure times that release's factor."
            doubt(
                f"tables.{table}",
                done,
                "Leave the item out with `without`; a trend gives each release's own.",
                "scaled",
            )


def _doubt_inputs_and_design(release: Release) -> None:
    for name in release.inputs.given():
        if (meant := nearest(name, Inputs.keys(), likeness=0.85)) and meant not in release.inputs.given():
            done = f"is an input like any other, and does not have the role of `{meant}`."
            doubt(f"inputs.{name}", done, f"If it should, call it `{meant}`.", "name")
    design = release.design
    stratum, psu, weight = (column_key(name or "") for name in (design.stratum, design.psu, design.weight))
    if re.search("psu|clus", stratum) and "stra" in psu and "stra" not in stratum:
        done = f"takes {design.stratum} as the stratum and {design.psu} as the PSU."
        doubt("design", done, "By their names, `stratum` and `psu` are swapped.", "swapped")
    if weight in (stratum, psu, *map(column_key, release.inputs.persons.id)):
        done = f"weights each person by {design.weight}, which is also the stratum, the PSU or the id."
        doubt("design.weight", done, "Name the column of the sampling weight.", "label")
