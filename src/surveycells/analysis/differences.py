"""Differences between two cells, which may overlap and share PSUs, and between independent releases."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from surveycells.analysis.cells import Cells
from surveycells.analysis.fit import UNDER_REPLICATION
from surveycells.analysis.results import result_table, without_infinities
from surveycells.analysis.sample import Sample
from surveycells.errors import InputError
from surveycells.release.cells import find_cell
from surveycells.release.items import Difference, Item
from surveycells.release.model import Release
from surveycells.stats import kott
from surveycells.stats.arrays import divide, near_one, root
from surveycells.stats.design import Strata
from surveycells.stats.intervals import p_value, satterthwaite_df, t_interval
from surveycells.stats.membership import Membership

Row = dict[str, Any]
_KEY = ["table", "cell", "item"]


@np.errstate(over="ignore", invalid="ignore")
def differences(
    release: Release, sample: Sample, cells: Cells, estimates: pd.DataFrame, others: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """`others` holds the published estimates of each release that is compared."""
    rows = []
    for name, difference in release.differences.items():
        if difference.release:
            found = _between_releases(name, difference, estimates, others[difference.release])
        else:
            found = _between_cells(release, difference, sample, cells, estimates)
        rows += [{"name": name, **row} for row in found]
    table = result_table("differences", rows)
    estimate, df = table.estimate.to_numpy(), table.df.to_numpy()
    se = table.se_adjusted.fillna(table.se).replace(0, np.nan).to_numpy()
    table["ci_low"], table["ci_high"] = t_interval(estimate, se, df, release.intervals.level)
    table["p_value"] = p_value(estimate, se, df)
    table.loc[table.se == 0, "note"] = "The SE is zero: no interval and no test."
    return without_infinities(table)


def _paired(first: Row, second: Row) -> Row:
    """What a difference takes from its two rows of the estimates. It has a `note` if it can have no SE."""
    flags = {first["flag"], second["flag"]}
    row = {
        **{key: first[key] for key in _KEY},
        "other_table": second["table"],
        "other_cell": second["cell"],
        "estimate": first["estimate"] - second["estimate"],
        "flag": "suppressed" if "suppressed" in flags else "" if flags == {""} else "*",
    }
    return {**row, "note": "One of the two estimates has no SE."} if np.isnan(first["se"] + second["se"]) else row


def _between_cells(
    release: Release, difference: Difference, sample: Sample, cells: Cells, estimates: pd.DataFrame
) -> Iterator[Row]:
    pair = [find_cell(release, cells.cells, name, difference.items) for name in difference.cells or ()]
    in_a, in_b = cells.membership.in_cell[:, pair].T
    membership = Membership(cells.membership.pattern, np.column_stack([in_a, in_b, in_a & in_b]))
    indexed = estimates.set_index(_KEY, drop=False)
    for name in difference.items:
        first, second = (indexed.loc[(*cells.cells[cell].key, name)].to_dict() for cell in pair)
        row = _paired(first, second)
        if "note" not in row:
            row |= _joint_variance(sample, name, release.items[name], membership, first["df"], second["df"])
            row["covariance"] = (np.square(first["se"]) + np.square(second["se"]) - np.square(row["se"])) / 2
        yield row


def _joint_variance(sample: Sample, name: str, item: Item, membership: Membership, *dfs: float) -> Row:
    """`membership` has three cells: the first, the second and their overlap."""
    method = sample.variance_method
    linear = item.statistic.linearize(method, sample.totals({name: item}, membership))
    scores = (linear.scores[:, 0, 0] - linear.scores[:, 1, 0]) * item.statistic.multiplier()
    if not isinstance(method, Strata):
        note = f"{UNDER_REPLICATION} The df is the smaller of the two cells'."
        return {"se": float(root(method.variance(scores))), "df": min(dfs), "note": note}
    occupied = method.by_stratum(linear.totals.count[:, :2, 0].sum(axis=1)) > 0
    g = method.multipliers(occupied)
    variance = method.spread(g, method.recentred(scores, occupied) if linear.size is None else scores)
    if linear.size is None or (linear.size < 0).any():
        df = kott.effective_df(method, g, method.stratum_terms(near_one(scores)))
        note = "Kott's model does not apply: the df is Satterthwaite's, from each stratum's estimated variance."
        return {"se": float(root(variance)), "df": float(df), "note": note}
    bias, df = kott.difference_diagnostics(method, g, *linear.size[:, :, 0].T)
    adjusted = root(kott.adjusted_variance(variance, bias))
    return {"se": float(root(variance)), "se_adjusted": float(adjusted), "rel_bias": float(bias), "df": float(df)}


def _between_releases(name: str, difference: Difference, estimates: pd.DataFrame, other: pd.DataFrame) -> Iterator[Row]:
    theirs = {tuple(row[key] for key in _KEY): row for row in other.to_dict("records")}
    ours = estimates[estimates["table"].isin(difference.tables)] if difference.tables else estimates
    for item in difference.items:
        pairs = [
            (row, theirs.get((row["table"], row["cell"], item)))
            for row in ours[ours["item"] == item].to_dict("records")
        ]
        if not any(second and second["statistic"] == first["statistic"] for first, second in pairs):
            raise InputError(
                f"differences.{name}: {difference.release} publishes no such statistic as '{item}' in any of these "
                "cells. Tables, cells and items are matched by name."
            )
        for first, second in pairs:
            if second is None:
                row = _paired(first, {**first, "estimate": np.nan}) | {"note": "The other release does not publish it."}
            else:
                row = _paired(first, second)
            yield {"other_release": difference.release, **row, **({} if "note" in row else _independent(first, second))}


def _independent(*sides: Any) -> Row:
    """Variances add. Each side brings Kott's adjusted variance and effective df, if both sides have them."""
    by_kott = not any(np.isnan(side["se_adjusted"] + side["effective_df"]) for side in sides)
    plain = np.array([side["se"] for side in sides]) ** 2
    a, b = np.array([side["se_adjusted"] for side in sides]) ** 2 if by_kott else plain
    df_a, df_b = (side["effective_df" if by_kott else "df"] for side in sides)
    row = {"se": float(root(plain.sum())), "covariance": 0.0, "df": float(satterthwaite_df(a, df_a, b, df_b))}
    if by_kott:
        return {**row, "se_adjusted": float(root(a + b)), "rel_bias": float(divide(plain.sum(), a + b)) - 1}
    return {**row, "note": "Kott's adjustment does not apply: the df combines the two conventional df."}
