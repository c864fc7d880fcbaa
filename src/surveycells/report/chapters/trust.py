"""The first page."""

from typing import Any

from surveycells.estimation.notes import FEW_CARRY
from surveycells.estimation.tables import HIDDEN
from surveycells.printing.findings import cell_names, findings
from surveycells.printing.published import Published
from surveycells.results.notes import has_note


def view(published: Published) -> dict[str, Any]:
    diagnostics, estimates = published.diagnostics, published.estimates
    flags = estimates["flag"]
    return {
        "findings": findings(diagnostics, published.unpublished, published.release.findings, published.table_heading),
        "by_kott": bool(estimates["interval"].isin(["kott", "log", "skew"]).any()),
        "has_usda_rule": any(
            not item.kind.in_percent or published.release.reliability.percentages == "usda"
            for item in published.formats.values()
        ),
        "median_df": diagnostics["effective_df"].quantile(interpolation="lower"),
        "doubts": published.bundle.table("doubts").to_dict("records"),
        "empty": cell_names(diagnostics, published.table_heading)[diagnostics["n"] == 0].tolist(),
        "unpublished": len(published.unpublished),
        "estimates": int((estimates["estimate"].notna() | (flags == "suppressed")).sum()),
        "flagged": int((flags == "*").sum()),
        "suppressed": int((flags == "suppressed").sum()),
        "carried_by_few": sum(
            count for codes, count in estimates["note_codes"].value_counts().items() if has_note(codes, FEW_CARRY)
        ),
        "hidden": int((flags == HIDDEN).sum()),
        "unmarked": int(((flags == "") & estimates["estimate"].notna()).sum()),
    }
