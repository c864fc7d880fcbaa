"""Differences between cells and between releases."""

from typing import Any

import pandas as pd

from surveycells.analyses.differences.keys import Keys
from surveycells.columnar import read_table
from surveycells.printing.charts import ChartRow, Mark, row_chart
from surveycells.printing.footnotes import Footnotes, symbol_meanings
from surveycells.printing.numbers import fixed, p_value
from surveycells.printing.published import Published
from surveycells.publishing.withholding import WITHHELD

_KEY = ["table", "cell", "item"]


def view(keys: Keys, published: Published) -> dict[str, Any] | None:
    groups = published.bundle.table("differences").groupby("name", sort=False)
    return (
        {"groups": [_group(published, name, keys[name].release, rows) for name, rows in groups]}
        if len(groups)
        else None
    )


def _group(published: Published, name: str, other_release: str | None, differences: pd.DataFrame) -> dict[str, Any]:
    ours = published.estimates.set_index(_KEY)
    theirs = (
        read_table(published.bundle.source(f"compared/{other_release}.parquet")).set_index(_KEY)
        if other_release
        else ours
    )
    firsts = ours.reindex(pd.MultiIndex.from_frame(differences[_KEY]))
    seconds = theirs.reindex(pd.MultiIndex.from_frame(differences[["other_table", "other_cell", "item"]]))
    notes = Footnotes(
        symbol_meanings(published.release) | {"*": "One of the two estimates is flagged in its own table."}
    )
    rows = []
    side_by_side: dict[str, list[ChartRow]] = {}
    for row, first, second in zip(differences.itertuples(), firsts.itertuples(), seconds.itertuples(), strict=True):
        item = published.formats[row.item]
        rows.append(
            {
                "table": item.heading if other_release else "",
                "label": row.cell if other_release else item.heading,
                "sides": [item.estimate(first.estimate), item.estimate(second.estimate)],
                "estimate": item.estimate(row.estimate),
                "marks": notes.flag(row.flag),
                "se": item.se(row.se),
                "interval": item.interval(row.ci_low, row.ci_high),
                "df": fixed(row.df, 1),
                "note": notes.mark(row.note) if row.flag not in WITHHELD else "",
                "p": p_value(row.p_value),
            }
        )
        marks = [
            Mark(style, *(item.factor * value for value in (side.estimate, side.ci_low, side.ci_high)))
            for style, side in (("second", second), ("main", first))
        ]
        side_by_side.setdefault(item.heading, []).append(ChartRow(row.table, row.cell, marks))
    example = differences.iloc[0]
    charts = {title: row_chart(lines, title, stacked=True) for title, lines in side_by_side.items() if other_release}
    return {
        "name": name,
        "between_releases": bool(other_release),
        "sides": ["This release", other_release] if other_release else [example["cell"], example["other_cell"]],
        "rows": rows,
        "footnotes": notes.listed(),
        "charts": {title: chart for title, chart in charts.items() if chart},
        "below_zero": bool((firsts["ci_low"] < 0).any() or (seconds["ci_low"] < 0).any()),
    }
