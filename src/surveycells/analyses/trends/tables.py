"""The result table of the trends."""

from typing import Any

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
    """The change would give away a release's own estimate."""
    return [Subject(Group(row["table"], row["cell"], release=row["release"] or EACH_RELEASE), row["item"])]


TRENDS = ResultTable(
    name="trends",
    title="Trends",
    columns={
        "name": name("The trend, as the release file names it"),
        **columns.CELL,
        **columns.ITEM,
        "release": name("The release whose own estimate this is; absent in the row of the change"),
        "time": number("That release's time, in years"),
        **columns.N,
        "estimate": number("The release's estimate; or the linear change a year", extra_digits=0),
        **columns.SE,
        **columns.BIAS,
        **columns.DF,
        **columns.LIMITS,
        "p_value": number("Two-sided, against no change; not adjusted for multiple comparisons"),
        "flag": text("As in the estimates; for the change, suppressed or hidden if any is, and * if any is flagged"),
        **columns.NOTES,
    },
    key=("name", "table", "cell", "item", "release"),
    withholding=WithheldWith(_of_row, figures=("estimate", "se", "se_adjusted", "ci_low", "ci_high", "p_value")),
    sheet="Trends",
    figure=("estimate", "se"),
    formatted_by=("item",),
)
