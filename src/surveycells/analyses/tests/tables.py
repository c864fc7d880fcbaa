"""The result table of the tests."""

import json
from typing import Any

from surveycells.results import columns
from surveycells.results.declaration import Group, Record, ResultTable, Subject, WithheldWith, name, number, text

KOTT = "kott"
ADJUSTED_WALD = "adjusted-wald"
SATTERTHWAITE = "satterthwaite"
RAO_SCOTT = "rao-scott"
METHODS = {
    KOTT: "Wald’s F test, with Kott’s adjustment and effective degrees of freedom",
    ADJUSTED_WALD: "the adjusted Wald F test",
    SATTERTHWAITE: "Wald’s F test, with Satterthwaite’s degrees of freedom",
    RAO_SCOTT: "Rao and Scott’s second-order F test",
}


def cells_compared(row: Record) -> list[str]:
    return json.loads(row["groups"])


def _every_group(row: Record, keys: Any) -> list[Subject]:
    """With the other groups' estimates, the statistic would give away the one that is withheld."""
    return [Subject(Group(row["table"], cell), row["item"]) for cell in cells_compared(row)]


TESTS = ResultTable(
    name="tests",
    title="Tests across groups",
    columns={
        "name": name("The test, as the release file names it"),
        "table": columns.CELL["table"],
        "cell": name("The levels of the table's other dimensions, joined by spaces; absent if it has none"),
        "item": name("Item of the release file; a `shares` item has one row for all its levels"),
        "across": name("The dimension whose levels are compared"),
        "groups": text("The cells that are compared, as a JSON list"),
        "method": name(", ".join(METHODS)),
        "statistic": number("The F statistic", "0.00"),
        "df": number("Its numerator degrees of freedom", "0.0"),
        "df_denominator": number("Its denominator degrees of freedom", "0.0"),
        **columns.BIAS,
        "p_value": number("Against no difference between any of the groups; not adjusted for the number of tests"),
        "flag": text("suppressed or hidden if any group's estimate is; otherwise * if any is flagged; otherwise empty"),
        **columns.NOTES,
    },
    key=("name", "table", "cell", "item"),
    withholding=WithheldWith(_every_group, figures=("statistic", "df", "df_denominator", "p_value")),
    sheet="Tests",
    formatted_by=("item",),
)
