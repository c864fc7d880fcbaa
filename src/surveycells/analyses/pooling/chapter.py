"""What pooling gained: each cell's persons and effective df, in each release and in the pool."""

from typing import Any

import pandas as pd

from surveycells.pools.keys import Pool
from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column
from surveycells.printing.contrasts import lines_by_cell
from surveycells.printing.figures import number
from surveycells.printing.numbers import in_words
from surveycells.printing.published import Published


def view(pool: Pool, published: Published) -> dict[str, Any]:
    df = "effective_df" if published.has_kott else "domain_df"
    alone = {
        (row["table"], row["cell"], row["release"]): row for row in published.bundle.table("pooling").to_dict("records")
    }
    tables = list(published.release.tables)
    lines = lines_by_cell(published.cells, tables)
    least = published.release.findings.min_df
    rows, stable = [], [0] * (len(pool.releases) + 1)
    for cell in published.diagnostics.to_dict("records"):
        sides = [alone[cell["table"], cell["cell"], name] for name in pool.releases]
        if sum(side["n"] > 0 for side in sides) < 2:  # a cell of one release
            continue
        entries = []
        for position, each in enumerate([*sides, cell]):
            entries += [number(each["n"]), number(each[df], 1)]
            stable[position] += bool(pd.notna(each[df]) and each[df] >= least)
        *headings, label = lines[cell["table"], cell["cell"]].path
        rows.append(ChapterRow(label, entries, headings))
    df_name = "Effective df" if published.has_kott else "Domain df"
    columns = [column(name, figure) for name in [*pool.releases, "Pooled"] for figure in ("n", df_name)]
    title = f"Sample size and {df_name.lower()} of each cell, before and after pooling"
    table = chapter_table(published.release, title, "Cell", columns, rows, notes=published.cells.notes(tables))
    return {"table": table, "releases": in_words(list(pool.releases)), "cells": len(rows), "stable": stable}
