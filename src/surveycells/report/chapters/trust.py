"""The first page."""

from typing import Any

from surveycells.printing.findings import cell_names, findings
from surveycells.printing.published import Published
from surveycells.publishing.withholding import HIDDEN
from surveycells.results.frames import FEW_CARRY


def view(published: Published) -> dict[str, Any]:
    diagnostics, estimates = published.diagnostics, published.estimates
    flags = estimates["flag"]
    return {
        "findings": findings(diagnostics, published.unpublished, published.release.findings),
        "median_df": diagnostics["effective_df"].quantile(interpolation="lower"),
        "doubts": published.bundle.doubts(),
        "empty": cell_names(diagnostics)[diagnostics["n"] == 0].tolist(),
        "unpublished": len(published.unpublished),
        "estimates": int((estimates["estimate"].notna() | (flags == "suppressed")).sum()),
        "flagged": int((flags == "*").sum()),
        "suppressed": int((flags == "suppressed").sum()),
        "carried_by_few": int(estimates["note"].str.contains(FEW_CARRY, regex=False).sum()),
        "hidden": int((flags == HIDDEN).sum()),
        "unmarked": int(((flags == "") & estimates["estimate"].notna()).sum()),
    }
