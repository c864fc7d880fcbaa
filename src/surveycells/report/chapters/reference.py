"""Computed beside printed figures."""

from typing import Any

import pandas as pd

from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column
from surveycells.printing.charts import scatter
from surveycells.printing.diagnostics import ABBREVIATIONS, blocks
from surveycells.printing.figures import number
from surveycells.printing.findings import Findings, LeastStable, findings
from surveycells.printing.footnotes import Footnotes
from surveycells.printing.measures import WORDS
from surveycells.printing.model import Entry, PrintedTable
from surveycells.printing.numbers import fixed, in_words, threshold
from surveycells.printing.published import Published
from surveycells.report.reference import OF_CELLS, OF_ESTIMATES
from surveycells.report.reference_scale import printed_number

_CHARTED = ("abs_rel_bias_percent", "effective_df", "estimate", "se")
_IN_TABLE_ONE = {"abs_rel_bias_percent": "bias", "effective_df": "effective_df", "nominal_df": "nominal_df", "n": "n"}
Rows = dict[tuple[str, str, str], dict[str, Any]]  # by item, table and cell, and then by figure


def view(published: Published) -> list[dict[str, Any]]:
    compared = published.bundle.table("reference").fillna({"item": ""})
    return [
        {"source": each.source or each.file} | _of_one(published, compared[compared["reference"] == name])
        for name, each in published.release.references.items()
    ]


def _of_one(published: Published, compared: pd.DataFrame) -> dict[str, Any]:
    by_figure = dict(list(compared.groupby("figure", sort=False)))
    headings = OF_ESTIMATES if (compared["item"] != "").any() else OF_CELLS
    figures = {name: heading for name, heading in headings.items() if name in by_figure}
    rows = Rows()
    for row in compared.itertuples():
        rows.setdefault((row.item, row.table, row.cell), {})[row.figure] = row
    differing = {key for key, row in rows.items() if not all(figure.agrees for figure in row.values())}

    # The first item stands for those that agree.
    first_item = next((item for item in published.shown_items if (compared["item"] == item).any()), "")
    listed = [key for key in rows if key[0] == first_item or (key in differing and key[0] in published.shown_items)]
    order = {item: position for position, item in enumerate(["", *published.shown_items])}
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
    counts = [
        ChapterRow(heading, [number(len(by_figure[name])), number(by_figure[name]["agrees"].sum())])
        for name, heading in figures.items()
    ]
    in_order = {key: rows[key] for key in sorted(listed, key=lambda key: order[key[0]])}
    of_cells = bool(rows) and headings is OF_CELLS
    return {
        "as_printed": of_cells and _as_printed(published, rows),
        "findings": of_cells and _findings_table(published, _findings(published, rows)),
        "counts": chapter_table(
            published.release,
            "Figures that agree to the printed digit",
            "Figure",
            [column("Compared"), column("Agree")],
            counts,
        ),
        "compared": len(rows),
        "agreeing": len(rows) - len(differing),
        "abridged": len(listed) < len(rows),
        "rows": _row_by_row(published, in_order, figures),
        "charts": [chart for chart in charts if chart],
    }


def _row_by_row(published: Published, listed: Rows, figures: dict[str, str]) -> PrintedTable:
    notes = Footnotes({"≠": "Differs from the printed figure."})
    rows = []
    for (item, table, cell), by_figure in listed.items():
        entries = []
        for name in figures:
            if pair := by_figure.get(name):
                entries += [Entry(pair.computed, notes.symbol("≠", not pair.agrees)), Entry(pair.printed)]
            else:
                entries += [Entry(), Entry()]
        heading = published.formats[item].heading if item else published.table_heading(table)
        is_standardized = item and table in published.release.standardize
        rows.append(ChapterRow(f"{cell}, standardized" if is_standardized else cell, entries, [heading]))
    columns = [column(heading, side) for heading in figures.values() for side in ("Computed", "Printed")]
    return chapter_table(published.release, "Computed beside printed", "Cell", columns, rows, notes.listed())


def _findings_table(published: Published, sides: list[Findings]) -> PrintedTable | None:
    if not sides:
        return None

    def biased(found: Findings) -> str:
        count = f"{len(found.biased)} of {found.cells}"
        return f"{count}: {in_words(found.biased)}" if found.biased else count

    def least(found: LeastStable | None) -> str:
        return f"{found.cell}, {fixed(found.effective_df, 1)} df" if found else "None"

    thresholds = published.release.findings
    texts = {
        f"Cells with a bias over {threshold(thresholds.max_bias)}": [biased(each) for each in sides],
        f"Cells with {thresholds.min_df:g} effective df or more": [f"{each.stable} of {each.cells}" for each in sides],
        "Least stable cell": [least(each.least_stable) for each in sides],
        "Least stable cell that is published": [least(each.least_stable_published) for each in sides],
        "Least stable cell with acceptable bias": [least(each.least_stable_unbiased) for each in sides],
    }
    rows = [ChapterRow(label, [Entry(text) for text in own]) for label, own in texts.items()]
    columns = [column("Computed", figure=WORDS), column("Printed", figure=WORDS)]
    return chapter_table(published.release, "The same findings from both sets of figures", "Finding", columns, rows)


def _as_printed(published: Published, rows: Rows) -> PrintedTable:
    """Printed diagnostics, laid out as ours are. Synthetic figures are not expected to agree, and get no marks."""
    notes = Footnotes({"≠": "Ours differs."})
    figures = [name for name in _IN_TABLE_ONE if any(name in row for row in rows.values())]

    def entry(pair: Any) -> Entry:
        return (
            Entry(pair.printed, notes.symbol("≠", not (pair.agrees or published.release.synthetic)))
            if pair
            else Entry()
        )

    found = {key[1:]: ([entry(row.get(name)) for name in figures], "") for key, row in rows.items()}
    panels = blocks(published.cells, [_IN_TABLE_ONE[name] for name in figures], found.get, notes)
    return PrintedTable(
        "",
        "The printed figures",
        "Cell",
        panels,
        [*published.cells.notes(list(published.release.tables)), ABBREVIATIONS],
    )


def _findings(published: Published, rows: Rows) -> list[Findings]:
    """From our figures and from the printed ones, over the cells for which both are printed."""
    printed = pd.DataFrame(
        [
            (*key[1:], *(printed_number(row[name].printed) for name in ("abs_rel_bias_percent", "effective_df")))
            for key, row in rows.items()
            if {"abs_rel_bias_percent", "effective_df"} <= row.keys()
        ],
        columns=["table", "cell", "rel_bias", "effective_df"],
    )
    if printed.empty:
        return []
    sides = published.diagnostics.merge(printed[["table", "cell"]]), printed.assign(rel_bias=printed["rel_bias"] / 100)
    return [
        findings(each, published.unpublished, published.release.findings, published.table_heading) for each in sides
    ]
