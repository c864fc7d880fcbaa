"""The simulation's chapter."""

from typing import Any

import numpy as np
import pandas as pd

from surveycells.printing.charts import ChartRow, Mark, row_chart
from surveycells.printing.findings import cell_names
from surveycells.printing.published import Published

MIN_DF = 5
SLACK = 0.01  # below the nominal level, before a cell counts as short
LEAST_N, LEAST_NONZERO = 30, 5  # of a pair of cell and item that is judged
_STYLES = {"normal": "main", "skewed": "second", "mostly zero": "warning"}


@np.errstate(over="ignore", invalid="ignore")
def view(published: Published) -> dict[str, Any] | None:
    if not published.bundle.has("coverage"):
        return None
    level, table = published.release.intervals.level, published.bundle.table("coverage")
    table = table.assign(name=cell_names(table))
    judged = table[~(table["effective_df"] < MIN_DF)]
    rows = [
        {
            "table": f"{intake.capitalize()} values",
            "method": method,
            "adjusted": adjusted,
            "median": cells["coverage"].median(),
            "lowest": cells["coverage"].min(),
            "short": int((cells["coverage"] < level - SLACK).sum()),
            "width": cells["width"].median(),
            **cells[["too_low", "too_high"]].mean(),
        }
        for (intake, method, adjusted), cells in judged.groupby(["intake", "method", "adjusted"], sort=False)
    ]
    lines = [
        ChartRow(group, cell, [Mark(_STYLES[row.intake], 100 * row.coverage) for row in cells.itertuples()])
        for (group, cell), cells in _kotts(table).groupby(["table", "cell"], sort=False)
    ]
    normal = _kotts(judged).query("intake == 'normal'").sort_values("coverage", kind="stable")
    return {
        "rows": rows,
        "cells": len(judged.drop_duplicates(["table", "cell"])),
        "min_df": MIN_DF,
        "floor": level - SLACK,
        "normal": normal.to_dict("records"),
        "chart": row_chart(lines, "Coverage, %", 100 * level),
        "own": _of_own_values(published, level - 2 * SLACK),
    }


def _of_own_values(published: Published, floor: float) -> dict[str, Any] | None:
    table = published.bundle.table("own_coverage")
    judged = table.assign(name=cell_names(table))[(table["n"] >= LEAST_N) & (table["nonzero"] >= LEAST_NONZERO)]
    if judged.empty:
        return None
    names = {"kott": "Kott’s" if published.has_kott else "t", "log": "Log scale", "skew": "Skew"}
    rows = [
        {
            "table": "Weights fixed" if weights == "fixed" else "Weights drawn along with the values",
            "method": names[method],
            "median": pairs["coverage"].median(),
            "fifth": pairs["coverage"].quantile(0.05),
            "reaching": (pairs["coverage"] >= floor - 1e-9).mean(),
            "width": pairs["width"].median(),
            **pairs[["too_low", "too_high"]].mean(),
        }
        for (weights, method), pairs in judged.groupby(["weights", "method"], sort=False)
    ]
    skew = judged[(judged["method"] == "skew") & (judged["weights"] == "fixed")]
    return {
        "rows": rows,
        "pairs": len(skew),
        "labels": [published.formats[item].label for item in judged["item"].unique()],
        "floor": floor,
        "least": (LEAST_N, LEAST_NONZERO),
        "worst": skew.sort_values("coverage", kind="stable").head(3).to_dict("records"),
    }


def _kotts(table: pd.DataFrame) -> pd.DataFrame:
    return table[(table["method"] == "t, effective df") & table["adjusted"]]
