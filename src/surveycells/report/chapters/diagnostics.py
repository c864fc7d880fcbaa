"""Kott's Table 1, and its two charts."""

from typing import Any

from surveycells.report.charts import Mark, Row, row_chart
from surveycells.report.edition import Edition
from surveycells.report.footnotes import Footnotes


def view(edition: Edition) -> dict[str, Any]:
    limits, notes = edition.release.findings, Footnotes()
    rows, df_rows, bias_rows = [], [], []
    for cell in edition.diagnostics.itertuples():
        bias = abs(cell.rel_bias)
        biased, unpublished = bias > limits.max_bias, (cell.table, cell.cell) in edition.unpublished
        marks = notes.mark("Unpublished: its estimates are withheld.") if unpublished else ""
        marks += notes.mark(cell.note) if edition.has_kott else ""
        rows.append(
            {
                **cell._asdict(),
                "table": edition.table_heading(cell.table),
                "bias": bias,
                "biased": biased,
                "marks": marks,
            }
        )
        nominal = Mark("open", cell.nominal_df, cell.effective_df, cell.nominal_df)
        effective = Mark("main" if cell.effective_df >= limits.min_df else "warning", cell.effective_df)
        df_rows.append(Row(cell.table, cell.cell, [nominal, effective]))
        bias_rows.append(Row(cell.table, cell.cell, [Mark("warning" if biased else "main", 100 * bias, 0, 100 * bias)]))
    return {
        "rows": rows,
        "footnotes": notes.listed(),
        "df_chart": edition.has_kott and row_chart(df_rows, "Degrees of freedom", limits.min_df),
        "bias_chart": edition.has_kott
        and row_chart(bias_rows, "Absolute bias of the variance, %", 100 * limits.max_bias),
    }
