"""The result table of what pooling gained."""

from surveycells.results import columns
from surveycells.results.declaration import (
    NeverWithheld,
    ResultTable,
    name,
)

POOLING = ResultTable(
    name="pooling",
    title="Pooling",
    columns={
        **columns.CELL,
        "release": name("One of the pool's releases, on its own"),
        **columns.N,
        **columns.BIAS,
        **columns.EFFECTIVE_DF,
        **columns.COUNTED_DF,
    },
    key=("table", "cell", "release"),
    withholding=NeverWithheld("It comes from the weights and the design alone."),
    sheet="Pooling",
)
