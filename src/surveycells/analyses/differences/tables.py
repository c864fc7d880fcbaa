"""The result table of the differences."""

from typing import Any

from surveycells.results import columns
from surveycells.results.declaration import (
    Group,
    JointFigure,
    Record,
    ResultTable,
    Subject,
    WithheldWith,
    name,
    number,
    text,
)
from surveycells.results.notes import Note

FAMILY = ("name", "table", "within", "item")  # the pairs whose p-values are adjusted together


def _both_sides(row: Record, keys: Any) -> list[Subject]:
    return [
        Subject(Group(row[table], row[cell]), row["item"])
        for table, cell in (("table", "cell"), ("other_table", "other_cell"))
    ]


REFITTED = Note("refitted", "The SE is from refitting the model on replicates, and leaves out the error of the model.")

DIFFERENCES = ResultTable(
    name="differences",
    title="Differences",
    columns={
        "name": name("The difference, as the release file names it"),
        **columns.CELL,
        "other_release": text("The release that is subtracted; absent within one release"),
        "other_table": text("Table of the cell that is subtracted"),
        "other_cell": text("The cell that is subtracted"),
        "within": text("With `across`: the levels of the table's other dimensions, which both cells have"),
        **columns.ITEM,
        "estimate": number("The first estimate minus the other", extra_digits=0),
        **columns.SE,
        "covariance": number("Covariance of the two estimates"),
        **columns.BIAS,
        **columns.DF,
        **columns.LIMITS,
        "p_value": number("Two-sided, against no difference; not adjusted for multiple comparisons"),
        "p_adjusted": number("With `adjust`: Holm's, over the pairs of the same name, table, within and item"),
        "flag": text("suppressed or hidden if either estimate is; otherwise * if either is flagged; otherwise empty"),
        **columns.NOTES,
    },
    key=("name", "table", "cell", "other_cell", "item"),
    withholding=WithheldWith(
        _both_sides,
        figures=("estimate", "se", "se_adjusted", "covariance", "ci_low", "ci_high", "p_value", "p_adjusted"),
        joint=JointFigure("p_adjusted", FAMILY),
    ),
    sheet="Differences",
    figure=("estimate", "se"),
    formatted_by=("item",),
)
