"""The result tables of the cells and the estimates."""

from typing import Any

from surveycells.errors import either
from surveycells.estimation.statistics import STATISTICS
from surveycells.results import columns
from surveycells.results.declaration import (
    Group,
    NeverWithheld,
    Record,
    ResultTable,
    Subject,
    WithheldWith,
    count,
    name,
    number,
    text,
)

HIDDEN = "hidden"  # the flag of an estimate with too few persons for a printed table's `least_n`
SUPPRESSED = "suppressed"  # the flag of one that fails NCHS's standard
_INTERVALS = dict.fromkeys(interval for kind in STATISTICS.values() for interval in kind.interval_names)


def item_in_cell(row: Record, keys: Any = None) -> list[Subject]:
    return [Subject(Group(row["table"], row["cell"]), row["item"])]


CELL_DIAGNOSTICS = ResultTable(
    name="cell_diagnostics",
    title="Cell diagnostics",
    columns={
        **columns.CELL,
        **columns.N,
        **columns.BIAS,
        **columns.EFFECTIVE_DF,
        **columns.COUNTED_DF,
        **columns.NOTES,
    },
    key=("table", "cell"),
    withholding=NeverWithheld("It comes from the weights and the design alone."),
    sheet="Table 1",
)

ESTIMATES = ResultTable(
    name="estimates",
    title="Estimates",
    columns={
        **columns.CELL,
        **columns.ITEM,
        "statistic": name(either(STATISTICS)),
        **columns.N,
        "n_missing": count("Members of the cell with no value for the item"),
        "estimate": number("The estimate; a share is a fraction", extra_digits=0),
        **columns.SE,
        **columns.BIAS,
        **columns.EFFECTIVE_DF,
        **columns.COUNTED_DF,
        "deff": number("Design effect, against simple random sampling with replacement", "0.00"),
        "interval": name(either(_INTERVALS)),
        **columns.DF,
        **columns.LIMITS,
        "flag": text("USDA's *; for a share, NCHS's suppressed, complement or review; hidden by `least_n`; or empty"),
        **columns.NOTES,
    },
    key=("table", "cell", "item"),
    withholding=WithheldWith(item_in_cell, figures=("estimate", "se", "se_adjusted", "deff", "ci_low", "ci_high")),
    sheet="Estimates",
    figure=("estimate", "se"),
    formatted_by=("item",),
)

SAMPLE = ResultTable(
    name="sample",
    title="The sample",
    columns={"topic": text("What is counted"), "name": name("Which part of it"), "value": number("The figure")},
    key=("topic", "name"),
    withholding=NeverWithheld("It counts records and persons, and describes the weights."),
)
