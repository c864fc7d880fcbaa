"""Doubts that the release file raises without its data."""

import re

from surveycells.doubts import doubt
from surveycells.errors import nearest
from surveycells.release.codes import column_key
from surveycells.release.inputs import Inputs
from surveycells.release.model import Release


def doubt_settings(release: Release) -> None:
    _doubt_design(release)
    for name in release.inputs.given():
        if (meant := nearest(name, Inputs.keys(), likeness=0.85)) and meant not in release.inputs.given():
            done = f"is an input like any other, and does not have the role of `{meant}`."
            doubt(f"inputs.{name}", done, f"If it should, call it `{meant}`.", "name")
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
    crossed = {dimension for table in release.tables.values() for dimension in table.dimensions}
    for dimension in sorted(release.unpublished.keys() - crossed - {icc.of for icc in release.icc.values()}):
        done = "no table has this dimension, so nothing is withheld."
        doubt(f"unpublished.{dimension}", done, "Name a dimension that `tables` crosses.", "unused")


def doubt_comparison(release: Release, other_id: str, other: Release) -> None:
    """Items are matched by name, which says nothing of what they measure."""
    for name, difference in release.differences.items():
        for item in difference.items if difference.release == other_id else ():
            ours, theirs = release.items[item], other.items.get(item)
            for key in ("unit", *ours.statistic.compared_keys) if theirs else ():
                if None not in (pair := (getattr(ours, key), getattr(theirs, key))) and pair[0] != pair[1]:
                    done = f"'{item}' has the `{key}` {pair[0]} here and {pair[1]} in {other_id}, yet is subtracted."
                    doubt(f"differences.{name}", done, "Define the item alike in both.", "unlike")


def _doubt_design(release: Release) -> None:
    design = release.design
    stratum, psu, weight = (column_key(name or "") for name in (design.stratum, design.psu, design.weight))
    if re.search("psu|clus", stratum) and "stra" in psu and "stra" not in stratum:
        done = f"takes {design.stratum} as the stratum and {design.psu} as the PSU."
        doubt("design", done, "By their names, `stratum` and `psu` are swapped.", "swapped")
    if weight in (stratum, psu, *map(column_key, release.inputs.persons.id)):
        done = f"weights each person by {design.weight}, which is also the stratum, the PSU or the id."
        doubt("design.weight", done, "Name the column of the sampling weight.", "label")
