"""The first page."""

from typing import Any

from surveycells.analysis.results import FEW_CARRY
from surveycells.report.edition import Edition
from surveycells.report.findings import cell_names, findings
from surveycells.report.withholding import HIDDEN


def view(edition: Edition) -> dict[str, Any]:
    diagnostics, estimates = edition.diagnostics, edition.estimates
    flags = estimates["flag"]
    return {
        "findings": findings(diagnostics, edition.unpublished, edition.release.findings),
        "median_df": diagnostics["effective_df"].quantile(interpolation="lower"),
        "doubts": edition.bundle.doubts(),
        "empty": cell_names(diagnostics)[diagnostics["n"] == 0].tolist(),
        "unpublished": len(edition.unpublished),
        "estimates": int((estimates["estimate"].notna() | (flags == "suppressed")).sum()),
        "flagged": int((flags == "*").sum()),
        "suppressed": int((flags == "suppressed").sum()),
        "carried_by_few": int(estimates["note"].str.contains(FEW_CARRY, regex=False).sum()),
        "hidden": int((flags == HIDDEN).sum()),
        "unmarked": int(((flags == "") & estimates["estimate"].notna()).sum()),
    }
