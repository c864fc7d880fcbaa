"""The simulation's chapter."""

from typing import Any

import numpy as np
import pandas as pd

from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column, percentage
from surveycells.printing.charts import ChartRow, Mark, row_chart
from surveycells.printing.figures import number
from surveycells.printing.findings import cell_names
from surveycells.printing.model import Entry, PrintedTable
from surveycells.printing.numbers import counted, threshold
from surveycells.printing.published import Published

MIN_DF = 5
SLACK = 0.01  # below the nominal level, before a cell counts as short
LEAST_N, LEAST_NONZERO = 30, 5  # of a pair of cell and item that is judged
_METHODS = {"log": "Log scale", "skew": "Skew"}
_STYLES = {"normal": "main", "skewed": "second", "mostly zero": "warning"}


@np.errstate(over="ignore", invalid="ignore")
def view(published: Published) -> dict[str, Any] | None:
    if not published.bundle.has("coverage"):
        return None
    level, table = published.release.intervals.level, published.bundle.table("coverage")
    table = table.assign(name=cell_names(table, published.table_heading))
    judged = table[~(table["effective_df"] < MIN_DF)]
    count = len(judged.drop_duplicates(["table", "cell"]))
    lines = [
        ChartRow(
            published.table_heading(group),
            cell,
            [Mark(_STYLES[row.intake], 100 * row.coverage) for row in cells.itertuples()],
        )
        for (group, cell), cells in _kotts(table).groupby(["table", "cell"], sort=False)
    ]
    normal = _kotts(judged).query("intake == 'normal'").sort_values("coverage", kind="stable")
    return {
        "table": _made_up_table(published, judged, count),
        "cells": count,
        "min_df": MIN_DF,
        "floor": level - SLACK,
        "normal": normal.to_dict("records"),
        "chart": row_chart(lines, "Coverage, %", 100 * level),
        "own": _of_own_values(published, level - 2 * SLACK),
    }


def _made_up_table(published: Published, judged: pd.DataFrame, count: int) -> PrintedTable:
    level = published.release.intervals.level
    rows = []
    for (intake, method, adjusted), cells in judged.groupby(["intake", "method", "adjusted"], sort=False):
        label = _METHODS.get(method, method)
        if adjusted and method == "t, effective df":
            label += " (Kott’s)"
        entries = [
            Entry("yes" if adjusted else "no"),
            percentage(cells["coverage"].median()),
            percentage(cells["coverage"].min()),
            number((cells["coverage"] < level - SLACK).sum()),
            *_misses_and_width(cells),
        ]
        rows.append(ChapterRow(label, entries, [f"{intake.capitalize()} values"]))
    heads = ["Bias adjusted", "Median coverage, %", "Lowest, %", f"Cells below {threshold(level - SLACK)}"]
    heads += ["Too low, %", "Too high, %", "Median width, z = 1"]
    title = f"Coverage and width of {threshold(level)} intervals, over {counted(count, 'cell')}"
    if published.has_kott:
        title += f" with {MIN_DF} or more effective df"
    return chapter_table(published.release, title, "Interval", [column(head) for head in heads], rows)


def _own_table(published: Published, judged: pd.DataFrame, floor: float) -> PrintedTable:
    names = _METHODS | {"kott": "Kott’s" if published.has_kott else "t"}
    rows = []
    for (weights, method), pairs in judged.groupby(["weights", "method"], sort=False):
        entries = [
            percentage(pairs["coverage"].median()),
            percentage(pairs["coverage"].quantile(0.05)),
            percentage((pairs["coverage"] >= floor - 1e-9).mean(), 0),
            *_misses_and_width(pairs),
        ]
        heading = "Weights fixed" if weights == "fixed" else "Weights drawn along with the values"
        rows.append(ChapterRow(names[method], entries, [heading]))
    heads = ["Median coverage, %", "5th percentile, %", f"Pairs at {threshold(floor)} or more, %"]
    heads += ["Too low, %", "Too high, %", "Median width, the first = 1"]
    level = threshold(published.release.intervals.level)
    title = f"Coverage and width of {level} intervals on the release’s own values"
    return chapter_table(published.release, title, "Interval", [column(head) for head in heads], rows)


def _misses_and_width(rows: pd.DataFrame) -> list[Entry]:
    return [percentage(rows["too_low"].mean()), percentage(rows["too_high"].mean()), number(rows["width"].median(), 2)]


def _of_own_values(published: Published, floor: float) -> dict[str, Any] | None:
    table = published.bundle.table("own_coverage")
    judged = table.assign(name=cell_names(table, published.table_heading))[
        (table["n"] >= LEAST_N) & (table["nonzero"] >= LEAST_NONZERO)
    ]
    if judged.empty:
        return None
    skew = judged[(judged["method"] == "skew") & (judged["weights"] == "fixed")]
    return {
        "table": _own_table(published, judged, floor),
        "pairs": len(skew),
        "labels": [published.formats[item].label for item in judged["item"].unique()],
        "floor": floor,
        "least": (LEAST_N, LEAST_NONZERO),
        "worst": skew.sort_values("coverage", kind="stable").head(3).to_dict("records"),
    }


def _kotts(table: pd.DataFrame) -> pd.DataFrame:
    return table[(table["method"] == "t, effective df") & table["adjusted"]]
