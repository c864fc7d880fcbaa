"""Differences between two cells, which may overlap and share PSUs, and between independent releases."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from surveycells.errors import InputError
from surveycells.estimation.cells import Cells
from surveycells.estimation.combinations import Combined, combined, terms_of
from surveycells.estimation.fit import UNDER_REPLICATION
from surveycells.estimation.items import Difference
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import find_cell
from surveycells.formulas import kott
from surveycells.formulas.arrays import divide, root
from surveycells.formulas.intervals import p_value, satterthwaite_df, t_interval
from surveycells.release.model import Release
from surveycells.results.frames import result_table, without_infinities

Record = dict[str, Any]
_KEY = ["table", "cell", "item"]
_SMALLEST_DF = f"{UNDER_REPLICATION} The df is the smallest of the cells'."
_SATTERTHWAITE = "Kott's model does not apply: the df is Satterthwaite's, from each stratum's estimated variance."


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
    return with_tests(result_table("differences", rows), release.intervals.level)


def with_tests(table: pd.DataFrame, level: float) -> pd.DataFrame:
    """The interval and the p-value of each contrast."""
    estimate, df = table.estimate.to_numpy(), table.df.to_numpy()
    se = table.se_adjusted.fillna(table.se).replace(0, np.nan).to_numpy()
    table["ci_low"], table["ci_high"] = t_interval(estimate, se, df, level)
    table["p_value"] = p_value(estimate, se, df)
    table.loc[table.se == 0, "note"] = "The SE is zero: no interval and no test."
    return without_infinities(table)


def contrast(
    sides: Sequence[Record], factors: Sequence[float], joint: Combined | None = None, scale: float = 1
) -> Record:
    """Of rows of the estimates. It has a `note` if it can have no SE; otherwise `joint` gives that."""
    flags = {side["flag"] for side in sides}
    row = {
        **{key: sides[0][key] for key in _KEY},
        "estimate": sum(
            factor * (side["estimate"] - sides[-1]["estimate"]) for side, factor in zip(sides, factors, strict=True)
        ),
        "flag": next((each for each in ("suppressed", "hidden") if each in flags), "" if flags == {""} else "*"),
    }
    if np.isnan(sum(side["se"] for side in sides)):
        return row | {"note": f"One of the {'two ' * (len(sides) == 2)}estimates has no SE."}
    if not joint:
        return row
    variance, bias, df = joint.variance * scale * scale, joint.rel_bias, float(joint.df[0])
    row["se"] = float(root(variance)[0])
    if not np.isnan(bias[0]):
        return row | {
            "se_adjusted": float(root(kott.adjusted_variance(variance, bias))[0]),
            "rel_bias": bias[0],
            "df": df,
        }
    if joint.by_replicates:
        return row | {"df": min(side["df"] for side in sides), "note": _SMALLEST_DF}
    return row | {"df": df, "note": _SATTERTHWAITE}


def _paired(first: Record, second: Record, joint: Combined | None = None, scale: float = 1) -> Record:
    return contrast([first, second], [1, -1], joint, scale) | {
        "other_table": second["table"],
        "other_cell": second["cell"],
    }


def _between_cells(
    release: Release, difference: Difference, sample: Sample, cells: Cells, estimates: pd.DataFrame
) -> Iterator[Record]:
    pair = [cells.cells[find_cell(release, cells.cells, name, difference.items)] for name in difference.cells or ()]
    terms = [*terms_of(release, pair[0]), *terms_of(release, pair[1], -1)]
    indexed = estimates.set_index(_KEY, drop=False)
    for name in difference.items:
        item, (first, second) = release.items[name], (indexed.loc[(*cell.key, name)].to_dict() for cell in pair)
        [joint] = combined(release, sample, {name: item}, [terms])
        row = _paired(first, second, joint, item.statistic.multiplier())
        yield row | {
            "covariance": (np.square(first["se"]) + np.square(second["se"]) - np.square(row.get("se", np.nan))) / 2
        }


def _between_releases(
    name: str, difference: Difference, estimates: pd.DataFrame, other: pd.DataFrame
) -> Iterator[Record]:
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


def _independent(*sides: Any) -> Record:
    """Variances add. Each side brings Kott's adjusted variance and effective df, if both sides have them."""
    by_kott = not any(np.isnan(side["se_adjusted"] + side["effective_df"]) for side in sides)
    plain = np.array([side["se"] for side in sides]) ** 2
    a, b = np.array([side["se_adjusted"] for side in sides]) ** 2 if by_kott else plain
    df_a, df_b = (side["effective_df" if by_kott else "df"] for side in sides)
    row = {"se": float(root(plain.sum())), "covariance": 0.0, "df": float(satterthwaite_df(a, df_a, b, df_b))}
    if by_kott:
        return {**row, "se_adjusted": float(root(a + b)), "rel_bias": float(divide(plain.sum(), a + b)) - 1}
    return {**row, "note": "Kott's adjustment does not apply: the df combines the two conventional df."}
