"""Replicates as real files have them, against R survey's own types: our figures, the check in R, and survey.R."""

import numpy as np
import pandas as pd
import pytest
import yaml
from needs import r_packages, run_r
from samples import estimate, uneven
from scipy.linalg import hadamard
from studies import Study

from surveycells.keys.design import Replicates
from surveycells.release.load import load_release
from surveycells.release.resolved import resolved_yaml

pytestmark = pytest.mark.xdist_group("replicate methods")

KEYS = {
    "dimensions": {"group": {"All": {}, "Rare": {"group": [3]}}},
    "items": {
        "y": {},
        "total": {"total": "y"},
        "ratio": {"ratio": ["y", "x"]},
        "share": {"share": {"y": {"above": 25}}},
        "median": {"quantile": "y", "at": 0.5},
    },
    "differences": {"d": {"cells": ["All", "Rare"], "items": ["y", "total"]}},
}
METHODS = {  # ours, and the arguments of svrepdesign
    "sdr": ({"method": "sdr", "columns": "S1..S16"}, "'^S', type = 'successive-difference', mse = TRUE"),
    "bootstrap": (
        {"method": "bootstrap", "columns": "B1..B40", "factors": True},
        "'^B', type = 'bootstrap', combined.weights = FALSE",
    ),
}
FIGURES = """
library(survey)
figures <- function(design) {
  known <- subset(update(design, high = as.numeric(y > 25)), !is.na(y))
  found <- lapply(list(known, subset(known, group == 3)), function(cell) list(
    svymean(~y, cell), svytotal(~y, cell), svyratio(~y, ~x, cell), svymean(~high, cell), svyquantile(~y, cell, 0.5)
  ))
  cbind(t(sapply(unlist(found, recursive = FALSE), function(x) c(coef(x), SE(x)))),
        rep(c(degf(known), degf(subset(known, group == 3))), each = 5))
}
"""


def replicated():
    """Successive-difference weights, some negative, with and without a value of y; and bootstrap factors."""
    persons, random = uneven(), np.random.default_rng(1)
    row = np.arange(len(persons)) % 15
    signs = hadamard(16)[1:]
    factors = 1 + (signs[row] - signs[(row + 1) % 15]) / 2**1.5 + random.normal(0, 0.03, (len(row), 16))
    factors[(persons.group == 3) | persons.y.isna(), 1] *= -1
    draws = random.poisson(1, (len(row), 40))
    return persons.assign(
        **{f"S{r + 1}": (persons.w * factors[:, r]).round(3) for r in range(16)},
        **{f"B{r + 1}": draws[:, r] for r in range(40)},
    )


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.slow
def test_against_surveys_own_type(tmp_path, name):
    r_packages("survey")
    replicates, arguments = METHODS[name]
    study = Study.small(tmp_path, replicated(), design={"weight": "w", "replicates": replicates}, **KEYS)
    study.build("r_check", ["r_check"])
    run_r(
        f"""{FIGURES}
        own <- svrepdesign(data = read.csv("data/persons.csv"), weights = ~w, repweights = {arguments})
        source("results/small/survey.R")
        write.csv(rbind(figures(own), figures(design)), "r.csv", row.names = FALSE)""",
        tmp_path,
    )
    ours = study.table("estimates")[["estimate", "se", "domain_df"]].to_numpy(float)
    np.testing.assert_allclose(np.vstack([ours, ours]), pd.read_csv(tmp_path / "r.csv"), 1e-8)
    assert study.table("r_check").set_index("figure").compared["estimates.se"] == 9  # the rare median has none


SIGNED = pd.DataFrame(
    {
        "id": [1, 2, 3, 4],
        "w": [2, 2, 2, 2],
        "y": [1, 5, np.nan, np.nan],
        "R1": [3, 1, -1, 1],
        "R2": [1, 3, 3, 3],
        "R3": [-1, 3, 3, 2],
        "R4": [3, -3, 3, 2],
    }
)


@pytest.mark.filterwarnings("ignore::surveycells.errors.InputWarning")
def test_a_replicate_whose_weights_cancel_is_left_out(tmp_path):
    r_packages("survey")
    design = {"weight": "w", "replicates": {"method": "sdr", "columns": "R1..R4"}}
    study = Study.small(tmp_path, SIGNED, design=design, dimensions={"group": {"All": {}}})
    study.build("r_check", ["r_check"])
    found = study.table("estimates").iloc[0]
    assert (found.n, found.estimate, found.se**2) == pytest.approx((2, 3, (2 - 3) ** 2 + (4 - 3) ** 2 + (7 - 3) ** 2))
    assert "denominator is zero are left out" in found.note


def test_jk2_applies_multipliers():
    persons = pd.DataFrame({"w": 1, "y": [1, 3, 5, 9], "R1": [2, 0, 1, 1], "R2": [1, 1, 2, 0]})
    replicates = {"method": "jk2", "columns": "R1..R2", "multipliers": 0.5, "mse": True}
    design = {"stratum": None, "psu": None, "replicates": replicates}
    assert estimate(persons, design=design, items={"t": {"total": "y"}}).se ** 2 == pytest.approx((4 + 16) / 2)


@pytest.mark.parametrize(
    ("stated", "mse", "factors"),
    [
        ({"method": "sdr"}, True, None),
        ({"Method": "sdr", "MSE": False, "factors": False}, False, False),
        ({"method": "bootstrap", "factors": True}, False, True),
    ],
)
def test_defaults_survive_the_resolved_release_file(study, stated, mse, factors):
    study.describe(design={"weight": "w", "replicates": {"columns": "R1..R4", **stated}})
    written = yaml.safe_load(resolved_yaml(load_release(study.release_file)))["design"]["replicates"]
    again = Replicates.model_validate(written)
    assert (written["mse"], again.mse, again.factors) == (mse, mse, factors)
