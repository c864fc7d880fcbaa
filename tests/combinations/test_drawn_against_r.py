"""Drawn releases against R survey: every n, estimate, SE, bias and df, by the product's own cross-check.

DRAWS sets how many the slow test takes, and FIRST_DRAW its first seed.
"""

import os

import pandas as pd
import pytest
from advice import pooled, single
from drawn_releases import draw
from needs import r_packages, run_r

from surveycells import InputError
from surveycells.places import WORKFLOW
from surveycells.r.rds import write_rds
from surveycells.r.syntax import string, vector
from surveycells.r_survey.crosscheck import compared, write_job
from surveycells.r_survey.script import survey_script
from surveycells.release.surveys import surveys_of

QUICK = 2
ONCE_FAILED = [
    416,  # a sampling fraction of 1 in every stratum, which stopped survey.R
    599,  # an SE of zero, which svycontrast gave as 2e-7
    944,  # a difference of zero with an SE of 2e-18, against R's 0
]
FIRST = int(os.environ.get("FIRST_DRAW", QUICK))
SEEDS = range(FIRST, FIRST + int(os.environ.get("DRAWS", 48)))
IN_ONE_PROCESS = 50

# crosscheck.R works in the global environment, which is emptied for each draw.
EACH_IN_TURN = """
local({{
  suppressPackageStartupMessages(library(survey))
  invisible(compiler::enableJIT(0))
  for (folder in {folders}) {{
    rm(list = ls(globalenv()), envir = globalenv())
    options(na.action = "na.omit")
    assign("commandArgs", function(...) c(file.path(folder, "data/survey.R"), folder, {design}), globalenv())
    tryCatch(suppressWarnings(source({check})), error = function(e) cat(basename(folder), conditionMessage(e), "\\n"))
  }}
}})
"""


def estimated(folder, seed):
    drawn = draw(seed)
    if not drawn.pool:
        return single(folder, drawn.persons["a"], {"foods": drawn.foods["a"]}, design=drawn.designs["a"], **drawn.keys)
    own = {name: {"design": design, "others": {"foods": drawn.foods[name]}} for name, design in drawn.designs.items()}
    return pooled(folder, drawn.persons, own, drawn.pool, **drawn.keys)


def checked_in_r(release):
    return {analysis: keys for analysis, keys in release.analyses() if analysis.checked_in_r}


def hand_over(folder, run):
    release, persons = run.release, run.sample.persons
    write_rds(folder / "data/persons.rds", persons.names, persons.length, persons.__getitem__, compress=False)
    (folder / "data/survey.R").write_text(survey_script("drawn", release, release.pool, persons))
    level, analyses = release.intervals.level, checked_in_r(release)
    write_job(folder, release, surveys_of(release), release.pool, level, analyses, persons, run.extracts)


def hold_against_r(parent, seeds):
    r_packages("survey")
    runs = {parent / f"seed-{seed}": estimated(parent / f"seed-{seed}", seed) for seed in seeds}
    for folder, run in runs.items():
        hand_over(folder, run)
    design, check = (string(str(WORKFLOW / "r" / name)) for name in ("design.R", "crosscheck.R"))
    folders = vector(string(str(folder)) for folder in runs)
    faults = run_r(EACH_IN_TURN.format(folders=folders, design=design, check=check), parent).splitlines()
    errors = 0
    for folder, run in runs.items():
        try:
            counts = compared(folder, run.release, checked_in_r(run.release), run.tables).set_index("figure").compared
            errors += counts["estimates.se"]
        except (InputError, FileNotFoundError) as error:
            faults.append(f"{folder.name} {error}")
    assert not faults, "\n".join(faults)
    assert errors >= len(seeds), "too few of the draws have an SE"


@pytest.mark.slow
def test_a_handful_of_draws(tmp_path):
    hold_against_r(tmp_path, [*range(QUICK), *ONCE_FAILED])


@pytest.mark.slow
@pytest.mark.parametrize("start", range(0, len(SEEDS), IN_ONE_PROCESS))
def test_many_draws(tmp_path, start):
    hold_against_r(tmp_path, SEEDS[start : start + IN_ONE_PROCESS])


@pytest.mark.slow
def test_shares_across_groups_under_replication(tmp_path):
    """svychisq once stopped at the check's own rule for undefined replicates."""
    drawn = {seed: draw(seed) for seed in range(60)}
    seeds = [seed for seed, each in drawn.items() if "ages" in each.keys["items"] and "replicates" in each.designs["a"]]
    hold_against_r(tmp_path, seeds[:4])
    assert any(pd.read_csv(path).statistic.notna().any() for path in tmp_path.glob("*/tests.csv"))
