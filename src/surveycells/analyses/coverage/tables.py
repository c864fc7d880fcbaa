"""The result tables of the simulation."""

from surveycells.estimation.tables import item_in_cell
from surveycells.results import columns
from surveycells.results.declaration import (
    Column,
    NeverWithheld,
    ResultTable,
    WithheldWith,
    count,
    name,
    number,
)

_MISSES = {
    "too_low": number("Share of samples whose interval lies wholly below the true value"),
    "too_high": number("Share of samples whose interval lies wholly above it"),
}

COVERAGE = ResultTable(
    name="coverage",
    title="Coverage on made-up values",
    columns={
        **columns.CELL,
        **columns.EFFECTIVE_DF,
        "intake": name("The simulated intake: normal, skewed or mostly zero"),
        "method": name("z; t on nominal, domain or effective df; log; or skew"),
        "adjusted": Column("bool", "Whether the SE is adjusted for the model bias"),
        **columns.COVERED,
        "width": number("Mean width, over that of the z interval without adjustment"),
        **_MISSES,
    },
    key=("table", "cell", "intake", "method", "adjusted"),
    withholding=NeverWithheld("Its values are simulated."),
    always_exported=False,
    compared_from_format=2,  # format 1 has no skew interval
)

OWN_COVERAGE = ResultTable(
    name="own_coverage",
    title="Coverage on the release's own values",
    columns={
        **columns.CELL,
        **columns.ITEM,
        **columns.N,
        "nonzero": count("Those of them with a value other than zero"),
        "carriers": number("How many equal values would give the mean the same spread; the median sample's"),
        "weights": name("fixed, or drawn along with the values"),
        "method": name("kott (t under replication), log or skew"),
        **columns.COVERED,
        **_MISSES,
        "width": number("Mean width, over that of Kott's interval"),
    },
    key=("table", "cell", "item", "weights", "method"),
    withholding=WithheldWith(item_in_cell, figures=None),  # its counts describe the values
    always_exported=False,
    compared_from_format=2,
)
