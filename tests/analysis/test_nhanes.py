"""Real NHANES files against USDA's printed tables and against R survey 4.1-1."""

import functools

import numpy as np
import pandas as pd
import pytest
from needs import ROOT, nhanes_folder, shared
from studies import Study

FILES = {
    "2015-2016": ["DEMO_I", "DR1TOT_I", "DR1IFF_I"],
    "2017-2018": ["DEMO_J", "DR1TOT_J", "DR1IFF_J"],
    "2017-2020": ["P_DEMO", "P_DR1TOT"],
}
FIGURES = ["cell", "item", "n", "estimate", "se", "flag"]


def cycle_with(cycle, *counts):
    """The tests of a cycle share one build, which is slow where it has a file of foods."""
    marks = [pytest.mark.xdist_group(cycle)]
    if cycle != "2017-2020":
        marks.append(pytest.mark.slow)
    return pytest.param(cycle, *counts, marks=marks)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    @functools.cache
    def build(cycle):
        study = Study.shipped(tmp_path_factory.mktemp(cycle), f"nhanes-{cycle}", nhanes_folder(*FILES[cycle]))
        study.build("publish")
        return study

    return build


def to_digit(value, text):
    return f"{value:.{len(text.partition('.')[2])}f}"


def shipped_table(name, cycle):
    return pd.read_csv(ROOT / f"config/reference/{name}-{cycle}.csv", dtype=str, keep_default_na=False)[FIGURES]


def transcribed_table(name, cycle):
    """USDA's figures in ../shared, with the names and signs of config/reference."""
    path = shared(f"expected/{name.replace('-', '_')}_published.csv")
    printed = pd.read_csv(path, dtype=str, keep_default_na=False).query("cycle == @cycle")
    ages = (printed.age_lo + "-" + printed.age_hi).str.replace("-999", " and over")
    printed = printed.assign(cell=printed.group + " " + ages)
    if name == "usda-wweia":
        return printed.assign(item=printed.variable, estimate=printed["mean"], se=printed.se.replace("#", "<0.0005"))
    topics = printed.table.map({"9": "away", "10": "away", "33": "pattern", "34": "pattern"}).fillna("restaurant")
    items = topics + "." + printed.measure.str.replace("pct_reporting", "reporting")
    return printed.assign(item=items, estimate=printed.estimate.replace("#", "<0.5"))


def estimates_of(study):
    return study.table("estimates").set_index(["cell", "item"]).to_dict("index")


@pytest.mark.parametrize(
    ("cycle", "means", "carried"),
    [
        cycle_with("2015-2016", 2915, 2915),
        cycle_with("2017-2018", 2914, 2914 + 10189),
        cycle_with("2017-2020", 2917, 2917),
    ],
)
def test_every_mean_that_usda_printed(built, cycle, means, carried):
    study = built(cycle)
    ours, printed = estimates_of(study), shipped_table("usda-wweia", cycle)
    assert len(printed) == means
    for row in printed.itertuples():
        found = ours[row.cell, row.item]
        se = row.se if row.se == "<0.0005" and found["se"] < 0.0005 else to_digit(found["se"], row.se)
        computed = str(found["n"]), to_digit(found["estimate"], row.estimate), se, found["flag"]
        assert computed == (row.n, row.estimate, row.se, row.flag), row

    compared = pd.read_parquet(study.reports / "data/reference.parquet")
    assert ((compared.figure == "estimate").sum(), compared.agrees.all()) == (carried, True)
    assert study.table("differences").p_value.notna().all()


@pytest.mark.parametrize(
    ("cycle", "table", "figures"),
    [cycle_with("2015-2016", transcribed_table, 10191), cycle_with("2017-2018", shipped_table, 10189)],
)
def test_every_figure_from_foods_that_usda_printed(built, cycle, table, figures):
    printed = table("usda-wweia-foods", cycle)
    ours = estimates_of(built(cycle))
    assert len(printed) == figures
    for row in printed.itertuples():
        found = ours[row.cell, row.item]
        estimate, se = (found[name] * (1 if found["statistic"] == "mean" else 100) for name in ("estimate", "se"))
        if row.estimate == "<0.5":  # then USDA prints no SE and no flag
            assert 0 < estimate < 0.5, row
        else:
            computed = row.n and str(found["n"]), to_digit(estimate, row.estimate), to_digit(se, row.se), found["flag"]
            assert computed == (row.n, row.estimate, row.se, row.flag), row


@pytest.mark.parametrize(
    ("name", "cycle"), [*(("usda-wweia", cycle) for cycle in FILES), ("usda-wweia-foods", "2017-2018")]
)
def test_the_shipped_tables_are_the_printed_ones(name, cycle):
    printed = transcribed_table(name, cycle)[FIGURES]
    assert sorted(shipped_table(name, cycle).to_numpy().tolist()) == sorted(printed.to_numpy().tolist())


def test_usda_has_no_figures_from_foods_for_2017_2020():
    assert transcribed_table("usda-wweia-foods", "2017-2020").empty


def aged(youngest, oldest):
    return {"RIDAGEYR": {"from": youngest, "to": oldest}}


CHILDREN = {f"{low}-{high}": aged(low, high) for low, high in [(1, 3), (4, 5), (1, 5)]}
WOMEN = {f"{low}-{high}": aged(low, high) | {"RIAGENDR": [2]} for low, high in [(19, 34), (35, 50), (19, 50)]}
WOMEN_AND_CHILDREN = {
    "title": "What women and young children ate in 2017-2018",
    "inputs": {
        "persons": {"path": "DEMO_J.*", "id": ["SEQN"]},
        "totals": {"path": "DR1TOT_J.*"},
        "foods": {"path": "DR1IFF_J.*", "code": "DR1IFDCD", "amount": "DR1IGRMS"},
    },
    "design": {"stratum": "SDMVSTRA", "psu": "SDMVPSU", "weight": "WTDRD1"},
    "population": {"DR1DRSTZ": [1], "DRABF": {"not": [1]}},  # a reliable recall, and not breast-fed
    "dimensions": {
        "everyone": {"All": {}},
        "age": CHILDREN | WOMEN,
        "race": {"Whites": {"RIDRETH3": [3]}, "Blacks": {"RIDRETH3": [4]}, "Others": {"RIDRETH3": [1, 2, 6, 7]}},
        "income": {
            "Low": {"INDFMPIR": {"below": 1.31}},
            "Middle": {"INDFMPIR": {"from": 1.31, "to": 3}},
            "High": {"INDFMPIR": {"above": 3}},
        },
    },
    "tables": {"All": ["everyone", "age"], "Race": ["race", "age"], "Income": ["income", "age"]},
    "items": {
        "DR1TKCAL": {"label": "Food energy", "unit": "kcal"},
        "DR1TCALC": {"unit": "mg"},
        "DR1TVC": {"unit": "mg"},
        "milk": {"unit": "g", "food_codes": ["1"]},
        "fish": {"unit": "g", "food_codes": ["26"]},
    },
    "icc": {
        "race": {"of": "race", "cluster": "psu"},
        "energy": {"of": "DR1TKCAL", "cluster": "psu", "tables": ["All"]},
    },
}


def test_women_and_children_against_r_survey(tmp_path):
    study = Study(tmp_path)
    study.data_dir = nhanes_folder(*FILES["2017-2018"])
    study.describe(**WOMEN_AND_CHILDREN)
    study.build("icc")
    expected, found = pd.read_csv(shared("expected/nhanes_2017_2018_r_survey.csv")), study.table("estimates")
    keys, figures = list(expected.columns[:3]), list(expected.columns[3:])
    assert found[keys].to_numpy().tolist() == expected[keys].to_numpy().tolist()
    np.testing.assert_allclose(found[figures].astype(float), expected[figures], rtol=1e-9)
    assert study.table("icc").rho.notna().sum() == 4 + 6
