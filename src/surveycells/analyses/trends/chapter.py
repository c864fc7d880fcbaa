"""Each trend: the releases' own estimates, the change a year, and line charts."""

from dataclasses import replace
from typing import Any

import pandas as pd

from surveycells.estimation.tables import HIDDEN
from surveycells.printing.footnotes import FLAG_SYMBOLS, Footnotes, symbol_meanings
from surveycells.printing.line_charts import Point, line_charts
from surveycells.printing.numbers import fixed, p_value
from surveycells.printing.published import Published
from surveycells.publishing.withholding import WITHHELD


def view(published: Published) -> list[dict[str, Any]]:
    trends = published.bundle.table("trends")
    groups = trends[trends["across"].isna() & (trends["term"] != "quadratic")].groupby(["name", "item"], sort=False)
    return [_of_item(published, name, item, rows) for (name, item), rows in groups]


def _with_gaps(published: Published, rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each release and one for the change. One that is unpublished is empty, and marked as hidden."""
    assert published.release.pool
    rows = rows.fillna({"release": ""}).set_index("release").reindex([*published.release.pool.releases, ""])
    return rows.fillna({"flag": HIDDEN})


def _of_item(published: Published, name: str, item_name: str, trend: pd.DataFrame) -> dict[str, Any]:
    item, rows, lines = published.formats[item_name], [], {}
    finer = replace(item, digits=item.digits + 1)
    notes = Footnotes(symbol_meanings(published.release) | {FLAG_SYMBOLS[HIDDEN]: "Not published."})
    for (table, cell), own in trend.groupby(["table", "cell"], sort=False):
        *points, change = _with_gaps(published, own).itertuples()
        rows.append(
            {
                "table": published.table_heading(table),
                "cell": cell,
                "points": [(item.estimate(each.estimate), notes.flag(each.flag)) for each in points],
                "estimate": finer.estimate(change.estimate),
                "se": finer.se(change.se),
                "interval": finer.interval(change.ci_low, change.ci_high),
                "df": fixed(change.df, 1),
                "note": notes.mark(change.note) if change.flag not in WITHHELD else "",
                "p": p_value(change.p_value),
            }
        )
        lines[table, cell] = [
            Point(each.time, *(item.factor * value for value in (each.estimate, each.ci_low, each.ci_high)))
            for each in points
        ]
    return {"name": name, "item": item, "rows": rows, "footnotes": notes.listed(), "charts": line_charts(lines)}
