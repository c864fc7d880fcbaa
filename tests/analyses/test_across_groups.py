"""Tests across groups, on synthetic samples: against differences, the formula as it is written, and R survey."""

import io

import advice
import numpy as np
import pandas as pd
import pytest
import scipy
from advice import pooled, single
from drawn_releases import draw
from needs import blocks, nhanes_folder, run_r
from samples import DESIGN, uneven
from studies import Study

from surveycells import InputError, limits
from surveycells.analyses.tests.tables import TESTS
from surveycells.publishing.withholding import Withholding

PERSONS = uneven(3, 600).assign(sex=lambda frame: 1 + frame.id % 2, slope=lambda frame: frame.stratum - 1.5)
AGES = {"Young": {"age": {"below": 25}}, "Middle": {"age": {"from": 25, "below": 55}}, "Old": {"age": {"from": 55}}}
SEXES = {"Men": {"sex": [1]}, "Women": {"sex": [2]}}
KEYS = {"dimensions": {"age": AGES, "sex": SEXES}, "tables": {"T": ["age"]}}
FIGURES = ["statistic", "df", "df_denominator", "p_value"]
AGE_IN_R = """
library(survey)
persons <- read.csv("data/persons.csv")
persons$band <- cut(persons$age, c(0, 25, 55, 99), right = FALSE)
design <- svydesign(~psu, strata = ~stratum, weights = ~w, data = persons, nest = TRUE)
"""


def run(folder, persons=PERSONS, test=None, **keys):
    entry = {"across": "age", "tables": "T", "items": "*", **(test or {})}
    return single(folder, persons, **KEYS | {"tests": {"t": entry}} | keys)


def only_row(*arguments, **keys):
    [row] = run(*arguments, **keys).tables["tests"].itertuples()
    return row


def published(found):
    withholding = Withholding(found.release, found.release.least_sizes, found.sample, found.tables["estimates"])
    return withholding.apply(TESTS, found.tables["tests"], found.release.tests)


def test_a_row_for_each_item_and_each_level_of_the_other_dimensions(tmp_path):
    tables = {"T": ["age"], "By sex": ["age", "sex"]}
    items = {"y": {}, "median": {"quantile": "y", "at": 0.5}, "x": {}}
    rows = run(tmp_path, test={"tables": [*tables]}, tables=tables, items=items).tables["tests"]
    assert rows[["item", "cell"]].fillna("").to_numpy().tolist() == [
        [item, cell] for item in "yx" for cell in ("", "Men", "Women")
    ]
    assert rows.groups[2] == '["Young Women", "Middle Women", "Old Women"]'
    assert rows.p_value[2] == pytest.approx(only_row(tmp_path, population=SEXES["Women"]).p_value)


@pytest.mark.parametrize("seed", range(5))
def test_two_groups_have_the_p_value_of_their_difference(tmp_path, seed):
    drawn = draw(seed)
    keys = {key: drawn.keys[key] for key in drawn.keys.keys() - {"trends"}}
    test = keys["tests"]["t"] | {"levels": ["First", "Second"]}
    keys |= {"tests": {"t": test}, "differences": {"d": {"cells": test["levels"], "items": test["items"]}}}
    own = {name: {"design": design, "others": {"foods": drawn.foods[name]}} for name, design in drawn.designs.items()}
    if drawn.pool:
        tables = pooled(tmp_path, drawn.persons, own, drawn.pool, **keys).tables
    else:
        tables = single(tmp_path, drawn.persons["a"], **own["a"], **keys).tables
    both = tables["tests"].merge(tables["differences"], on="item", suffixes=("", "_of_difference"))
    assert len(both)
    expected = both.p_value_of_difference.where(both.df_of_difference > 1 - 1e-9)
    assert both.p_value.tolist() == pytest.approx(expected.tolist(), rel=1e-9, nan_ok=True)


def test_totals_and_negative_denominators_take_satterthwaites_df(tmp_path):
    items = {"total": {"total": "y"}, "ratio": {"ratio": ["y", "slope"]}}
    differences = {"d": {"cells": ["Young", "Old"], "items": "*"}}
    tables = run(tmp_path, test={"levels": ["Old", "Young"]}, items=items, differences=differences).tables
    assert tables["tests"].method.tolist() == ["satterthwaite"] * 2
    assert tables["tests"].df_denominator.tolist() == pytest.approx(tables["differences"].df.tolist())
    assert tables["tests"].p_value.tolist() == pytest.approx(tables["differences"].p_value.tolist())


@pytest.mark.slow
def test_three_groups_against_the_formula_and_the_covariance_of_svyby(tmp_path):
    found, plain = run(tmp_path), only_row(tmp_path, intervals={"method": "t"})
    script = """
by <- svyby(~y, ~band, subset(design, !is.na(y)), svymean, covmat = TRUE)
contrasts <- svycontrast(by, list(c(1, -1, 0), c(0, 1, -1)))
cat(sprintf("%.15g", c(coef(contrasts) %*% solve(vcov(contrasts), coef(contrasts)), degf(design))))
"""
    wald, design_df = map(float, run_r(AGE_IN_R + script, tmp_path, ["survey"]).split())
    f = wald * (design_df - 1) / (2 * design_df)
    expected = [f, 2, design_df - 1, scipy.stats.f.sf(f, 2, design_df - 1)]
    assert (plain.method, [getattr(plain, name) for name in FIGURES]) == ("adjusted-wald", pytest.approx(expected))

    known = PERSONS.dropna(subset="y")
    m = known.pivot_table("w", "stratum", np.digitize(known.age, [25, 55]), "sum").to_numpy()
    size, psus = m.sum(axis=0), PERSONS.groupby("stratum").psu.nunique().to_numpy()
    c = np.array([[1, -1, 0], [0, 1, -1]])
    g = np.linalg.inv(scipy.linalg.sqrtm(c @ np.diag(1 / size) @ c.T)) @ c
    b = np.trace(g @ np.diag(found.tables["estimates"].rel_bias / size) @ g.T) / 2
    a = [g @ np.diag(own / size**2) @ g.T for own in m]
    eta = 6 / sum((np.trace(own @ own) + np.trace(own) ** 2) / (n - 1) for own, n in zip(a, psus, strict=True))
    f = (1 + b) * wald * (eta - 1) / (2 * eta)
    row = found.tables["tests"].iloc[0]
    assert (row.method, row[FIGURES].tolist()) == (
        "kott",
        pytest.approx([f, 2, eta - 1, scipy.stats.f.sf(f, 2, eta - 1)]),
    )


def test_under_t_the_df_is_that_of_the_strata_that_the_groups_could_draw_from(tmp_path):
    regions = {"A": {"stratum": [1, 2]}, "B": {"stratum": [4]}, "C": {"stratum": [3, 5]}}
    keys = {"design": DESIGN | {"stratifiers": ["stratum"]}, "intervals": {"method": "t"}}
    row = only_row(tmp_path, test={"levels": ["A", "B"]}, dimensions={"age": regions}, **keys)
    assert row.df_denominator == 1 + 2 + 3


@pytest.mark.parametrize(
    ("persons", "code"),
    [
        (PERSONS.assign(y=PERSONS.y.where(PERSONS.age < 55)), "empty-group:Old"),
        (PERSONS.query("age < 55 or (stratum == 1 and psu == 1)"), "group-without-se:Old"),
        (PERSONS.assign(y=PERSONS.y.where(PERSONS.age < 25, 7.1)), "singular"),
        (PERSONS.query("stratum == 1"), "too-few-df:1.0:3"),
    ],
)
def test_no_test_has_a_note(tmp_path, persons, code):
    row = only_row(tmp_path, persons)
    assert (row.note_codes, np.isnan([getattr(row, name) for name in FIGURES]).all()) == (code, True)


def test_one_group_that_does_not_vary_is_noted(tmp_path):
    row = only_row(tmp_path, PERSONS.assign(y=PERSONS.y.where(PERSONS.age < 55, 0)))
    assert (row.note_codes, row.p_value < 0.05) == ("group-with-zero-se:Old", True)


@pytest.mark.parametrize(
    ("test", "keys", "message"),
    [
        ({}, {"dimensions": {"age": AGES | {"All": {}}}}, "both 'Middle' and 'All'. List levels that do not overlap"),
        ({"items": "m"}, {"items": {"m": {"quantile": "y", "at": 0.5}}}, "'m' is a quantile"),
        ({"across": "sex"}, {}, "the table T lacks the dimension sex"),
        ({"levels": ["Old"]}, {}, "one level only"),
        ({"levels": [1, 4]}, {"dimensions": {"age": "group"}}, "tests.t.levels: .*'4'"),
    ],
)
def test_what_is_refused(tmp_path, test, keys, message):
    with pytest.raises(InputError, match=message):
        only_row(tmp_path, test=test, **keys)


def test_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TESTED_ESTIMATES", 2)
    with pytest.raises(InputError, match="compares 3 estimates, past the limit of 2"):
        only_row(tmp_path)


@pytest.mark.advice("unpublished")
def test_a_test_of_an_unpublished_level_is_not_published(tmp_path):
    found = run(tmp_path, unpublished={"age": ["Old"]})
    assert "'Old', which is unpublished" in found.only("unpublished")
    assert (len(found.tables["tests"]), len(published(found))) == (1, 0)
    differences = {"d": {"cells": ["Young", "Middle"], "items": "y"}}
    mended = run(tmp_path, test={"levels": ["Young", "Middle"]}, unpublished={"age": ["Old"]}, differences=differences)
    assert mended.sound()
    assert published(mended).p_value.tolist() == pytest.approx(mended.tables["differences"].p_value.tolist())


def test_a_test_is_hidden_with_any_of_its_groups(tmp_path):
    few_women = PERSONS.query("sex == 1 or age < 55 or id < 100")
    printed = {"p": {"title": "Synthetic", "columns": ["y"], "least_n": 30}}
    rows = published(run(tmp_path, few_women, tables={"T": ["sex", "age"]}, printed=printed)).set_index("cell")
    assert rows.loc["Men", FIGURES].notna().all()
    assert (rows.flag["Women"], rows.loc["Women", FIGURES].isna().all()) == ("hidden", True)


SHARES = {"kind": {"shares": "group"}}


@pytest.mark.slow
def test_shares_against_svychisq(tmp_path):
    """Nobody who is old is in the third group, which leaves an empty cell."""
    persons = PERSONS.query("age < 55 or group < 3")
    standard = {"S": {"over": "sex", "to": {"Men": 1, "Women": 3}}}
    keys = {"items": SHARES, "tables": {"T": ["age"], "S": ["age"]}, "standardize": standard}
    rows = run(tmp_path, persons, {"tables": ["T", "S"]}, **keys).tables["tests"]
    script = """
standardized <- svystandardize(design, ~sex, ~band, c(1, 3))
for (each in list(design, standardized)) {
  found <- svychisq(~band + group, each)
  cat(sprintf("%.15g", c(found$statistic, found$parameter, found$p.value)), "\\n")
}
"""
    crude, standardized = np.loadtxt(io.StringIO(run_r(AGE_IN_R + script, tmp_path, ["survey"])))
    assert rows[["item", "method"]].to_numpy().tolist() == [["kind", "rao-scott"]] * 2
    assert rows.loc[0, FIGURES].tolist() == pytest.approx(crude)
    assert rows.loc[1, FIGURES].tolist() == pytest.approx(standardized)


def test_some_of_the_shares_are_tested_one_by_one(tmp_path):
    items = SHARES | {"first": {"share": {"group": [1]}}}
    rows = run(tmp_path, test={"items": ["kind: 1", "kind: 2", "first"]}, items=items).tables["tests"]
    assert rows[["item", "method"]].to_numpy().tolist() == [[name, "kott"] for name in ("kind: 1", "kind: 2", "first")]
    assert rows.p_value[0] == pytest.approx(rows.p_value[2])


def test_shares_that_overlap_are_refused(tmp_path):
    dimensions = {"age": AGES, "kinds": {"Low": {"group": [1, 2]}, "High": {"group": [2, 3]}}}
    with pytest.raises(InputError, match="both 'kind: Low' and 'kind: High'"):
        only_row(tmp_path, dimensions=dimensions, items={"kind": {"shares": "kinds"}})


def test_shares_of_one_category_have_no_test(tmp_path):
    assert only_row(tmp_path, PERSONS.assign(group=1), items=SHARES).note_codes == "one-category"


def test_a_test_of_shares_is_withheld_with_any_of_them(tmp_path):
    printed = {"p": {"title": "Synthetic", "columns": ["kind: 2"], "least_n": 1000}}
    found = run(tmp_path, items=SHARES, printed=printed)
    assert found.tables["tests"].p_value.notna().all()
    row = published(found).iloc[0]
    assert (row.flag, row[FIGURES].isna().all()) == ("hidden", True)


@pytest.mark.slow
def test_the_workflow_builds_and_publishes_it(tmp_path):
    run(tmp_path, PERSONS.query("age < 55 or id < 60"), items={"y": {}, **SHARES})
    study = Study(tmp_path)
    study.build("page_and_workbook")
    rows = study.table("tests")
    assert rows.method.tolist() == ["kott", "rao-scott"]
    assert pd.read_csv(study.reports / "data/tests.csv").p_value[0] == pytest.approx(rows.p_value[0])
    chapter = (study.reports / "report.html").read_text("utf-8").partition('<section id="tests"')[2]
    chapter = chapter.partition("</section>")[0]
    assert f"{rows.statistic[0]:.2f}" in chapter
    assert (rows.flag[1], f"{rows.statistic[1]:.2f}" in chapter) == ("suppressed", False)


@pytest.mark.slow
def test_the_example_of_the_manual(tmp_path):
    study = Study(tmp_path, "obesity")
    study.data_dir = nhanes_folder("DEMO_J", "BMX_J")
    study.write(study.release_file, blocks("tests.md", "yaml")[0])
    rows = advice.run(study).tables["tests"][["item", "cell", "method", *FIGURES]]
    assert rows.to_string(index=False, float_format="{:.3f}".format).split() == blocks("tests.md", "text")[0].split()
