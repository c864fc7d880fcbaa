"""Usual intake: each table, one day's distribution beside the usual one, and the models."""

from typing import Any

import pandas as pd

from surveycells.analyses.usual_intake import charts
from surveycells.analyses.usual_intake.formats import usual_formats
from surveycells.analyses.usual_intake.keys import Keys, UsualIntake
from surveycells.analyses.usual_intake.tables import CURVES, MODELS, USUAL_INTAKE
from surveycells.printing import measures
from surveycells.printing.figures import entry, number
from surveycells.printing.footnotes import Footnotes, symbol_meanings
from surveycells.printing.model import Column, Head, Panel, PrintedTable, TableRow
from surveycells.printing.numbers import ItemFormat
from surveycells.printing.published import Published
from surveycells.printing.stubs import nested
from surveycells.printing.wording import stub_head


def view(keys: Keys, published: Published) -> dict[str, Any] | None:
    figures, curves = published.table(USUAL_INTAKE), published.table(CURVES)
    formats = usual_formats(keys, figures)
    parts = []
    for name, rows in figures.astype({"n": float}).groupby("name", sort=False):
        own_formats = [formats[name, statistic] for statistic in rows["statistic"].unique()]
        parts.append(
            {
                "label": keys[name].label or name,
                "unit": keys[name].unit,
                "table": _table(published, name, keys[name], rows, own_formats),
                "charts": charts.density_charts(curves[curves["name"] == name]),
            }
        )
    models = [
        row | {"table": keys[row["name"]].label or row["name"], "format": formats[row["name"], "mean"]}
        for row in published.table(MODELS).to_dict("records")
        if (row["name"], "mean") in formats
    ]
    return {"parts": parts, "models": models, "geometry": charts} if parts else None


def _table(
    published: Published, name: str, usual: UsualIntake, figures: pd.DataFrame, formats: list[ItemFormat]
) -> PrintedTable:
    release, cells = published.release, published.cells
    found = {(row.table, row.cell, row.statistic): row for row in figures.itertuples()}
    tables = usual.tables_in(release)
    lines = [line for line in cells.lines(tables) if (line.table, cells.name(line.table, line.levels), "mean") in found]
    notes, rows = Footnotes(symbol_meanings(release, percentages=False)), []
    for line in lines:
        cell = cells.name(line.table, line.levels)
        entries = [number(found[line.table, cell, "mean"].n)]
        for item in formats:
            row = found[line.table, cell, item.item]
            marks = notes.flag(row.flag) + notes.mark(row.note)
            entries += [entry(row, "estimate", item)._replace(marks=marks), entry(row, "se", item)]
        rows.append(TableRow("", 0, entries, "", cell))
    columns = [Column((), "n", "n")]
    for at, item in enumerate(formats):
        is_percentile = item.item != "mean" and item.item not in usual.limits
        heads = (Head("Percentile", -1), Head(item.item[1:], at)) if is_percentile else (Head(item.label, at),)
        columns += [Column(heads, item.unit or "Amount", "estimate"), Column(heads, "SE", "se")]

    body, head = list(nested(lines, rows)), stub_head(release, tables)
    widths = measures.column_widths(columns, list(zip(*(row.entries for row in rows), strict=True)))
    room = measures.page_width(release.report.paper, False) - measures.stub_width(head, body) - widths[0]
    panels = []
    for part in measures.in_panels(columns[1:], widths[1:], room):
        kept = [0, *(at + 1 for at in part)]
        own = [row._replace(entries=[row.entries[at] for at in kept if row.entries]) for row in body]
        panels += Panel([columns[at] for at in kept], own, notes.listed()).cut(1)
    title = f"{usual.label or name}: usual intake, from {len(usual.days)} days of recall"
    remark = "The SEs leave out the error of the model."
    if usual.source:
        remark += f" Limits: {usual.source}"
    return PrintedTable("", title, head, panels, [remark]).in_pages()
