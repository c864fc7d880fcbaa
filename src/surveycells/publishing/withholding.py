"""What must appear in nothing under reports/: the estimates of unpublished cells, and suppressed and hidden ones."""

import itertools
from collections.abc import Container

import numpy as np
import pandas as pd

from surveycells.estimation.tabulation import Cell, cells_of, unpublished_cells
from surveycells.printing.numbers import persons
from surveycells.publishing.printed_tables import least_sizes
from surveycells.release.model import Release

_REVEALING = ["estimate", "se", "se_adjusted", "covariance", "deff", "ci_low", "ci_high", "p_value"]
_KEY = ["table", "cell", "item"]
HIDDEN = "hidden"  # the flag of an estimate with too few persons for a printed table's `least_n`
WITHHELD = ("suppressed", HIDDEN)
SUPPRESSED = "Suppressed: it does not meet NCHS's presentation standard for proportions."
TOO_FEW = "Not published: too few persons are in the sample."


class Withholding:
    def __init__(self, release: Release, estimates: pd.DataFrame) -> None:
        self._release, self._cells = release, unpublished_cells(release)
        self._least = _least_by_cell(release)
        self._suppressed = set(_keys(estimates[estimates["flag"] == "suppressed"], _KEY))
        self._hidden = set(_keys(estimates[self._too_few(estimates)], _KEY))

    def apply(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """To the result table called `name`, of this revision or an earlier one."""
        if name == "icc":
            release = self._release
            categories = {
                (key, level) for key, icc in release.icc.items() for level in release.unpublished.get(icc.of, [])
            }
            return self.without_unpublished(table[~_among(table, ["name", "category"], categories)])
        if name == "usual_intake":
            return self.without_unpublished(table)
        if name in ("usual_models", "usual_curves"):
            table = table[~_among(table, ["name", "model"], _unpublished_models(self._release))].reset_index(drop=True)
            if "day_one_mean" in table:  # it may be the hidden estimate of an item
                table["day_one_mean"] = table["day_one_mean"].mask(table["n"] < max(self._least.values(), default=0))
            return table
        if name == "own_coverage":  # its counts describe the values
            return self.without_unpublished(table[~_among(table, _KEY, self._hidden)])
        if name not in ("estimates", "differences", "trends"):
            return table
        table = self.without_unpublished(table)
        suppressed = (table["flag"] == "suppressed").to_numpy() | _either_side(table, self._suppressed)
        hidden = (table["flag"] == HIDDEN).to_numpy() | _either_side(table, self._hidden) | self._too_few(table)
        if name == "trends":  # the change would give away a release's own estimate
            hidden |= table["release"].isna().to_numpy() & _among(table, _KEY, set(_keys(table[hidden], _KEY)))
        blanked = {column: table[column].mask(suppressed | hidden) for column in _REVEALING if column in table}
        notes = table["note"].mask(suppressed, SUPPRESSED)
        if hidden.any():
            sizes = [self._least.get(key) for key in _keys(table[hidden], _KEY)]
            notes[hidden] = [
                f"Not published: fewer than {persons(size)}." if size and name == "estimates" else TOO_FEW
                for size in sizes
            ]
        return table.assign(**blanked, flag=table["flag"].mask(hidden, HIDDEN), note=notes)

    def _too_few(self, table: pd.DataFrame) -> np.ndarray:
        if not self._least or "n" not in table:
            return np.zeros(len(table), dtype=bool)
        sizes = table["n"].to_numpy(dtype=float, na_value=0)
        return (sizes > 0) & (sizes < [self._least.get(key, 0) for key in _keys(table, _KEY)])

    def without_unpublished(self, table: pd.DataFrame) -> pd.DataFrame:
        hidden = _among(table, ["table", "cell"], self._cells)
        if "other_cell" in table:
            hidden |= _among(table, ["other_table", "other_cell"], self._cells)
        return table[~hidden].reset_index(drop=True)

    def of_reference(self, printed: pd.DataFrame) -> pd.DataFrame:
        """Printed estimates may equal ours, so they are withheld alike. Printed diagnostics are not."""
        if "item" not in printed:
            return printed
        return self.without_unpublished(printed[~_among(printed, _KEY, self._suppressed | self._hidden)])


def _unpublished_models(release: Release) -> set[tuple[str, ...]]:
    return {
        (name, " ".join(levels))
        for name, usual in release.usual_intake.items()
        for levels in itertools.product(*map(release.levels, usual.fit_by))
        if any(level in release.unpublished.get(each, []) for each, level in zip(usual.fit_by, levels, strict=True))
    }


def _least_by_cell(release: Release) -> dict[tuple[str, ...], float]:
    """A cell of another table that is defined in the same way has the same figures, and so the same rule."""

    def definition(cell: Cell) -> tuple[frozenset[str], str]:
        conditions = (release.levels(dimension)[level] for dimension, level in cell.levels)
        tests = (test for each in conditions for test in (each.items() if isinstance(each, dict) else [each]))
        return frozenset(map(repr, tests)), repr(release.standardize.get(cell.table))

    if not (by_table := least_sizes(release)):
        return {}
    alike: dict[object, list[Cell]] = {}
    for cell in cells_of(release):
        alike.setdefault(definition(cell), []).append(cell)
    least: dict[tuple[str, ...], float] = {}
    for twins in alike.values():
        tables = {cell.table for cell in twins}
        for (table, item), size in by_table.items():
            for key in [(*cell.key, item) for cell in twins] if table in tables else ():
                least[key] = max(size, least.get(key, 0))
    return least


def _keys(table: pd.DataFrame, columns: list[str]) -> list[tuple[str, ...]]:
    return list(zip(*(table[column].tolist() for column in columns), strict=True))


def _among(table: pd.DataFrame, columns: list[str], keys: Container[tuple[str, ...]]) -> np.ndarray:
    return np.array([key in keys for key in _keys(table, columns)], dtype=bool)


def _either_side(table: pd.DataFrame, keys: Container[tuple[str, ...]]) -> np.ndarray:
    own = _among(table, _KEY, keys)
    return own | _among(table, ["other_table", "other_cell", "item"], keys) if "other_cell" in table else own
