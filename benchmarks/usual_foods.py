"""The two-part model on synthetic foods: its time beside lme4's, its bias, and the coverage of its intervals."""

import time
import warnings
from pathlib import Path

import numpy as np

import surveycells
from benchmarks.measuring import heading, measure, row, verdict
from tests.drawn_foods import KEYS, USUAL, Food

PERSONS, SAMPLES = 7_000, 120
STRATA, REPLICATES, TIMED_IN_R = 30, 32, 2
PERCENTILES = [10, 25, 50, 75, 90]
RELEASE = KEYS | {"tables": {"All": "all"}, "usual_intake": {"food": USUAL | {"percentiles": PERCENTILES}}}
FOODS = {"like fruit": Food(), "like alcohol": Food(logit=-2.2, chance_sd=2.3, correlation=0.7, amount_sd=1.0)}
LME4 = f"""
suppressMessages(library(lme4))
days <- reshape(read.csv("persons.csv"), direction = "long", varying = c("day1", "end1", "day2", "end2"), sep = "")
fit <- function(r) {{
  days$own <- days$w / mean(days$w) * ifelse((days$stratum * r + days$psu) %% 2, 1.7, 0.3)
  glmer(day > 0 ~ old + factor(time) + end + (1 | id), days, binomial, weights = own, nAGQ = 15)
  lmer((day^0.3 - 1) / 0.3 ~ old + factor(time) + end + (1 | id), days, subset = day > 0, weights = own, REML = FALSE)
}}
cat(sum(system.time(suppressWarnings(lapply(1:{TIMED_IN_R}, fit)))[1:2]))
"""


def run(scratch: Path) -> None:
    _speed(scratch)
    print()
    _accuracy()


def _speed(scratch: Path) -> None:
    persons = Food().persons(PERSONS, strata=STRATA)
    persons.to_csv(scratch / "persons.csv", index=False)
    (scratch / "lme4.R").write_text(LME4)
    surveycells.analyse(Food().persons(500), RELEASE)  # loads the modules, as R's clock starts after `library`
    start = time.process_time()
    surveycells.analyse(persons, RELEASE)
    ours = time.process_time() - start
    theirs = float(measure("Rscript", "lme4.R", cwd=scratch).output) * REPLICATES / TIMED_IN_R

    heading("run", "seconds of processor")
    row(f"`analyse`, correlated, with λ found anew in {REPLICATES} replicates, and every figure", f"{ours:.2f}")
    row(f"`glmer` at 15 nodes and `lmer` at a fixed λ: {TIMED_IN_R} replicates, scaled up", f"{theirs:.1f}")
    print()
    verdict("our time over lme4's", ours / theirs, at_most=0.1)


def _accuracy() -> None:
    """Seven strata, and so eight replicates, keep it short."""
    biases, coverages = [], []
    heading("food", "percentile", "bias, %", "its SE", "coverage, %")
    for name, food in FOODS.items():
        truth = np.percentile(food.usual_intakes(2_000_000), PERCENTILES)
        with warnings.catch_warnings(action="ignore", category=surveycells.InputWarning):
            samples = (food.persons(PERSONS, seed, strata=7) for seed in range(SAMPLES))
            tables = [surveycells.analyse(persons, RELEASE).usual_intake[1:] for persons in samples]
        errors = 100 * (np.array([table.estimate for table in tables]) / truth - 1)
        covered = 100 * np.mean([(table.ci_low <= truth) & (truth <= table.ci_high) for table in tables], axis=0)
        for percentile, own, coverage in zip(PERCENTILES, errors.T, covered, strict=True):
            row(name, percentile, f"{own.mean():.1f}", f"{own.std(ddof=1) / SAMPLES**0.5:.1f}", f"{coverage:.0f}")
        biases += [*np.abs(errors.mean(axis=0))]
        coverages += [*covered]
    print()
    verdict("the greatest bias in percent", max(biases), at_most=3)
    verdict("the least coverage in percent", min(coverages), at_least=90)
