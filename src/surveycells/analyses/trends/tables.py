"""The result table of the trends."""

import json
from typing import Any

from surveycells.analyses.trends.keys import LINEAR
from surveycells.results import columns
from surveycells.results.declaration import (
    EACH_RELEASE,
    Group,
    Record,
    ResultTable,
    Subject,
    WithheldWith,
    name,
    number,
    text,
)


def _of_row(row: Record, keys: Any) -> list[Subject]:
    """A term would give away the estimate of one of its levels or releases.

    The row says which levels, as that of an earlier revision may have had others than `keys` have now.
    """
    if row.get("across"):
        levels = tuple(json.loads(row["levels"]))
        return [Subject(Group(row["table"], row["cell"], across=row["across"], levels=levels), row["item"])]
    return [Subject(Group(row["table"], row["cell"], release=row["release"] or EACH_RELEASE), row["item"])]


def _with_terms(rows: Any) -> Any:
    """Before there was a quadratic term, each row without a release was the linear one."""
    if "term" in rows:
        return rows
    rows = rows.assign(term=LINEAR)
    return rows.assign(term=rows["term"].where(rows["release"].isna()))


TRENDS = ResultTable(
    name="trends",
    title="Trends",
    columns={
        "name": name("The trend, as the release file names it"),
        **columns.CELL,
        "cell": columns.CELL["cell"]._replace(
            meaning="The cell; with `across`, the levels of the table's other dimensions, if it has any"
        ),
        **columns.ITEM,
        "release": name("The release whose own estimate this is; absent in the row of a term"),
        "term": name("linear or quadratic; absent in the row of a release's own estimate"),
        "across": name("The dimension across which it runs; absent over releases"),
        "levels": text("That dimension's levels at 1, 2, 3 and so on, as a JSON list"),
        "time": number("That release's time, in years"),
        **columns.N,
        "estimate": number(
            "The release's estimate; the linear change a year or a level; or the coefficient of the square",
            extra_digits=0,
        ),
        **columns.SE,
        **columns.BIAS,
        **columns.DF,
        **columns.LIMITS,
        "p_value": number("Two-sided, against no change; not adjusted for multiple comparisons"),
        "flag": text("As in the estimates; for a term, suppressed or hidden if any is, and * if any is flagged"),
        **columns.NOTES,
    },
    key=("name", "table", "cell", "item", "release", "term"),
    withholding=WithheldWith(_of_row, figures=("estimate", "se", "se_adjusted", "ci_low", "ci_high", "p_value")),
    sheet="Trends",
    figure=("estimate", "se"),
    formatted_by=("item",),
    upgraded=_with_terms,
)
