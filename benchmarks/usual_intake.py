"""One nutrient for 5,000 synthetic persons with 32 replicates, against one `lmer` fit for each replicate."""

import time
from pathlib import Path

import numpy as np
import pandas as pd

import surveycells
from benchmarks.measuring import heading, measure, row, verdict

PERSONS, STRATA = 5_000, 30  # whose Fay replicates are 32
RELEASE = {
    "design": {"stratum": "stratum", "psu": "psu", "weight": "w"},
    "dimensions": {"age": "age"},
    "tables": {"Age": "age"},
    "items": {"day1": {}},
    "usual_intake": {
        "x": {"days": ["day1", "day2"], "weekend": ["end1", "end2"], "covariates": "age", "below": {"EAR": 120}}
    },
}
LMER = """
suppressMessages(library(lme4))
days <- reshape(read.csv("persons.csv"), direction = "long", varying = c("day1", "end1", "day2", "end2"), sep = "")
fit <- function(r) {
  days$own <- days$w * ifelse((days$stratum * r + days$psu) %% 2, 1.7, 0.3)
  lmer((day^0.3 - 1) / 0.3 ~ factor(age) + factor(time) + end + (1 | id), days, weights = own, REML = FALSE)
}
cat(system.time(lapply(1:32, fit))[["elapsed"]])
"""


def run(scratch: Path) -> None:
    random, ids = np.random.default_rng(1), np.arange(PERSONS)
    persons = pd.DataFrame({"stratum": ids % STRATA, "psu": ids // STRATA % 2, "w": random.uniform(1, 4, PERSONS)})
    persons["age"], level = random.integers(0, 4, PERSONS), random.normal(12, 1.1, PERSONS)
    for day in (1, 2):
        persons[f"end{day}"] = end = 1 * (random.random(PERSONS) < 3 / 7)
        persons[f"day{day}"] = (1 + 0.3 * random.normal(level + 0.5 * end, 1.3)) ** (1 / 0.3)
    persons.to_csv(scratch / "persons.csv", index=False)
    (scratch / "lmer.R").write_text(LMER)
    ours, theirs = min(_seconds(persons) for _ in range(3)), float(measure("Rscript", "lmer.R", cwd=scratch).output)

    heading("run", "seconds")
    row("`analyse`, with λ found anew in each replicate, and every figure", f"{ours:.2f}")
    row("32 fits by `lmer`, at a fixed λ", f"{theirs:.2f}")
    print()
    verdict("our time over lme4's", ours / theirs, at_most=1)


def _seconds(persons: pd.DataFrame) -> float:
    start = time.perf_counter()
    surveycells.analyse(persons, RELEASE)
    return time.perf_counter() - start
