"""Has R survey recompute the result tables from the ingested design and the persons' values, and compares."""

import inspect
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from surveycells.analyses.base import Analysis
from surveycells.errors import InputError
from surveycells.estimation.items import Item
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.codebook import Ingested, Persons
from surveycells.keys.codes import spelled
from surveycells.keys.conditions import Condition, only_on
from surveycells.keys.design import Design, PooledDesign
from surveycells.keys.survey import Survey
from surveycells.places import WORKFLOW
from surveycells.pools.keys import Pool
from surveycells.publishing.tables import R_CHECK
from surveycells.r.syntax import Translator, logical, named_list, number, string, vector
from surveycells.r_survey.ingested import hand_over_design
from surveycells.results.frames import result_frame

TOLERANCE = 1e-8
_ROUNDING = 1e-13  # of the estimate, or of 1: what R's arithmetic leaves where the answer is zero
_KOTTS = ("rel_bias", "effective_df")
_OF_CELLS = ("estimates", "cell_diagnostics")
_INSTALL = "Install it with `apt-get install r-cran-survey`, or with `install.packages('survey')` in R."


def crosscheck(
    script: Path,
    tabulation: Tabulation,
    surveys: Mapping[str, Survey],
    pool: Pool | None,
    level: float,
    analyses: Mapping[Analysis[Any], Any],
    persons: Persons,
    extracts: Mapping[str, Ingested],
    tables: Mapping[str, pd.DataFrame],
) -> pd.DataFrame:
    """Raises InputError if any figure differs. `analyses` are those with a check in R, each with its keys."""
    if not shutil.which("Rscript"):
        raise InputError(f"The cross-check needs R with its survey package, and Rscript is not on the PATH. {_INSTALL}")
    with TemporaryDirectory(prefix="surveycells-") as scratch:
        folder = Path(scratch)
        write_job(folder, tabulation, surveys, pool, level, analyses, persons, extracts)
        _run_r(script, folder)
        return compared(folder, tabulation, analyses, tables)


def write_job(
    folder: Path,
    tabulation: Tabulation,
    surveys: Mapping[str, Survey],
    pool: Pool | None,
    level: float,
    analyses: Mapping[Analysis[Any], Any],
    persons: Persons,
    extracts: Mapping[str, Ingested],
) -> None:
    """All that workflow/r/crosscheck.R reads from its folder."""
    r = Translator(persons)
    job = [hand_over_design(folder, surveys, pool, extracts, r), _job(tabulation, level, r)]
    job += [analysis.r_settings(keys, tabulation) for analysis, keys in analyses.items()]
    checks = [Path(inspect.getfile(type(analysis))).with_name("check.R") for analysis in analyses]
    job.append(f"analysis_checks <- {vector(string(str(path)) for path in checks)}\n")
    (folder / "job.R").write_text("\n".join(job))


def compared(
    folder: Path, tabulation: Tabulation, analyses: Iterable[Analysis[Any]], tables: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """Holds our tables against those that R left in the folder. Raises InputError if any figure differs."""
    ours = {name: tables[name] for name in _OF_CELLS}
    for analysis in analyses:
        ours[analysis.tables[0].name] = analysis.rows_for_r(tables[analysis.tables[0].name])
    theirs = {name: pd.read_csv(folder / f"{name}.csv", dtype=str).astype(np.float64) for name in ours}
    versions = dict(zip(("r_version", "survey_version"), (folder / "versions").read_text().split(), strict=True))

    largest = ours["estimates"]["estimate"].abs().groupby(ours["estimates"]["item"]).max()
    rows, faults = [], []
    beyond_r = [name for name, item in tabulation.items.items() if not item.statistic.is_checked_in_r]
    for table, recomputed in theirs.items():
        for column in recomputed:
            # survey has nothing from which to make the bias and df of a standardized estimate.
            checked = ~ours[table]["table"].isin(tabulation.standardize if column in _KOTTS else []).to_numpy()
            if column in ("estimate", "se") and "item" in ours[table]:
                checked &= ~ours[table]["item"].isin(beyond_r).to_numpy()
            if not checked.any():
                continue
            mine = ours[table][checked]
            a = mine[column].to_numpy(dtype=np.float64, na_value=np.nan)
            b = recomputed[column].to_numpy()[checked]
            scale = np.abs(mine["estimate"].fillna(0).to_numpy()) if column == "se" else float(column != "estimate")
            if table not in _OF_CELLS and "item" in mine:  # a contrast is rounded as the estimates behind it are
                scale = np.maximum(scale, mine["item"].map(largest).fillna(0).to_numpy(dtype=np.float64))
            difference = relative_differences(a, b, _ROUNDING * scale)
            if table not in _OF_CELLS:
                difference[np.isnan(a)] = 0  # we give no SE where one of the estimates has none
            worst = int(difference.argmax())
            if difference[worst] > TOLERANCE:
                row = ", ".join(mine.iloc[worst].filter(["name", "table", "cell", "item"]).dropna())
                faults.append(
                    f"{table}, {column}: {(difference > TOLERANCE).sum():,} values differ from R survey's by more than "
                    f"{TOLERANCE:g}; the worst is {row}: {a[worst]:.15g} against {b[worst]:.15g}. Do not publish them."
                )
            figures = {"compared": int((~np.isnan(a)).sum()), "largest_difference": difference[worst]}
            rows.append({"figure": f"{table}.{column}", **figures, **versions})
    if faults:
        raise InputError(*faults)
    return result_frame(R_CHECK, rows)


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
        "combination": f"function(values, sides, factors, part) {statistic.r_combination()}",
        "standardizable": logical(statistic.can_be_standardized),
        "scaled": logical(statistic.grows_with_weights),
    }
    return named_list(entries)


def _allowed(tabulation: Tabulation, design: Design, r: Translator) -> str:
    """The conditions of the population and of the levels, as far as they are on this design's stratifiers."""

    def on_stratifiers(condition: Condition) -> str:
        return r.condition(only_on(condition, lambda name: spelled(name, design.stratifiers)))

    levels = {
        name: named_list({level: on_stratifiers(condition) for level, condition in tabulation.levels(name).items()})
        for name in tabulation.dimensions
    }
    return named_list({"population": on_stratifiers(tabulation.population), "levels": named_list(levels)})


def _job(tabulation: Tabulation, level: float, r: Translator) -> str:
    """What workflow/r/crosscheck.R needs besides survey.R."""
    items = [_item(name, item, r) for name, item in tabulation.items.items()]
    positions = {name: position for position, name in enumerate(tabulation.items, 1)}

    design = tabulation.design
    designs = [design, *(design.own.values() if isinstance(design, PooledDesign) else [])]
    return "\n".join(
        [
            "items <- list(\n{}\n)".format(",\n".join(items)),
            "chosen <- list(\n{}\n)".format(
                ",\n".join(
                    vector(str(positions[item]) for item in tabulation.items_of(table)) for table in tabulation.tables
                )
            ),
            f"allowed <- with(persons, list({', '.join(_allowed(tabulation, each, r) for each in designs)}))",
            f"level <- {number(level)}\n",
        ]
    )


def _run_r(script: Path, folder: Path) -> None:
    code = WORKFLOW / "r"
    files = [code / "crosscheck.R", script, folder, code / "design.R"]
    done = subprocess.run(["Rscript", *map(str, files)], capture_output=True, text=True, errors="replace")
    if done.returncode:
        advice = _INSTALL if "no package called" in done.stderr else "Run the release's survey.R in R to see why."
        raise InputError(f"R stopped: {' '.join(done.stderr.split())[-400:]} {advice}")
