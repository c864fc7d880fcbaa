"""The ICC appendix."""

from typing import Any

from surveycells.analyses.icc.keys import Icc, Keys
from surveycells.analyses.icc.tables import ICC, ICC_COVERAGE
from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column, limits, percentage
from surveycells.printing.charts import ChartRow, Mark, row_chart
from surveycells.printing.figures import number
from surveycells.printing.footnotes import Footnotes
from surveycells.printing.model import PrintedTable
from surveycells.printing.numbers import fixed, in_words, threshold
from surveycells.printing.published import Published


def clusters_in_words(icc: Icc, units: str) -> str:
    return icc.called or ("PSUs" if icc.by_psu else f"groups of {units} with the same {in_words(icc.cluster)}")


def view(keys: Keys, published: Published) -> dict[str, Any] | None:
    notes, rows, lines = Footnotes(), [], []
    for row in published.table(ICC).fillna({"cell": "", "category": ""}).itertuples():
        icc = keys[row.name]
        item = published.formats.get(icc.of)
        subject = item.label if item else icc.of[:1].upper() + icc.of[1:]
        heading = f"{subject} within {clusters_in_words(icc, published.release.report.units.plural)}"
        label = ": ".join(filter(None, [row.cell, row.category or ("" if item else "Overall")])) or "Whole population"
        rows.append({**row._asdict(), "table": heading, "label": label, "marks": notes.mark(row.note)})
        lines.append(ChartRow(heading, label, [Mark("main", row.rho, row.ci_low, row.ci_high)]))
    if not rows:
        return None
    largest = max((row for row in rows if row["deff"] > 1), key=lambda row: row["deff"], default=None)
    chart = row_chart(lines, "Intracluster correlation, ρ", 0)
    return {
        "table": _correlations(published, rows, notes),
        "chart": chart,
        "largest": largest,
        "simulated": _simulated(published),
    }


def _correlations(published: Published, found: list[dict[str, Any]], notes: Footnotes) -> PrintedTable:
    release = published.release
    heads = ["Clusters", "n", "d", "ρ", "Choi’s SE", "Jackknife SE"]
    heads += [f"{threshold(release.intervals.level)} interval", "Design effect"]
    rows = []
    for row in found:
        entries = [
            number(row["clusters"]),
            number(row["n"]),
            number(row["cluster_size"], 1),
            number(row["rho"], 3),
            number(row["se_choi"], 4),
            number(row["se_jackknife"], 4),
            limits(row["ci_low"], row["ci_high"], 3),
            number(row["deff"], 2),
        ]
        rows.append(ChapterRow(row["label"], entries, [row["table"]], row["marks"]))
    title = "Intracluster correlations, unweighted and without strata"
    return chapter_table(release, title, "Cell or category", [column(head) for head in heads], rows, notes.listed())


def _simulated(published: Published) -> PrintedTable | None:
    release, simulated = published.release, published.table(ICC_COVERAGE)
    if simulated.empty:
        return None
    rows = [
        ChapterRow(
            row.method,
            [percentage(row.coverage), percentage(row.no_interval), number(row.width, 3)],
            [f"{'PSUs' if row.cluster == 'psu' else row.cluster}, {row.data}"],
        )
        for row in simulated.itertuples()
    ]
    title = (
        f"Coverage of {threshold(release.intervals.level)} intervals for an intracluster correlation of "
        f"{fixed(simulated['rho'].iloc[0], 2)}"
    )
    columns = [column("Coverage, %"), column("No interval, %"), column("Mean width")]
    return chapter_table(release, title, "Clusters, data and interval", columns, rows)
