"""Kott's Table 1, and its two charts."""

from typing import Any

from surveycells.printing.charts import ChartRow, Mark, row_chart
from surveycells.printing.published import Published


def view(published: Published) -> dict[str, Any]:
    max_bias, min_df = published.release.findings.max_bias, published.least_stable_df
    df_rows, bias_rows = [], []
    for cell in published.diagnostics.itertuples() if published.has_kott else ():
        bias, heading = abs(cell.rel_bias), published.table_heading(cell.table)
        nominal = Mark("open", cell.nominal_df, cell.effective_df, cell.nominal_df)
        effective = Mark("warning" if cell.effective_df < (min_df or 0) else "main", cell.effective_df)
        df_rows.append(ChartRow(heading, cell.cell, [nominal, effective]))
        bias_rows.append(
            ChartRow(heading, cell.cell, [Mark("warning" if bias > max_bias else "main", 100 * bias, 0, 100 * bias)])
        )
    return {
        "df_chart": row_chart(df_rows, "Degrees of freedom", min_df),
        "bias_chart": row_chart(bias_rows, "Absolute bias of the variance, %", 100 * max_bias),
    }
