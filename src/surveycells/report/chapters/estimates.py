"""The estimates: charts of the headline items, the printed tables, and on screen a table for every item."""

from dataclasses import replace
from typing import Any

import numpy as np

from surveycells.formulas.arrays import divide
from surveycells.formulas.intervals import t_interval, z_critical
from surveycells.keys.printed import Printed
from surveycells.printing import wording
from surveycells.printing.charts import ChartRow, Mark, row_chart
from surveycells.printing.estimate_charts import ABREAST, Plot, sheets
from surveycells.printing.estimates import estimates_table
from surveycells.printing.findings import cell_names
from surveycells.printing.model import PrintedTable
from surveycells.printing.numbers import ItemFormat, fixed
from surveycells.printing.published import Published
from surveycells.publishing.printed_tables import items_in

_CHARTED_CELLS = 16


def view(published: Published) -> dict[str, Any]:
    release, figures = published.release, published.figures
    holders = release.tables_by_item()

    def tables_of(items: list[str]) -> list[str]:
        return [table for table in release.tables if any(table in holders[item] for item in items)]

    def of_items(items: list[str], show: list[str]) -> PrintedTable:
        printed = Printed.model_validate({"columns": [items], "tables": tables_of(items), "show": show})
        return estimates_table(printed, figures, False)

    headline = release.headline_items
    results = []
    for start in range(0, len(headline), ABREAST):
        items = headline[start : start + ABREAST]
        for panel in of_items(items, ["estimate", "interval"]).panels:
            if own := sheets(panel):
                results.append((own, published.cells.notes(tables_of(items))))
    found = {
        "results": results,
        **_interval_chart(published, [published.formats[name] for name in headline]),
    }
    if published.for_print:
        printed = {item for each in published.printed.values() for item in items_in(release, each)}
        return found | {"printed_count": len(printed)}
    by_item = []
    for name in (name for name in published.shown_items if figures.of_item(name)):
        table = of_items([name], ["estimate", "se", "interval", "df", "n"])
        panel = replace(table.panels[0], columns=[column._replace(heads=()) for column in table.panels[0].columns])
        by_item.append((published.formats[name], replace(table, panels=[panel]), Plot(panel, 0, 2)))
    return found | {
        "by_item": by_item,
        "cells": published.estimates["cell"].unique().tolist(),
    }


def captions(published: Published) -> list[str]:
    """Of the printed tables, without setting them."""
    found = []
    for each in published.printed.values():
        title = each.title or wording.title(published.figures, each, items_in(published.figures.cells.release, each))
        found.append(f"Table {each.number}. {title}")
    return found


@np.errstate(over="ignore", invalid="ignore")
def _interval_chart(published: Published, items: list[ItemFormat]) -> dict[str, Any]:
    """For the first item with Kott's diagnostics, in cells that span the range of effective df."""
    for item in (item for item in items if "kott" in item.kind.interval_names):
        rows = published.estimates[published.estimates["item"] == item.item]
        rows = rows.assign(name=cell_names(rows, published.table_heading)).dropna(
            subset=["effective_df", "ci_low", "se", "se_adjusted"]
        )
        if len(rows):
            break
    else:
        return {"chart": None}
    ranks = np.unique(np.linspace(0, len(rows) - 1, _CHARTED_CELLS).round().astype(int))
    rows, level = rows.sort_values("effective_df", kind="stable").iloc[ranks], published.release.intervals.level
    se, adjusted = (rows[name].to_numpy() * item.factor for name in ("se", "se_adjusted"))
    zero = np.zeros(len(rows))
    margins = {
        "faint": z_critical(level) * se,
        "second": t_interval(zero, se, rows["nominal_df"].to_numpy(dtype=float, na_value=np.nan), level)[1],
        "main": t_interval(zero, adjusted, rows["effective_df"].to_numpy(), level)[1],
    }
    lines = [
        ChartRow(
            "",
            f"{row.name} ({fixed(row.effective_df, 1)})",
            [Mark(style, np.nan, -each[at], each[at]) for style, each in margins.items()],
        )
        for at, row in enumerate(rows.itertuples())
    ]
    title = f"Distance from the estimate{f', {item.unit}' if item.unit else ''}"
    return {
        "chart": row_chart(lines, title, 0, stacked=True),
        "charted": item,
        "widest": divide(margins["main"], margins["faint"]).max() - 1,
    }
