"""The simulation's chapter."""

from typing import Any

import numpy as np
import pandas as pd

from surveycells.report.charts import Mark, Row, row_chart
from surveycells.report.edition import Edition
from surveycells.report.findings import cell_names

MIN_DF = 5
SLACK = 0.01  # below the nominal level, before a cell counts as short
_STYLES = {"normal": "main", "skewed": "second", "mostly zero": "warning"}


@np.errstate(over="ignore", invalid="ignore")
def view(edition: Edition) -> dict[str, Any] | None:
    if not edition.bundle.has("coverage"):
        return None
    level, table = edition.release.intervals.level, edition.bundle.table("coverage")
    table = table.assign(name=cell_names(table))
    judged = table[~(table["effective_df"] < MIN_DF)]
    rows = [
        {
            "table": f"{intake.capitalize()} intakes",
            "method": method,
            "adjusted": adjusted,
            "median": cells["coverage"].median(),
            "lowest": cells["coverage"].min(),
            "short": int((cells["coverage"] < level - SLACK).sum()),
            "width": cells["width"].median(),
        }
        for (intake, method, adjusted), cells in judged.groupby(["intake", "method", "adjusted"], sort=False)
    ]
    lines = [
        Row(group, cell, [Mark(_STYLES[row.intake], 100 * row.coverage) for row in cells.itertuples()])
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
        "icc": edition.bundle.table("icc_coverage").to_dict("records"),
    }


def _kotts(table: pd.DataFrame) -> pd.DataFrame:
    return table[(table["method"] == "t, effective df") & table["adjusted"]]
