"""What pooling gained: each cell's persons and effective df, in each release and in the pool."""

from typing import Any

import pandas as pd

from surveycells.pools.keys import Pool
from surveycells.printing.published import Published


def view(pool: Pool, published: Published) -> dict[str, Any]:
    df = "effective_df" if published.has_kott else "domain_df"
    alone = {
        (row["table"], row["cell"], row["release"]): row for row in published.bundle.table("pooling").to_dict("records")
    }
    rows = []
    for cell in published.diagnostics.to_dict("records"):
        sides = [alone[cell["table"], cell["cell"], name] for name in pool.releases]
        if sum(side["n"] > 0 for side in sides) > 1:  # not a cell of one release
            figures = [(each["n"], each[df]) for each in (*sides, cell)]
            rows.append({"table": published.table_heading(cell["table"]), "cell": cell["cell"], "figures": figures})
    least = published.release.findings.min_df
    stable = [
        sum(bool(pd.notna(row["figures"][at][1]) and row["figures"][at][1] >= least) for row in rows)
        for at in range(len(pool.releases) + 1)
    ]
    return {"rows": rows, "df": "Effective df" if published.has_kott else "Domain df", "stable": stable}
