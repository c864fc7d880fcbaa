"""Computed beside printed figures."""

from typing import Any

import pandas as pd

from surveycells.report.charts import scatter
from surveycells.report.edition import Edition
from surveycells.report.reference import OF_CELLS, OF_ESTIMATES
from surveycells.report.reference_scale import printed_number

_CHARTED = ("abs_rel_bias_percent", "effective_df", "estimate", "se")


def view(edition: Edition) -> list[dict[str, Any]]:
    compared = edition.bundle.table("reference").fillna({"item": ""})
    return [
        {"source": each.source or each.file} | _of_one(edition, compared[compared["reference"] == name])
        for name, each in edition.release.references.items()
    ]


def _of_one(edition: Edition, compared: pd.DataFrame) -> dict[str, Any]:
    by_figure = dict(list(compared.groupby("figure", sort=False)))
    headings = OF_ESTIMATES if (compared["item"] != "").any() else OF_CELLS
    figures = {name: heading for name, heading in headings.items() if name in by_figure}
    rows: dict[tuple[str, str, str], dict[str, Any]] = {}
    for row in compared.itertuples():
        rows.setdefault((row.item, row.table, row.cell), {})[row.figure] = row
    differing = {key for key, row in rows.items() if not all(figure.agrees for figure in row.values())}

    # In print, the first item stands for those that agree.
    first_item = next((item for item in edition.shown_items if (compared["item"] == item).any()), "")
    listed = [
        key
        for key in rows
        if not edition.for_print or key[0] == first_item or (key in differing and key[0] in edition.shown_items)
    ]
    order = {item: position for position, item in enumerate(["", *edition.shown_items])}
    charts = [
        scatter(
            heading,
            [
                (printed_number(a), printed_number(b))
                for a, b in by_figure[name][["printed", "computed"]].to_numpy()
                if b and "<" not in a
            ],
        )
        for name, heading in figures.items()
        if name in _CHARTED
    ]
    return {
        "figures": figures,
        "counts": [
            (heading, len(by_figure[name]), int(by_figure[name]["agrees"].sum())) for name, heading in figures.items()
        ],
        "compared": len(rows),
        "agreeing": len(rows) - len(differing),
        "abridged": len(listed) < len(rows),
        "rows": [
            {"table": edition.formats[key[0]].heading if key[0] else key[1], "cell": key[2], "figures": rows[key]}
            for key in sorted(listed, key=lambda key: order[key[0]])
        ],
        "charts": [chart for chart in charts if chart],
    }
