import re

import numpy as np
import pandas as pd
import pytest
import yaml
from needs import blocks, nhanes_folder, r_packages, run_r, shared
from samples import DESIGN, uneven
from studies import SMALL, Study

from surveycells import InputError, InputWarning
from surveycells.audit.archive import archive

YEARS = {"a": 0.25, "b": 0.25, "c.1": 0.5}
TIMES = {"a": 2012, "b": 2014, "c.1": 2018.6}
OWN = {key: SMALL[key] for key in ("title", "date", "dimensions", "tables", "items")}
JK1 = {"weight": "w", "replicates": {"method": "jk1", "columns": "R01..R13"}}


def year(study, name, persons, **keys):
    study.write(f"data/{name}.csv", persons.to_csv(index=False))
    Study(study.folder, name).describe(**{"inputs": {"persons": {"path": f"{name}.csv", "id": "id"}}, **keys})


def pool(folder, design=DESIGN, settings=None, **keys):
    """Three years with the same ids and labels. The second has its own name for the weight, and for y."""
    study = Study(folder, "pool")
    for seed, name in enumerate(YEARS):
        persons = uneven(seed).assign(N=20)
        unit = persons.groupby(["stratum", "psu"]).ngroup()
        persons = persons.assign(**{f"R{k + 1:02}": persons.w * (unit != k) * 13 / 12 for k in range(13)})
        own = (
            {"design": design | {"weight": "WT"}, "variables": {"y": {"formula": "grams"}}}
            if name == "b"
            else {"design": design}
        )
        year(study, name, persons.rename(columns={"w": "WT", "y": "grams"} if name == "b" else {}), **own)
    describe(study, settings, **keys)
    return study


def describe(study, settings=None, **keys):
    described = {"pool": {"releases": YEARS, "times": TIMES, **(settings or {})}, **OWN, **keys}
    study.write(study.release_file, yaml.safe_dump(described, sort_keys=False))
    study.write("config/config.yaml", "releases: [pool]")


STACKED = """
library(survey)
b <- read.csv("data/b.csv"); names(b)[match(c("WT", "grams"), names(b))] <- c("w", "y")
all <- rbind(cbind(read.csv("data/a.csv"), year = 1), cbind(b, year = 2), cbind(read.csv("data/c.1.csv"), year = 3))
factor <- c(0.25, 0.25, 0.5)[all$year]; own <- as.matrix(all[grep("^R", names(all))]) * factor; all$w <- all$w * factor
apart <- do.call(cbind, lapply(1:3, function(k) own * (all$year == k) + all$w * (all$year != k)))
replicated <- function(w, mse)
  svrepdesign(data = all, weights = ~w, repweights = w, type = "JK1", scale = 12 / 13, mse = mse)
cell <- subset({design}, group == 1 & !is.na(y))
show <- function(x) cat(sprintf("%.17g", c(coef(x), SE(x))), "")
show(svymean(~y, cell)); show(svytotal(~y, cell))
slopes <- coef(lm(diag(3) ~ c(2012, 2014, 2018.6)))[2, ]
on_the_pool <- svycontrast(svyby(~y, ~year, cell, svymean, covmat = TRUE), slopes)
{trend_of_means}
show(svycontrast(svytotal(~I(y * (year == 1)) + I(y * (year == 2)) + I(y * (year == 3)), cell), slopes * c(4, 4, 2)))
source("results/pool/survey.R")
show(trend(persons$y, "Group", "One"))
"""
# Each year centres its own replicates on their mean, where the pooled design has to centre on the full sample.
YEAR_BY_YEAR = """
each <- lapply(1:3, function(k) svymean(~y, subset(replicated(own, FALSE), year == k & group == 1 & !is.na(y))))
cat(sprintf("%.17g", c(sum(slopes * sapply(each, coef)), sqrt(sum(slopes^2 * sapply(each, vcov))))), "")"""
LINEARIZED = "svydesign(~psu, strata = ~{}, weights = ~w, nest = TRUE, data = all{})"


@pytest.mark.parametrize(
    ("design", "same_psus", "r_design"),
    [
        (DESIGN | {"fpc": "N"}, False, LINEARIZED.format("interaction(year, stratum)", ", fpc = ~N")),
        (DESIGN, True, LINEARIZED.format("stratum", "")),
        (JK1, False, "replicated(apart, TRUE)"),
        (JK1, True, "replicated(own, FALSE)"),
    ],
    ids=["distinct strata", "same PSUs", "distinct replicates", "same replicates"],
)
@pytest.mark.slow
def test_estimates_and_trends_against_r(tmp_path, design, same_psus, r_design):
    r_packages("survey")
    keys = {"items": {"y": {}, "t": {"total": "y"}}, "trends": {"T": {"items": ["y", "t"], "tables": "Group"}}}
    study = pool(tmp_path, design, {"same_psus": same_psus}, **keys)
    study.build("page_and_workbook", ["r_check"])
    changes = study.table("trends").query("cell == 'One' and release.isna()")
    ours = np.concatenate(
        [each[["estimate", "se"]] for each in (study.table("estimates")[:2], changes, changes[:1])], axis=None
    )
    script = STACKED.format(
        design=r_design, trend_of_means=YEAR_BY_YEAR if "apart" in r_design else "show(on_the_pool)"
    )
    assert ours == pytest.approx([*map(float, run_r(script, tmp_path).split())], rel=1e-9)
    assert study.table("r_check").set_index("figure").compared["trends.estimate"] == 2 * 3 * 4
    assert changes.p_value.between(0, 1).all()
    assert "y over time, with 95% intervals" in (study.reports / "report.html").read_text()


@pytest.mark.slow
def test_each_release_of_a_pool_has_the_figures_that_it_has_alone(tmp_path):
    items = {"y": {}, "t": {"total": "y"}}
    ages = {"Young": {"age": {"below": 40}}, "Old": {"age": {"from": 40}}}
    keys = {
        "items": items,
        "dimensions": SMALL["dimensions"] | {"age": ages},
        "tables": {"Group": "group", "Adjusted": "group"},
    }
    keys["standardize"] = {"Adjusted": {"over": "age", "to": {"Young": 1, "Old": 2}}}
    study = pool(tmp_path, trends={"T": {"items": [*items], "tables": ["Group", "Adjusted"]}}, **keys)
    study.build("r_check", ["r_check"])
    (alone := Study(tmp_path, "a")).describe(inputs={"persons": {"path": "a.csv", "id": "id"}}, **keys)
    alone.build()
    figures = ["table", "cell", "item", "n", "estimate", "se", "df", "ci_low", "flag"]
    ours, theirs = study.table("trends").query("release == 'a'"), alone.table("estimates")
    pd.testing.assert_frame_equal(
        *(each[figures].sort_values(figures[:3], ignore_index=True) for each in (ours, theirs)),
        check_dtype=False,
    )
    grown = study.table("pooling").query("release == 'a'")
    assert grown.effective_df.tolist() == pytest.approx(
        alone.table("cell_diagnostics").effective_df.tolist(), nan_ok=True
    )


@pytest.mark.slow
def test_the_story_pool_archive_correct_one_year_rerun_notice(tmp_path):
    study = pool(tmp_path, trends={"T": {"items": "y", "tables": "Group"}})
    r1, r2 = (f"reports/archive/pool/r{number}" for number in (1, 2))
    study.build("finish")
    archive(study.reports, study / "reports/archive/pool", {})
    before = study.table("estimates").estimate[0]
    person = uneven(0).query("group == 1 and y.notna()").iloc[0]
    fix = {"input": "persons", "where": {"id": int(person.id)}, "set": {"y": 70}, "was": {"y": float(person.y)}}
    study.write("data/fix.yaml", yaml.safe_dump([fix | {"date": "2026-02-01", "reason": "Keying error"}]))
    Study(tmp_path, "a").describe(inputs={"persons": {"path": "a.csv", "id": "id"}}, corrections="fix.yaml")
    describe(study, trends={"T": {"items": "y", "tables": "Group"}}, revision=2)
    output = study.snakemake("--dry-run")
    study.build("finish")
    archive(study.reports, study / "reports/archive/pool", {})
    assert ("extract=a+persons" in output, "extract=b+persons" in output) == (True, False)

    size = sum(
        factor * uneven(seed).query("group == 1 and y.notna()").w.sum() for seed, factor in enumerate(YEARS.values())
    )
    assert study.table("estimates").estimate[0] - before == pytest.approx(0.25 * person.w * (70 - person.y) / size)
    page = (study / r2 / "data/report.html").read_text("utf-8")
    assert "1 February 2026, in a: Keying error (1 record corrected in y)" in page
    assert "These settings changed" not in page
    changes = study.command("diff", r1, r2)[1]
    assert ("a+corrections: none -> fix.yaml" in changes, "Trends: 2 changed" in changes) == (True, True)
    assert study.command("verify", r1)[0] == 0
    for path in (study / "config/releases").iterdir():
        path.unlink()
    assert "files are identical" in study.command("reproduce", r2)[1]


@pytest.mark.slow
def test_synthetic_releases_pool_and_are_archived(tmp_path):
    study = Study.shipped(tmp_path, "pool")
    study.write("config/releases/other.yaml", "extends: csfii-1985-synthetic.yaml\nsynthetic: {seed: 1}")
    keys = {
        "dimensions": {"year": "RELEASE"},
        "tables": {"Year": "year"},
        "items": {"ENERGY": {}},
        "archive": {"inputs": True},
    }
    describe(study, {"releases": ["other", "csfii-1985-synthetic"], "times": {}}, **keys)
    assert study.command("check", study.release_file)[0] == 0
    study.build("finish")
    assert study.table("estimates").cell.tolist() == ["other", "csfii-1985-synthetic"]
    assert study.table("estimates").nominal_df.tolist() == [61, 61]
    assert "These figures are synthetic" in (study.reports / "report.html").read_text()
    archive(
        study.reports,
        study / "reports/archive/pool",
        {path.stem: path for path in (study / "results/pool/raw").iterdir()},
    )


def labelled(study, name, labels):
    uneven(7).to_stata(study / f"data/{name}.dta", write_index=False, value_labels={"group": labels})
    Study(study.folder, name).describe(inputs={"persons": {"path": f"{name}.dta", "id": "id"}})


SLIPS = {
    "a lacking column": (lambda study: year(study, "a", uneven().drop(columns="y")), "error: .*no column 'y'.*In a"),
    "a column with no values": (lambda study: year(study, "a", uneven().assign(y=None)), "warning: y: nobody in a has"),
    "the same file": (
        lambda study: year(study, "c.1", pd.read_csv(study / "data/a.csv", dtype=str)),
        "error: pool: a and c.1 have the same",
    ),
    "some of the same persons": (
        lambda study: year(study, "c.1", pd.concat([uneven(0)[:100], uneven(5)[100:]]).assign(id=range(1000, 1240))),
        r"warning: pool.releases: about \d+ of the persons of a are in c.1",
    ),
    "factors": (
        lambda study: describe(study, {"releases": dict.fromkeys(YEARS, 1)}),
        "warning: pool.releases: its factors sum to 3",
    ),
    "one with replicates": (lambda study: year(study, "a", uneven(), design=JK1), "error: .*only some of its releases"),
    "another collapse": (
        lambda study: (
            year(study, "a", uneven(), design=DESIGN | {"collapse": {1: 2}}),
            describe(study, {"same_psus": True}),
        ),
        "error: .*`same_psus` needs designs",
    ),
    "its own design": (lambda study: describe(study, design=DESIGN), "error: .*design: a pool takes this"),
    "a misspelt release": (
        lambda study: describe(study, {"releases": ["a", "c1"], "times": {}}),
        "error: .*Did you mean 'c.1'",
    ),
    "itself": (lambda study: describe(study, {"releases": ["a", "pool"], "times": {}}), "error: .*is itself a pool"),
    "no population": (
        lambda study: year(study, "a", uneven(), population={"age": {"from": 9}}),
        "warning: population: the pool has none",
    ),
    "a total by release": (
        lambda study: describe(study, dimensions={"group": "RELEASE"}, items={"t": {"total": "y"}}),
        "warning: tables.Group: .*factor",
    ),
    "swapped codes": (
        lambda study: (labelled(study, "a", {1: "Men", 2: "Women"}), labelled(study, "b", {1: "Women", 2: "Men"})),
        "error: pool: a and b give the same label of group to different codes",
    ),
    "no times": (
        lambda study: describe(study, {"times": {}}, trends={"T": {"items": "y", "tables": "Group"}}),
        "error: .*`pool.times`",
    ),
    "a shared year": (
        lambda study: describe(study, differences={"d": {"release": "a", "items": "y"}}),
        "error: differences: pool and a both have the persons of a",
    ),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_slips(tmp_path, slip):
    study, (change, message) = pool(tmp_path), SLIPS[slip]
    change(study)
    output = study.command("check", study.release_file)[1]
    assert re.search(message, output), output
    with pytest.raises((InputError, InputWarning)):
        study.build("persons")


def test_every_figure_of_nchss_table_of_bmi(tmp_path):
    study, printed = Study(tmp_path, "bmi"), pd.read_csv(shared("expected/nchs_bmi_published.csv"), dtype=str)
    study.data_dir = nhanes_folder("DEMO_I", "BMX_I", "DEMO_J", "BMX_J")
    for text, name in zip(blocks("pools.md", "yaml")[:3], ["bmi-2015-2016", "bmi-2017-2018", "bmi"], strict=True):
        study.write(f"config/releases/{name}.yaml", text)
    keys = yaml.safe_load(study.release_file.read_text())
    races = {
        "Non-Hispanic White": [3],
        "Non-Hispanic Black": [4],
        "Non-Hispanic Asian": [6],
        "Hispanic": [1, 2],
        "Mexican American": [1],
    }
    sexes = {"": {}, "Males; ": {"RIAGENDR": [1]}, "Females; ": {"RIAGENDR": [2]}}
    groups = {
        prefix + race: tests | {"RIDRETH3": codes} for race, codes in races.items() for prefix, tests in sexes.items()
    }
    bands = {"<100%": (0, 1), " 100-199%": (1, 2), " 200-399%": (2, 4), ">=400%": (4, 99)}
    groups |= {f"PIR{name}": {"INDFMPIR": {"from": low, "below": high}} for name, (low, high) in bands.items()}
    ages = printed[["age_lo", "age_hi"]].drop_duplicates().itertuples(index=False)
    keys["dimensions"]["sex"] |= groups
    keys["dimensions"]["band"] = {f"{low}-{high}": {"RIDAGEYR": {"from": low, "to": high}} for low, high in ages}
    keys["tables"]["Crude"] = ["sex", "band"]
    ranges = {
        "Normal": (18.5, 25),
        "Overweight": (25, 999),
        "Grade 1": (30, 35),
        "Grade 2": (35, 40),
        "Grade 3": (40, 999),
    }
    keys["items"] |= {name: {"share": {"BMXBMI": {"from": low, "below": high}}} for name, (low, high) in ranges.items()}
    study.write(study.release_file, yaml.safe_dump(keys, sort_keys=False))
    study.build("comparisons")
    ours = study.table("estimates").set_index(["table", "cell", "item"])
    assert len(printed) == 336
    for row in printed.itertuples():
        cell = ("Adjusted", row.group) if row.adjusted == "yes" else ("Crude", f"{row.group} {row.age_lo}-{row.age_hi}")
        assert [f"{100 * figure:.1f}" for figure in ours.loc[(*cell, row.measure), ["estimate", "se"]]] == [
            row.estimate,
            row.se,
        ], row
    trend = study.table("trends").query("cell == 'All'")[["release", "estimate", "se", "df", "p_value"]]
    shown = trend.to_string(index=False, float_format="{:.3f}".format, na_rep="")
    assert shown.split() == blocks("pools.md", "text")[0].split()
