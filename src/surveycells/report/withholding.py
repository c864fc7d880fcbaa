"""What must appear in nothing under reports/: the estimates of unpublished cells, and suppressed shares."""

import numpy as np
import pandas as pd

from surveycells.release.cells import unpublished_cells
from surveycells.release.model import Release

_REVEALING = ["estimate", "se", "se_adjusted", "covariance", "deff", "ci_low", "ci_high", "p_value"]
SUPPRESSED = "Suppressed: it does not meet NCHS's presentation standard for proportions."


class Withholding:
    def __init__(self, release: Release, estimates: pd.DataFrame) -> None:
        self._cells = unpublished_cells(release)
        self._categories = {
            (name, level) for name, icc in release.icc.items() for level in release.unpublished.get(icc.of, [])
        }
        suppressed = estimates.loc[estimates["flag"] == "suppressed", ["table", "cell", "item"]]
        self._suppressed = set(suppressed.itertuples(index=False, name=None))

    def apply(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """To the result table called `name`, of this revision or an earlier one."""
        if name == "icc":
            return self.without_unpublished(table[~_among(table, ["name", "category"], self._categories)])
        if name not in ("estimates", "differences", "trends"):
            return table
        table = self.without_unpublished(table)
        hidden = (table["flag"] == "suppressed").to_numpy() | _among(table, ["table", "cell", "item"], self._suppressed)
        if name == "differences":
            hidden |= _among(table, ["other_table", "other_cell", "item"], self._suppressed)
        blanked = {column: table[column].mask(hidden) for column in _REVEALING if column in table}
        return table.assign(**blanked, note=table["note"].mask(hidden, SUPPRESSED))

    def without_unpublished(self, table: pd.DataFrame) -> pd.DataFrame:
        hidden = _among(table, ["table", "cell"], self._cells)
        if "other_cell" in table:
            hidden |= _among(table, ["other_table", "other_cell"], self._cells)
        return table[~hidden].reset_index(drop=True)

    def of_reference(self, printed: pd.DataFrame) -> pd.DataFrame:
        """Printed estimates may equal ours, so they are withheld alike. Printed diagnostics are not."""
        if "item" not in printed:
            return printed
        return self.without_unpublished(printed[~_among(printed, ["table", "cell", "item"], self._suppressed)])


def _among(table: pd.DataFrame, columns: list[str], keys: set[tuple[str, ...]] | set[tuple[str, str]]) -> np.ndarray:
    return np.array(
        [key in keys for key in zip(*(table[column].tolist() for column in columns), strict=True)], dtype=bool
    )
