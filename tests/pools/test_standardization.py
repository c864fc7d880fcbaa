"""Standardized estimates and differences against R survey; their diagnostics against the exact expectation."""

import numpy as np
import pytest
from needs import r_packages, run_r
from samples import DESIGN, tables, uneven
from studies import Study

from surveycells import InputError, InputWarning

AGES = {"Young": {"age": {"below": 25}}, "Middle": {"age": {"from": 25, "below": 60}}, "Old": {"age": {"from": 60}}}
STANDARD = {"over": "age", "to": {"Young": 20, "Middle": 50, "Old": 30}, "label": "a synthetic standard"}
KEYS = {
    "dimensions": {"age": AGES, "group": {"One": {"group": [1]}, "All": {}}},
    "tables": {"Adjusted": ["group"]},
    "standardize": {"Adjusted": STANDARD},
    "items": {"y": {}, "big": {"share": {"y": {"above": 25}}}},
    "differences": {"d": {"cells": ["One", "All"], "items": ["y", "big"]}},
}
SCRIPT = """
library(survey); persons <- read.csv("data/persons.csv")
persons <- transform(persons, band = cut(age, c(0, 25, 60, 99), right = FALSE), big = as.numeric(y > 25))
design <- {design}
show <- function(x) cat(sprintf("%.17g", c(coef(x), SE(x))), "")
for (cell in list(subset(design, group == 1), design)) for (item in c(~y, ~big))
  show(svymean(item, svystandardize(cell, ~band, ~1, c(20, 50, 30), excluding.missing = ~y), na.rm = TRUE))
known <- subset(design, !is.na(y))
for (item in c(~y, ~big)) {{
  sides <- with(known$variables, cbind(model.matrix(~0 + band) * (group == 1), model.matrix(~0 + band)))
  sums <- cbind(sides * model.frame(item, known$variables)[[1]], sides)
  colnames(sums) <- c(paste0("u", 1:6), paste0("t", 1:6))
  contrast <- quote(.2 * (u1/t1 - u4/t4) + .5 * (u2/t2 - u5/t5) + .3 * (u3/t3 - u6/t6))
  show(svycontrast({totals}, contrast))
}}
source("results/small/survey.R")
show(svymean(~y, cell_design("Adjusted", "One", !is.na(persons$y))))
"""
DESIGNS = {
    "linearized": (
        DESIGN,
        "svydesign(~psu, strata = ~stratum, weights = ~w, nest = TRUE, data = persons)",
        "svytotal(sums, known)",
    ),
    "replicated": (
        {"weight": "w", "replicates": {"method": "jk1", "columns": "R01..R13"}},
        'svrepdesign(data = persons, weights = ~w, repweights = "R[0-9]+", type = "JK1", scale = 12 / 13)',
        "svytotal(sums, known, return.replicates = TRUE)",
    ),
}


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.slow
def test_against_svystandardize_and_svycontrast(tmp_path, name):
    r_packages("survey")
    persons, (design, r_design, totals) = uneven(), DESIGNS[name]
    unit = persons.groupby(["stratum", "psu"]).ngroup()
    persons = persons.assign(**{f"R{k + 1:02}": persons.w * (unit != k) * 13 / 12 for k in range(13)})
    study = Study.small(
        tmp_path,
        persons,
        design=design,
        **KEYS | {"items": KEYS["items"] | {"t": {"total": "y"}, "q": {"quantile": "y", "at": 0.5}}},
    )
    study.build("page_and_workbook", ["r_check"])
    found = study.table("estimates").set_index("item")
    ours = [found.loc[found.index.isin(["y", "big"])], study.table("differences"), found[:1]]
    expected = [*map(float, run_r(SCRIPT.format(design=r_design, totals=totals), tmp_path).split())]
    assert np.concatenate([each[["estimate", "se"]] for each in ours], axis=None) == pytest.approx(expected, rel=1e-9)
    assert found.ci_low[["y", "big"]].notna().all()
    assert found.estimate[["t", "q"]].isna().all()
    assert found.note[["t", "q"]].str.contains("is not standardized").all()
    assert "Standardized over age to a synthetic standard (Young: 20.0%;" in (study.reports / "report.html").read_text(
        "utf-8"
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_bias_and_df_against_the_exact_expectation(seed):
    """Under Kott's model person i has an error of variance 1/w_i. The estimate is linear in the errors and its variance
    quadratic, so both expectations are sums over items in which one person has the value √(1/w_i), and the others 0."""
    persons = uneven(seed, 90)
    units = {f"e{i}": (persons.index == i) / np.sqrt(persons.w) for i in persons.index}
    keys = KEYS | {
        "items": {name: {} for name in units},
        "differences": {"d": {"cells": ["One", "All"], "items": [*units]}},
    }
    found = tables(persons.assign(**units), **keys)
    psus = persons.groupby("stratum").psu.nunique()
    for rows, df in ((found.estimates.query("cell == 'One'"), "effective_df"), (found.differences, "df")):
        variances = rows.estimate.to_numpy() ** 2
        by_stratum = persons.assign(v=variances).groupby("stratum").v.sum()
        assert rows.rel_bias.iloc[0] == pytest.approx((rows.se**2).sum() / variances.sum() - 1, rel=1e-9)
        assert rows[df].iloc[0] == pytest.approx(by_stratum.sum() ** 2 / (by_stratum**2 / (psus - 1)).sum(), rel=1e-9)
    assert found.cell_diagnostics.rel_bias[0] == pytest.approx(found.estimates.rel_bias[0])


def test_a_part_with_nobody_gives_no_estimate_and_is_named():
    persons = uneven().assign(y=lambda frame: frame.y.where(frame.age < 60))
    found = tables(persons, **KEYS)
    assert found.estimates[["estimate", "se", "ci_low"]].isna().all(axis=None)
    assert found.estimates.note.str.contains("nobody in Old has a value").all()
    assert found.differences.estimate.isna().all()


def test_a_share_of_everybody_is_exactly_one():
    standard = {"Adjusted": STANDARD | {"to": {"Young": 0.1, "Middle": 0.7, "Old": 0.3}}}
    keys = {"standardize": standard, "items": {"s": {"share": {"age": {"from": 0}}}}, "differences": {}}
    found = tables(uneven(), **KEYS | keys, accept={"standardize.Adjusted": ["sum"]})
    assert found.estimates[["estimate", "ci_high", "flag"]].to_numpy().tolist() == [[1, 1, "review"]] * 2


@pytest.mark.parametrize(
    ("change", "raised", "message"),
    [
        (
            {"standardize": {"Adjusted": STANDARD | {"to": {"Young": 1, "Old": 1}}}},
            InputWarning,
            "leaves out 1.. of the persons",
        ),
        ({"standardize": {"Adjusted": STANDARD | {"to": {"Young": 1, "Olde": 1}}}}, InputError, "Did you mean 'Old'"),
        (
            {"standardize": {"Adjusted": {"over": "group", "to": {"One": 1, "All": 1}}}},
            InputError,
            "crosses 'group' too",
        ),
        (
            {"dimensions": KEYS["dimensions"] | {"age": AGES | {"Old": {"age": {"from": 50}}}}},
            InputError,
            "in both 'Middle' and 'Old'",
        ),
        (
            {
                "tables": {"Adjusted": "group", "Crude": "group"},
                "differences": {"d": {"cells": [["Adjusted", "One"], ["Crude", "All"]], "items": "y"}},
            },
            InputWarning,
            "not standardized alike",
        ),
        ({"tables": {"Adjusted": "group", "Crude": "group"}}, InputError, "several tables have a cell 'One'"),
    ],
)
def test_faults_and_doubts(change, raised, message):
    with pytest.raises(raised, match=message):
        tables(uneven(), **KEYS | change)
