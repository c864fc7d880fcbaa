"""The ICC appendix."""

from typing import Any

from surveycells.analyses.icc.keys import Icc, Keys
from surveycells.analyses.icc.tables import ICC, ICC_COVERAGE
from surveycells.printing.charts import ChartRow, Mark, row_chart
from surveycells.printing.footnotes import Footnotes
from surveycells.printing.numbers import in_words
from surveycells.printing.published import Published


def clusters_in_words(icc: Icc) -> str:
    return icc.called or ("PSUs" if icc.by_psu else f"groups of persons with the same {in_words(icc.cluster)}")


def view(keys: Keys, published: Published) -> dict[str, Any] | None:
    notes, rows, lines = Footnotes(), [], []
    for row in published.table(ICC).fillna({"cell": "", "category": ""}).itertuples():
        icc = keys[row.name]
        item = published.formats.get(icc.of)
        subject = item.label if item else icc.of[:1].upper() + icc.of[1:]
        heading = f"{subject} within {clusters_in_words(icc)}"
        label = ": ".join(filter(None, [row.cell, row.category or ("" if item else "Overall")])) or "Whole population"
        rows.append({**row._asdict(), "table": heading, "label": label, "marks": notes.mark(row.note)})
        lines.append(ChartRow(heading, label, [Mark("main", row.rho, row.ci_low, row.ci_high)]))
    if not rows:
        return None
    largest = max((row for row in rows if row["deff"] > 1), key=lambda row: row["deff"], default=None)
    chart = row_chart(lines, "Intracluster correlation, ρ", 0)
    return {
        "rows": rows,
        "footnotes": notes.listed(),
        "chart": chart,
        "largest": largest,
        "simulated": published.table(ICC_COVERAGE).to_dict("records"),
    }
