"""The ICC appendix."""

from typing import Any

from surveycells.release.items import Icc
from surveycells.report.charts import Mark, Row, row_chart
from surveycells.report.edition import Edition
from surveycells.report.footnotes import Footnotes
from surveycells.report.numbers import in_words


def clusters_in_words(icc: Icc) -> str:
    return icc.called or ("PSUs" if icc.by_psu else f"groups of persons with the same {in_words(icc.cluster)}")


def view(edition: Edition) -> dict[str, Any] | None:
    notes, rows, lines = Footnotes(), [], []
    for row in edition.bundle.table("icc").fillna({"cell": "", "category": ""}).itertuples():
        icc = edition.release.icc[row.name]
        item = edition.formats.get(icc.of)
        subject = item.label if item else icc.of[:1].upper() + icc.of[1:]
        heading = f"{subject} within {clusters_in_words(icc)}"
        label = ": ".join(filter(None, [row.cell, row.category or ("" if item else "Overall")])) or "Whole population"
        rows.append({**row._asdict(), "table": heading, "label": label, "marks": notes.mark(row.note)})
        lines.append(Row(heading, label, [Mark("main", row.rho, row.ci_low, row.ci_high)]))
    if not rows:
        return None
    largest = max((row for row in rows if row["deff"] > 1), key=lambda row: row["deff"], default=None)
    chart = row_chart(lines, "Intracluster correlation, ρ", 0)
    return {"rows": rows, "footnotes": notes.listed(), "chart": chart, "largest": largest}
