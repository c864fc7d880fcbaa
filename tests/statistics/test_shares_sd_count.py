"""`shares`, `sd` and `count` on synthetic persons, against R survey and against sums made with pandas."""

import advice
import needs
import numpy as np
import pandas as pd
import pytest

from surveycells.errors import InputError
from surveycells.estimation.tables import ESTIMATES
from surveycells.publishing.withholding import Withholding

RANDOM = np.random.default_rng(22)
PERSONS = pd.DataFrame(
    {"id": range(200), "s": np.arange(200) % 10, "p": np.arange(200) // 10 % 2, "w": RANDOM.uniform(1, 3, 200)}
).assign(y=RANDOM.gamma(9, 1, 200), school=RANDOM.choice([1, 2, 3, np.nan], 200, p=[0.5, 0.35, 0.05, 0.1]))
KEYS = {"design": {"stratum": "s", "psu": "p", "weight": "w"}, "tables": {"All": ["all"]}}
ALL = {"all": {"All": {}}}


def run(folder, items, persons=PERSONS, dimensions=None, **keys):
    return advice.single(folder, persons, **KEYS | keys, dimensions=ALL | (dimensions or {}), items=items)


def test_against_r_survey(tmp_path):
    found = run(tmp_path, {"a": {"shares": "school"}, "b": {"sd": "y"}, "c": {"count": {"school": [2]}}})
    found.sound()
    PERSONS.to_csv(tmp_path / "persons.csv", index=False)
    script = """
    library(survey)
    design <- svydesign(~p, strata = ~s, weights = ~w, nest = TRUE, data = read.csv("persons.csv"))
    a <- svymean(~factor(school), design, na.rm = TRUE)
    b <- svyvar(~y, design)
    d <- svytotal(~as.numeric(school %in% 2), design)
    write.csv(cbind(c(coef(a), sqrt(coef(b)), coef(d)), c(SE(a), SE(b) / 2 / sqrt(coef(b)), SE(d))), "found.csv")
    """
    needs.run_r(script, tmp_path, ["survey"])
    assert found.rows.item.tolist() == ["a: 1", "a: 2", "a: 3", "b", "c"]
    expected = pd.read_csv(tmp_path / "found.csv", index_col=0).to_numpy()
    assert found.rows[["estimate", "se"]].to_numpy() == pytest.approx(expected)


def test_the_sd_of_values_far_from_zero_keeps_its_digits(tmp_path):
    rows = run(tmp_path, {"a": {"sd": "y"}, "b": {"sd": "far"}}, PERSONS.assign(far=PERSONS.y + 1e8)).rows
    assert rows.iloc[1][["estimate", "se"]].tolist() == pytest.approx(rows.iloc[0][["estimate", "se"]].tolist())


@pytest.mark.advice("overlap")
def test_the_shares_of_a_dimension_are_among_the_persons_in_any_level(tmp_path):
    levels = {"Low": {"school": [1]}, "Any": {"school": [1, 2]}}
    items = {"a": {"shares": "level"}}
    assert "both 'Low' and 'Any'" in run(tmp_path, items, dimensions={"level": levels}).only("overlap")
    found = run(tmp_path, items, dimensions={"level": {"Low": {"school": [1]}, "High": {"school": [2]}}})
    weights = PERSONS.groupby("school").w.sum()[[1, 2]]
    assert found.sound() == pytest.approx((weights / weights.sum()).tolist())
    assert set(found.rows.n_missing) == {(~PERSONS.school.isin([1, 2])).sum()}


def test_a_level_of_everybody_has_no_share(tmp_path):
    with pytest.raises(InputError, match="the level 'All' of all holds everybody"):
        run(tmp_path, {"a": {"shares": "all"}})


def test_a_counts_flag_and_least_n_go_by_those_who_meet_its_condition(tmp_path):
    items = {f"c{code}": {"count": {"school": [code]}} for code in (1, 3)}
    found = run(tmp_path, items, printed={"t": {"columns": "c*", "least_n": 30}})
    counts = PERSONS.school.value_counts()
    assert found.rows[["n", "n_missing", "flag"]].to_numpy().tolist() == [
        [counts[1], PERSONS.school.isna().sum(), ""],
        [counts[3], PERSONS.school.isna().sum(), "*"],
    ]
    withholding = Withholding(found.release, found.release.least_sizes, found.sample, found.rows)
    assert withholding.apply(ESTIMATES, found.rows).flag.tolist() == ["", "hidden"]


@pytest.mark.advice("scale")
def test_a_count_in_millions_needs_its_scale(tmp_path):
    item = {"count": {"school": [1]}, "unit": "millions"}
    assert "`scale: 0.000001`" in run(tmp_path, {"c": item}).only("scale")
    assert "no unit says so" in run(tmp_path, {"c": {"count": {"school": [1]}, "scale": 0.001}}).only("scale")
    found = run(tmp_path, {"c": item | {"scale": 0.000001}})
    assert found.sound() == pytest.approx([PERSONS.w[PERSONS.school == 1].sum() / 1e6])
