"""Has R survey recompute the result tables from the ingested design and the persons' values, and compares."""

import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import surveycells
from surveycells.columnar import Columns, spelled
from surveycells.errors import InputError
from surveycells.estimation.items import Item
from surveycells.estimation.tabulation import cells_of, find_cell
from surveycells.keys.conditions import Condition, only_on
from surveycells.r.syntax import Translator, logical, named_list, number, string, vector
from surveycells.r_survey.ingested import hand_over_design
from surveycells.release.model import Release
from surveycells.results.frames import result_table

TOLERANCE = 1e-8
_ROUNDING = 1e-13  # of the estimate, or of 1: what R's arithmetic leaves where the answer is zero
_KOTTS = ("rel_bias", "effective_df")
_INSTALL = "Install it with `apt-get install r-cran-survey`, or with `install.packages('survey')` in R."


def crosscheck(
    script: Path, release: Release, persons: Columns, extracts: Mapping[str, Columns], ours: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """Raises InputError if any figure differs. Differences between releases are sums of figures checked elsewhere."""
    ours = {**ours, "differences": ours["differences"][ours["differences"].other_release.isna()]}
    theirs, versions = _run_r(script, release, extracts, Translator(persons))
    rows, faults = [], []
    for table, recomputed in theirs.items():
        for column in recomputed:
            # survey has nothing from which to make the bias and df of a standardized estimate.
            unchecked = ours[table]["table"].isin(release.standardize if column in _KOTTS else []).to_numpy()
            if not len(mine := ours[table][~unchecked]):
                continue
            scale = np.abs(mine["estimate"].fillna(0).to_numpy()) if column == "se" else float(column != "estimate")
            a, b = (
                frame[column].to_numpy(dtype=np.float64, na_value=np.nan) for frame in (mine, recomputed[~unchecked])
            )
            difference = relative_differences(a, b, _ROUNDING * scale)
            if table in ("differences", "trends"):
                difference[np.isnan(a)] = 0  # we give no SE where one of the estimates has none
            worst = int(difference.argmax())
            if difference[worst] > TOLERANCE:
                row = ", ".join(mine.iloc[worst].filter(["name", "table", "cell", "item"]))
                faults.append(
                    f"{table}, {column}: {(difference > TOLERANCE).sum():,} values differ from R survey's by more than "
                    f"{TOLERANCE:g}; the worst is {row}: {a[worst]:.15g} against {b[worst]:.15g}. Do not publish them."
                )
            figures = {"compared": int((~np.isnan(a)).sum()), "largest_difference": difference[worst]}
            rows.append({"figure": f"{table}.{column}", **figures, **versions})
    if faults:
        raise InputError(*faults)
    return result_table("r_check", rows)


def relative_differences(ours: np.ndarray, theirs: np.ndarray, rounding: np.ndarray | float) -> np.ndarray:
    """Where we give no value, R must give none or zero; where R gives none, so must we."""
    theirs = np.where(np.isfinite(theirs), theirs, np.nan)
    gap = np.abs(np.nan_to_num(ours) - np.nan_to_num(theirs))
    size = np.maximum(np.abs(np.nan_to_num(theirs)), np.maximum(rounding / TOLERANCE, np.finfo(float).tiny))
    with np.errstate(over="ignore"):
        return np.where(np.isnan(theirs) & ~np.isnan(ours), np.inf, gap / size)


def _item(name: str, item: Item, r: Translator) -> str:
    statistic = item.statistic
    entries = {
        "values": f"cbind({', '.join(statistic.r_values(r, name))})",
        "among": f"holds(with(persons, {r.condition(item.among or {})}))",
        "scale": number(statistic.multiplier()),
        "batch": string(statistic.r_estimate() if statistic.r_together else ""),
        "estimate": f"function(values, part) {statistic.r_estimate()}",
        "denominator": f"function(values) {statistic.r_denominator}",
        "combination": f"function(values, sides, factors, part) {statistic.r_combination}",
        "standardizable": logical(statistic.can_be_standardized),
        "scaled": logical(statistic.grows_with_weights),
    }
    return named_list(entries)


def _job(release: Release, r: Translator) -> str:
    """What workflow/r/crosscheck.R needs besides survey.R."""
    items, cells = [_item(name, item, r) for name, item in release.items.items()], cells_of(release)
    positions = {name: position for position, name in enumerate(release.items, 1)}
    differences = [
        vector(map(str, [*(find_cell(release, cells, cell, each.items) + 1 for cell in each.cells), positions[item]]))
        for each in release.differences.values()
        for item in each.items
        if each.cells
    ]
    trends = [
        f"c({at + 1}, {positions[item]})"
        for trend in release.trends.values()
        for item in trend.items
        for table in trend.tables
        for at, cell in enumerate(cells)
        if cell.table == table
    ]

    def on_stratifiers(condition: Condition) -> str:
        return r.condition(only_on(condition, lambda name: spelled(name, release.design.stratifiers)))

    allowed = {
        name: named_list({level: on_stratifiers(condition) for level, condition in release.levels(name).items()})
        for name in release.dimensions
    }
    replicates = release.design.replicates
    return "\n".join(
        [
            "items <- list(\n{}\n)".format(",\n".join(items)),
            "differences <- list(\n{}\n)".format(",\n".join(differences)),
            "trends <- list(\n{}\n)".format(",\n".join(trends)),
            "chosen <- list(\n{}\n)".format(
                ",\n".join(vector(str(positions[item]) for item in release.items_of(table)) for table in release.tables)
            ),
            f"allowed <- with(persons, {named_list(allowed)})",
            f"allowed_by_population <- with(persons, {on_stratifiers(release.population)})",
            f"stated_df <- {vector([str(replicates.df)] if replicates and replicates.df else [])}",
            f"level <- {number(release.intervals.level)}\n",
        ]
    )


def _run_r(
    script: Path, release: Release, extracts: Mapping[str, Columns], r: Translator
) -> tuple[dict[str, pd.DataFrame], dict[str, str]]:
    if not shutil.which("Rscript"):
        raise InputError(f"The cross-check needs R with its survey package, and Rscript is not on the PATH. {_INSTALL}")
    with TemporaryDirectory(prefix="surveycells-") as scratch:
        folder = Path(scratch)
        (folder / "job.R").write_text(f"{hand_over_design(folder, release, extracts, r)}\n{_job(release, r)}")
        code = Path(surveycells.SNAKEFILE).parent / "r"
        files = [code / "crosscheck.R", script, folder, code / "design.R"]
        done = subprocess.run(["Rscript", *map(str, files)], capture_output=True, text=True, errors="replace")
        if done.returncode:
            advice = _INSTALL if "no package called" in done.stderr else "Run the release's survey.R in R to see why."
            raise InputError(f"R stopped: {' '.join(done.stderr.split())[-400:]} {advice}")
        tables = {
            name: pd.read_csv(folder / f"{name}.csv", dtype=str).astype(np.float64)
            for name in ("estimates", "cell_diagnostics", "differences", "trends")
        }
        return tables, dict(
            zip(("r_version", "survey_version"), (folder / "versions").read_text().split(), strict=True)
        )
