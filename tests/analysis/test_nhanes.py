"""Real NHANES files against USDA's printed tables and against R survey 4.1-1."""

import re

import numpy as np
import pandas as pd
import pytest
from needs import shared
from studies import Study


def to_digit(value, text):
    return f"{value:.{len(text.partition('.')[2])}f}"


def printed_rows(name, cycle):
    printed = pd.read_csv(shared(f"expected/{name}.csv"), dtype=str, keep_default_na=False).query("cycle == @cycle")
    ages = (printed.age_lo + "-" + printed.age_hi).str.replace("-999", " and over")
    return list(printed.assign(cell=printed.group + " " + ages).itertuples())


@pytest.mark.parametrize(
    ("cycle", "means", "from_foods", "carried"),
    [("2015-2016", 2915, 10191, 2915), ("2017-2018", 2914, 10189, 2914 + 10189), ("2017-2020", 2917, 0, 2917)],
)
def test_every_figure_that_usda_printed(tmp_path, cycle, means, from_foods, carried):
    study = Study.shipped(tmp_path, f"nhanes-{cycle}", shared("data/nhanes"))
    study.build("publish")
    ours = study.table("estimates").set_index(["cell", "item"]).to_dict("index")

    printed = printed_rows("usda_wweia_published", cycle)
    assert len(printed) == means
    for row in printed:
        found = ours[row.cell, row.variable]
        se = "#" if row.se == "#" and found["se"] < 0.0005 else to_digit(found["se"], row.se)
        computed = str(found["n"]), to_digit(found["estimate"], row.mean), se, found["flag"]
        assert computed == (row.n, row.mean, row.se, row.flag), row

    printed = printed_rows("usda_wweia_foods_published", cycle)
    assert len(printed) == from_foods
    for row in printed:
        topic = {"9": "away", "10": "away", "33": "pattern", "34": "pattern"}.get(row.table, "restaurant")
        found = ours[row.cell, f"{topic}.{row.measure.replace('pct_reporting', 'reporting')}"]
        estimate, se = (found[name] * (1 if found["statistic"] == "mean" else 100) for name in ("estimate", "se"))
        if row.estimate == "#":  # then USDA prints no SE and no flag
            assert 0 < estimate < 0.5, row
        else:
            computed = row.n and str(found["n"]), to_digit(estimate, row.estimate), to_digit(se, row.se), found["flag"]
            assert computed == (row.n, row.estimate, row.se, row.flag), row

    compared = pd.read_parquet(study.reports / "data/reference.parquet")
    assert ((compared.figure == "estimate").sum(), compared.agrees.all()) == (carried, True)
    assert study.table("differences").p_value.notna().all()


def test_the_example_release_as_it_stands(tmp_path):
    study = Study(tmp_path)
    study.data_dir = shared("data/nhanes")
    study.write(study.release_file, re.search(r"```yaml\n(.*?)```", shared("design.md").read_text(), re.DOTALL)[1])
    study.build("icc")
    expected, found = pd.read_csv(shared("expected/nhanes_2017_2018_r_survey.csv")), study.table("estimates")
    keys, figures = list(expected.columns[:3]), list(expected.columns[3:])
    assert found[keys].to_numpy().tolist() == expected[keys].to_numpy().tolist()
    np.testing.assert_allclose(found[figures].astype(float), expected[figures], rtol=1e-9)
    assert study.table("icc").rho.notna().sum() == 4 + 6
