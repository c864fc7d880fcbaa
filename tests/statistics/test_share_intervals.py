"""The intervals that a share may choose, and NCHS's flags for a standardized one."""

import numpy as np
import pandas as pd
import pytest
from needs import read_nhanes, run_r
from samples import estimate, tables, uneven
from scipy import stats

from surveycells import InputError

HIGH = {"share": {"y": {"above": 25}}}


def test_logit_and_t_against_svyciprop(tmp_path):
    uneven().to_csv(tmp_path / "persons.csv", index=False)
    script = """library(survey)
    design <- svydesign(~psu, strata = ~stratum, weights = ~w, nest = TRUE, data = read.csv("persons.csv"))
    cell <- subset(design, group == 3 & !is.na(y))
    cat(format(digits = 15, c(
      confint(svyciprop(~I(y > 25), cell, "logit", control = list(epsilon = 1e-14))),
      confint(svyciprop(~I(y > 25), cell, "mean", df = degf(design)))
    )))"""
    items = {name: HIGH | {"interval": name} for name in ("logit", "t")}
    found = tables(uneven(), dimensions={"all": {"Rare": {"group": [3]}}}, items=items).estimates
    expected = [*map(float, run_r(script, tmp_path, ["survey"]).split())]
    assert found[["ci_low", "ci_high"]].to_numpy().ravel() == pytest.approx(expected, rel=1e-6)
    assert found.interval.tolist() == ["logit", "t"]


def test_a_share_of_everybody_has_no_logit_interval():
    row = estimate(uneven(), items={"s": {"share": {"age": {"from": 0}}, "interval": "logit"}})
    assert (row.interval, row.ci_low, row.ci_high) == ("korn-graubard", pytest.approx(0.025 ** (1 / 240)), 1)
    assert "no-logit" in row.note_codes


def test_nchss_interval_is_the_default_one_for_a_crude_share():
    found = tables(uneven(), items={"default": HIGH, "nchs": HIGH | {"interval": "nchs"}}).estimates
    assert found.ci_low.nunique() == found.ci_high.nunique() == 1


def test_adjusted_obesity_in_2017_2018():
    persons = read_nhanes("DEMO_J").merge(read_nhanes("BMX_J"), on="SEQN", how="left")
    ages = {
        f"{low}-{high}": {"from": low, "to": high} for low, high in [(20, 34), (35, 44), (45, 54), (55, 64), (65, 80)]
    }
    obese = {"share": {"BMXBMI": {"from": 30}}}
    found = tables(
        persons[["SDMVSTRA", "SDMVPSU", "WTMEC2YR", "RIDAGEYR", "BMXBMI"]],
        {"stratum": "SDMVSTRA", "psu": "SDMVPSU", "weight": "WTMEC2YR"},
        population={"RIDAGEYR": {"from": 20}},
        dimensions={"all": {"All": {}}, "age": {name: {"RIDAGEYR": each} for name, each in ages.items()}},
        standardize={"T": {"over": "age", "to": dict(zip(ages, [55490, 44659, 37030, 23961, 34710], strict=True))}},
        items={"nchs": obese | {"interval": "nchs"}, "default": obese},
    ).estimates
    assert (100 * found[["ci_low", "ci_high"]]).round(1).to_numpy().tolist() == [[39.2, 46.0], [39.0, 46.2]]


def test_an_adjusted_share_is_flagged_on_nchss_effective_size():
    """Half the standard rests on 12 of 400 persons. The crude size would suppress what NCHS's size shows."""
    old = np.arange(400) < 12
    persons = pd.DataFrame({"old": old * 1, "y": np.arange(400) % 2, "w": 1.0})
    share = {"share": {"y": [1]}}
    found = tables(
        persons,
        {"stratum": None, "psu": None},
        dimensions={"all": {"All": {}}, "age": {"Young": {"old": [0]}, "Old": {"old": [1]}}},
        standardize={"T": {"over": "age", "to": {"Young": 1, "Old": 2}}},
        items={"default": share, "nchs": share | {"interval": "nchs"}},
    ).estimates
    assert 0.25 / found.se[0] ** 2 < 30
    assert found.flag.tolist() == ["", ""]
    size = 399  # the variance is 400/399 of Σ c² p(1 − p)/n
    assert found.ci_low[1] == pytest.approx(stats.beta.ppf(0.025, size / 2, size / 2 + 1))


@pytest.mark.parametrize(
    ("item", "words"),
    [
        (HIGH | {"interval": "skew"}, "a share has no `interval: skew`. Give it `korn-graubard`, `nchs`, `logit` or"),
        ({"interval": "logit"}, "a mean has no `interval: logit`. Give it `kott`, `t`, `log` or `skew`"),
    ],
)
def test_another_statistics_interval_is_an_error(item, words):
    with pytest.raises(InputError, match=words):
        tables(uneven(), items={"y": item})
