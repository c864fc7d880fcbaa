"""Every statistic and design against R survey, on its own data. R builds its design from the raw data, not ours."""

import numpy as np
import pandas as pd
import pytest
from needs import nhanes_folder, r_packages, run_r
from samples import uneven
from studies import Study

from surveycells import InputError
from surveycells.extracts.codebook import open_ingested, open_persons
from surveycells.r_survey.crosscheck import crosscheck
from surveycells.release.load import load_release
from surveycells.release.surveys import surveys_of

pytestmark = pytest.mark.xdist_group("api")

API = {
    "dimensions": {
        "kind": {"All": {}, "Elementary": {"stype": ["E"]}, "High": {"stype": ["H"]}, "Poor": {"meals": {"above": 85}}}
    },
    "tables": {"Kind": ["kind"]},
    "items": {
        "api00": {},
        "avg.ed": {},
        "total": {"total": "avg.ed"},
        "ratio": {"ratio": ["avg.ed", "enroll"], "scale": 1000},
        "median": {"quantile": "api00", "at": 0.5},
        "share": {"share": {"avg.ed": {"above": 2.5}}},
    },
    "differences": {"d": {"cells": ["Elementary", "Poor"], "items": ["api00", "total", "ratio", "share"]}},
}
REPLICATED = {"columns": "rep1..rep15"}
DESIGNS = {  # R's design, and ours
    "stratified": (
        "svydesign(~1, strata = ~stype, weights = ~pw, fpc = ~fpc, data = apistrat)",
        {"stratum": "stype", "psu": None, "fpc": "fpc"},
    ),
    "fractions": (
        "svydesign(~dnum, weights = ~pw, fpc = ~f, data = transform(apiclus1, f = 15 / 757))",
        {"stratum": None, "psu": "dnum", "fpc": "f"},
    ),
    "nested": (
        "svydesign(~dnum, strata = ~stype, weights = ~pw, nest = TRUE, data = apistrat)",
        {"stratum": "stype", "psu": "dnum"},
    ),
    "jk1": ("as.svrepdesign(clustered, 'JK1')", {"replicates": {"method": "jk1", **REPLICATED}}),
    "mse": (
        "as.svrepdesign(clustered, 'JK1', mse = TRUE)",
        {"replicates": {"method": "jk1", "mse": True, **REPLICATED}},
    ),
}
SCD = {
    "brr": ("as.svrepdesign(paired, 'BRR')", {"method": "brr", "columns": "rep1..rep4"}),
    "fay": ("as.svrepdesign(paired, 'Fay', fay.rho = 0.3)", {"method": "fay", "rho": 0.3, "columns": "rep1..rep4"}),
    "jkn": ("as.svrepdesign(paired, 'JKn')", {"method": "jkn", "multipliers": 0.5, "columns": "rep1..rep6"}),
    "jk2": (
        "svrepdesign(data = scd, weights = ~pw, type = 'JK2', repweights = one_of_each_pair)",
        {"method": "jk2", "columns": "rep1..rep3"},
    ),
}
SCRIPT = """
library(survey); data(api); data(scd)
clustered <- svydesign(~dnum, weights = ~pw, data = apiclus1)
scd$pw <- c(2, 3, 1, 4, 2, 5)
paired <- svydesign(~ambulance, strata = ~ESA, weights = ~pw, nest = TRUE, data = scd)
one_of_each_pair <- weights(as.svrepdesign(paired, "JKn"), "analysis")[, c(1, 3, 5)]
keep <- function(name, design) {
  data <- cbind(design$variables, id = seq_len(nrow(design)))
  saveRDS(data, paste0(name, ".rds"))
  if (inherits(design, "svyrep.design")) {
    replicates <- as.data.frame(weights(design, "analysis"))
    names(replicates) <- paste0("rep", seq_along(replicates))
    saveRDS(cbind(replicates, id = data$id)[rev(data$id), ], paste0(name, "-replicates.rds"))
  }
}
# survey's default rule, but for its slip when the smallest value holds more than the share p of the weight.
mended <- function(x, w, p) if (sum(w[x == min(x)]) > p * sum(w)) min(x) else survey:::qrule_math(x, w, p)
both <- function(x) c(coef(x), SE(x))
api <- function(name, design) {
  keep(name, design)
  design <- update(design, educated = as.numeric(avg.ed > 2.5))
  cells <- list(design, subset(design, stype == "E"), subset(design, stype == "H"), subset(design, meals > 85))
  write.csv(do.call(rbind, lapply(cells, function(cell) {
    known <- subset(cell, !is.na(avg.ed))
    rbind(both(svymean(~api00, cell)), both(svymean(~avg.ed, cell, na.rm = TRUE)), both(svytotal(~avg.ed, known)),
          1000 * both(svyratio(~avg.ed, ~enroll, known)), both(svyquantile(~api00, cell, 0.5, qrule = mended)),
          both(svymean(~educated, known)))
  })), paste0(name, ".csv"), row.names = FALSE)
  write.csv(confint(svyciprop(~educated, subset(design, !is.na(avg.ed)), method = "beta")), paste0(name, "-share.csv"))
}
scd_ <- function(name, design) {
  keep(name, design)
  found <- list(svymean(~alive, design), svytotal(~alive, design), svyratio(~alive, ~arrests, design))
  write.csv(t(sapply(found, both)), paste0(name, ".csv"), row.names = FALSE)
}
"""


@pytest.fixture(scope="module")
def from_r(tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    calls = [f"api('{name}', {design})" for name, (design, _) in DESIGNS.items()]
    calls += [f"scd_('{name}', {design})" for name, (design, _) in SCD.items()]
    run_r(SCRIPT + "\n".join(calls), folder, ["survey"])
    return folder


def built(folder, from_r, name, design, until, **keys):
    study = Study(folder)
    study.data_dir = from_r
    inputs = {"persons": {"path": f"{name}.rds", "id": "id"}}
    inputs |= {"replicates": {"path": f"{name}-replicates.rds"}} if "replicates" in design else {}
    study.describe(inputs=inputs, design={"weight": "pw", **design}, **keys)
    study.build(until, ["r_check"])
    np.testing.assert_allclose(study.table("estimates")[["estimate", "se"]], pd.read_csv(from_r / f"{name}.csv"), 1e-8)
    return study


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.slow
def test_api(tmp_path, from_r, name):
    study = built(tmp_path, from_r, name, DESIGNS[name][1], "page_and_workbook", **API)
    assert study.table("r_check").query("figure == 'differences.se'").compared.item() == 4
    assert "Checked in R" in (study.reports / "report.html").read_text()
    if name == "fractions":  # its effective size is below n, so NCHS's cap, which R lacks, plays no part
        share = study.table("estimates").query("item == 'share'").iloc[0]
        expected = pd.read_csv(from_r / f"{name}-share.csv").iloc[0, 1:].tolist()
        assert [share.ci_low, share.ci_high] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", SCD)
@pytest.mark.slow
def test_scd(tmp_path, from_r, name):
    items = {"alive": {}, "total": {"total": "alive"}, "ratio": {"ratio": ["alive", "arrests"]}}
    keys = {"dimensions": {"all": {"All": {}}}, "tables": {"All": "all"}, "items": items}
    found = built(tmp_path, from_r, name, {"replicates": SCD[name][1]}, "estimates", **keys).table("estimates")
    assert found.rel_bias.isna().all()
    assert found.note.str.contains("not replicate weights").all()


@pytest.mark.parametrize("rule", ["remove", "average", "adjust"])
@pytest.mark.slow
def test_the_cross_check_with_lonely_psus_collapsed_strata_and_sparse_cells(tmp_path, rule):
    r_packages("survey")
    study, persons = Study(tmp_path), uneven()
    persons.loc[persons.stratum.isin([1, 3]), "psu"] = 1
    study.write("data/persons.csv", persons.to_csv(index=False))
    design = {"stratum": "stratum", "psu": "psu", "weight": "w", "lonely_psu": rule, "collapse": {1: 2}}
    levels = {
        "All": {},
        "Rare": {"group": [3]},
        "One person": {"id": [1]},
        "Lonely": {"stratum": [3]},
        "Zoë": {"age": {"below": 6}},
    }
    items = {"y": {}, "t": {"total": "y"}, "r": {"ratio": ["y", "x"]}, "q": {"quantile": "y", "at": 0.25}}
    study.describe(design=design, dimensions={"group": levels}, items=items, population={"age": {"not": [7]}})
    study.build("r_check", ["r_check"])
    assert study.table("r_check").largest_difference.max() < 1e-8


def test_the_cross_check_fails_on_a_small_error(study):
    r_packages("survey")
    study.build("r_files")
    tables = {name: study.table(name) for name in ("estimates", "cell_diagnostics", "differences", "trends")}
    tables["estimates"].loc[1, "se"] *= 1 + 1e-7
    persons = open_persons(study / "results/small/persons.parquet")
    extracts = {"persons": open_ingested(study / "results/small/extracts/persons.parquet")}
    release = load_release(study.release_file)
    with pytest.raises(InputError, match=r"estimates, se: 1 values differ .* Two, y"):
        crosscheck(
            study / "results/small/survey.R", release, surveys_of(release), None, 0.95, {}, persons, extracts, tables
        )


def test_replicate_df_count_only_members_with_a_value(study):
    r_packages("survey")
    persons = uneven()
    unit = persons.groupby(["stratum", "psu"]).ngroup()
    persons = persons.assign(**{f"R{k + 1:02}": persons.w * (unit != k) * 13 / 12 for k in range(13)})
    study.write("data/persons.csv", persons.assign(y=persons.y.where(unit > 3), x=persons.x.where(unit == 5)).to_csv())
    design = {"weight": "w", "replicates": {"method": "jk1", "columns": "R01..R13"}}
    study.describe(design=design, items={"y": {}, "x": {}, "q": {"quantile": "y", "at": 0.5}})
    study.build("r_check", ["r_check"])
    found = study.table("estimates")
    assert found.domain_df[:3].tolist() == [8, 0, 8]
    assert np.isnan(found.se[1])


def test_every_statistic_on_nhanes_with_missing_values_and_sparse_cells(tmp_path):
    r_packages("survey")
    study = Study(tmp_path)
    study.data_dir = nhanes_folder("DEMO_I")
    items = {
        "INDFMPIR": {},
        "total": {"total": "INDFMPIR"},
        "ratio": {"ratio": ["INDFMPIR", "DMDFMSIZ"]},
        "share": {"share": {"INDFMPIR": {"below": 1}}},
        "quartile": {"quantile": "INDFMPIR", "at": 0.25},
    }
    study.describe(
        inputs={"persons": {"path": "DEMO_I.*", "id": "SEQN"}},
        design={"stratum": "SDMVSTRA", "psu": "SDMVPSU", "weight": "WTMEC2YR"},
        dimensions={"race": "RIDRETH3", "age": {"All": {}, "Infants": {"RIDAGEYR": [0]}}},
        tables={"Race": ["race", "age"]},
        items=items,
        differences={"d": {"cells": ["6 Infants", "6 All"], "items": list(items)[:4]}},
    )
    study.build("r_check", ["r_check"])
    assert study.table("estimates").n.min() < 20
    assert study.table("r_check").set_index("figure").compared["estimates.estimate"] == 12 * 5
