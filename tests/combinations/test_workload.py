"""Large releases give their result or a quick refusal, and `check` agrees with the build."""

import numpy as np
import pandas as pd
import pytest
from advice import pooled
from samples import tables, uneven
from studies import Study

from surveycells import limits
from surveycells.estimation import combinations, standardization

AGES = {"Young": {"age": {"below": 40}}, "Old": {"age": {"from": 40}}}
STANDARD = {"over": "age", "to": {"Young": 1, "Old": 2}}
FOUR = ["a", "b", "c", "d"]
USUAL = {"days": ["x", "y"]}
CROSSED = {
    "usual intake": {"tables": {"T": FOUR}, "usual_intake": {"u": USUAL}},
    "standards and differences": {
        "tables": {"T": FOUR},
        "standardize": {"T": STANDARD},
        "differences": {"d": {"cells": ["1 1 1 1", "2 2 2 2"], "items": "y"}},
    },
    "fit_by": {"tables": {"T": ["a"]}, "usual_intake": {"u": USUAL | {"fit_by": FOUR}}},
}


@pytest.mark.parametrize("from_data", [False, True])
@pytest.mark.parametrize("use", CROSSED)
def test_four_dimensions_of_100_levels_are_refused(tmp_path, use, from_data):
    persons = uneven().assign(**dict.fromkeys(FOUR, np.arange(240) % 100))
    levels = {name: name if from_data else {str(code): {name: [code]} for code in range(100)} for name in FOUR}
    study = Study.small(tmp_path, persons, dimensions=levels | {"age": AGES}, **CROSSED[use])
    status, output = study.command("check", study.release_file)
    assert (status, "100,000,000" in output, "past the limit" in output) == (1, True, True), output


def test_a_pool_that_is_within_the_limit_as_a_whole_is_computed(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PSU_TOTALS", 26)  # one cell, one item and 26 PSUs
    trends = {"t": {"items": "y", "tables": "T"}}
    found = pooled(tmp_path, {"a": uneven(1), "b": uneven(2)}, None, {"times": {"a": 1, "b": 2}}, trends=trends)
    assert found.tables["trends"].se.notna().tolist() == [True] * 3


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [
        ("PARTS", 5, "standardize: its cells have 6 parts"),
        ("PART_PAIRS", 100, "standardize: cells × pairs of parts"),
        ("PART_PAIRS", 200, "differences: cells × pairs of parts × items × PSUs or replicates is 208"),
        ("MODEL_FITS", 15, "usual_intake.u: models × replicates is 16"),
    ],
)
def test_check_counts_what_multiplies_the_work(tmp_path, monkeypatch, limit, value, words):
    monkeypatch.setattr(limits, limit, value)
    study = Study.small(
        tmp_path,
        dimensions={"group": "group", "age": AGES, "all": {"All": {}}},
        tables={"Group": "group", "All": "all"},
        standardize={"Group": STANDARD},
        differences={"d": {"cells": ["1", "2"], "items": "y"}},
        usual_intake={"u": USUAL | {"tables": "All"}} if limit == "MODEL_FITS" else {},
    )
    assert words in study.command("check", study.release_file)[1]


def test_figures_do_not_depend_on_how_many_are_computed_at_once(monkeypatch):
    keys = {
        "dimensions": {"all": "group", "age": AGES},
        "standardize": {"T": STANDARD},
        "items": {"x": {}, "y": {}},
    }
    together = tables(uneven(), **keys).estimates
    for module in (combinations, standardization):
        monkeypatch.setattr(module, "TOTALS_AT_ONCE", 1)
    pd.testing.assert_frame_equal(tables(uneven(), **keys).estimates, together, rtol=1e-12)


@pytest.mark.slow
def test_states_by_sex_standardized_over_twelve_ages_without_clusters():
    random, count = np.random.default_rng(0), 60_000
    codes = {name: random.integers(1, most + 1, count) for name, most in (("state", 51), ("sex", 2), ("age", 12))}
    persons = pd.DataFrame(codes | {name: random.lognormal(3, 0.4, count) for name in "wxyz"})
    found = tables(
        persons,
        {"stratum": None, "psu": None},
        dimensions={name: name for name in codes},
        tables={"T": ["state", "sex"]},
        standardize={"T": {"over": "age", "to": {str(age): age for age in range(1, 13)}}},
        items={name: {} for name in "xyz"},
    ).estimates
    cell = persons.query("state == 51 and sex == 2")
    weight = cell.w / cell.groupby("age").w.transform("sum")
    means = (weight * cell.z).groupby(cell.age).transform("sum")
    scores = cell.age / 78 * weight * (cell.z - means)
    expected = (cell.age / 78 * weight * cell.z).sum(), np.sqrt(count / (count - 1) * (scores**2).sum())
    assert (found.estimate.iloc[-1], found.se.iloc[-1]) == pytest.approx(expected)
    assert found.se.notna().sum() == 306
