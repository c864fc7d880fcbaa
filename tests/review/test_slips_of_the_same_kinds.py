"""Slips that show in no share or mean, and right releases that look like slips."""

import numpy as np
import pandas as pd
import pytest
from advice import mean, pooled, single
from samples import uneven

RANDOM = np.random.default_rng(1)


def year(seed):
    level = RANDOM.normal(20, 3, 300)
    return uneven(seed, 300).assign(
        sex=RANDOM.integers(1, 3, 300),
        meals=RANDOM.integers(0, 4, 300),
        bmi=RANDOM.normal(26, 4, 300).round(1),
        **{f"day{day}": (level + RANDOM.normal(0, 2, 300)) ** 2 for day in (1, 2)},
    )


A, B, C = year(0), year(1), year(2)
ZERO_ONE = {"a": A, "b": B.assign(sex=B.sex - 1), "c": C}
FOODS = pd.DataFrame({"id": np.repeat(A.id, RANDOM.integers(3, 12, 300)).to_numpy()})
FOODS["g"] = RANDOM.lognormal(5, 0.5, len(FOODS)).round(1)


def recoded(column, formula):
    return {"cases": [{"when": {"RELEASE": ["b"]}, "formula": formula}, {"when": {}, "formula": column}]}


@pytest.mark.advice("coded-unlike")
@pytest.mark.parametrize(
    "keys",
    [
        lambda men: {"population": men},
        lambda men: {"items": {"y": {"among": men}}},
        lambda men: {"variables": {"man": {"when": men}}, "population": {"man": [1]}},
    ],
)
def test_other_codes_that_leave_the_shares_alike(tmp_path, keys):
    assert "1, 2 in a; 0, 1 in b" in pooled(tmp_path, ZERO_ONE, **keys({"sex": [1]})).only("coded-unlike")
    mended = keys({"s": [1]})
    mended["variables"] = {"s": recoded("sex", "sex + 1"), **mended.get("variables", {})}
    men = [each.query("sex == 1") for each in (A, B, C)]
    assert pooled(tmp_path, ZERO_ONE, **mended).sound() == pytest.approx([mean(men)])


@pytest.mark.parametrize("female", ["F", "Female"])
def test_another_word_for_one_answer(tmp_path, female):
    years = {"a": A.assign(sex=A.sex.map({1: "M", 2: "F"})), "b": B.assign(sex=B.sex.map({1: "Male", 2: female}))}
    pooled(tmp_path, years, items={"s": {"share": {"sex": {"not": ["M"]}}}}).only("coded-unlike")


def test_a_period_of_several_releases_may_recode_them(tmp_path):
    period = {"cases": [{"when": {"RELEASE": ["b"]}, "then": "new"}, {"when": {}, "then": "old"}]}
    man = {"when": [{"period": ["new"], "sex": [0]}, {"period": ["old"], "sex": [1]}]}
    keys = {"variables": {"period": period, "man": man}, "population": {"man": [1]}, "dimensions": {"all": "period"}}
    expected = [mean(B.query("sex == 1")), mean([each.query("sex == 1") for each in (A, C)])]
    assert pooled(tmp_path, ZERO_ONE, **keys).sound() == pytest.approx(expected)


def test_a_code_that_a_later_release_adds_is_no_doubt(tmp_path):
    years = {"a": A, "b": B.assign(sex=B.sex.mask(B.id % 5 == 0, 3))}
    assert pooled(tmp_path, years, population={"sex": [1]}).kinds == []


def test_a_code_that_nobody_has_in_the_release_that_a_case_names(tmp_path):
    def women(code_in_b):
        when = [{"RELEASE": ["b"], "sex": [code_in_b]}, {"RELEASE": ["a", "c"], "sex": [2]}]
        return pooled(tmp_path, ZERO_ONE, variables={"v": {"when": when}}, items={"y": {"among": {"v": [0]}}})

    assert "nobody in the releases that it names has sex 2" in women(2).only("unmatched")
    assert women(1).sound() == pytest.approx([mean([each.query("sex == 1") for each in (A, B, C)])])


@pytest.mark.advice("unlike-releases")
def test_an_age_in_months_in_one_release(tmp_path):
    years = {"a": A, "b": B.assign(age=B.age * 12)}
    assert "the mean of age" in pooled(tmp_path, years, population={"age": {"from": 20}}).only("unlike-releases")
    adults = pytest.approx([mean([each.query("age >= 20") for each in (A, B)])])
    variables = {"years": recoded("age", "age / 12")}
    assert pooled(tmp_path, years, variables=variables, population={"years": {"from": 20}}).sound() == adults
    each_its_own = [{"RELEASE": ["a"], "age": {"from": 20}}, {"RELEASE": ["b"], "age": {"from": 240}}]
    assert pooled(tmp_path, years, population=each_its_own).sound() == adults


def test_the_days_of_one_release_in_kilojoules(tmp_path):
    years = {"a": A, "b": B.assign(day1=B.day1 * 4.184, day2=B.day2 * 4.184)}
    found = pooled(tmp_path, years, usual_intake={"u": {"days": ["day1", "day2"]}})
    assert [each.about for each in found.doubts if each.kind == "unlike-releases"] == ["day1", "day2"]


@pytest.mark.parametrize("keys", [{"items": {"y": {"share": {"meals": [1]}}}}, {"population": {"meals": {"not": [0]}}}])
def test_an_unlabelled_code_that_a_list_takes_as_an_answer(tmp_path, keys):
    persons = A.assign(meals=A.meals.mask(A.id < 20, 99))
    single(tmp_path, persons, **keys).only("special-code")


@pytest.mark.parametrize("low", [[{"bmi": {"to": 24}}, {"age": [1]}], {"bmi": {"to": 24}, "sex": [1]}])
def test_a_gap_beside_a_list_of_conditions_or_a_further_test(tmp_path, low):
    single(tmp_path, A, dimensions={"all": {"Low": low, "High": {"bmi": {"from": 25}}}}).only("gap")


def test_a_gap_that_a_list_of_conditions_fills_is_no_doubt(tmp_path):
    between = [{"bmi": {"above": 24, "below": 25}}, {"bmi": {"missing": True}}]
    levels = {"Low": {"bmi": {"to": 24}}, "Other": between, "High": {"bmi": {"from": 25}}}
    assert single(tmp_path, A, dimensions={"all": levels}).kinds == []


def test_a_division_by_zero_matters_only_where_it_is_used(tmp_path):
    variables, eaters = {"v": {"formula": "x / meals"}}, A.query("meals > 0").eval("y = x / meals")
    among = single(tmp_path, A, variables=variables, items={"v": {"among": {"meals": {"from": 1}}}})
    assert among.sound() == pytest.approx([mean(eaters)])
    later = {"u": {"cases": [{"when": {"meals": [0]}}, {"when": {}, "formula": "v"}]}}
    own = {name: {"variables": variables} for name in "ab"}
    assert pooled(tmp_path, {"a": A, "b": B}, own, variables=later, items={"u": {}}).kinds == []
    single(tmp_path, A, variables=variables, population={"v": {"from": 0}}).only("undefined")


def test_a_case_for_refusals_that_nobody_made_is_no_doubt(tmp_path):
    cases = [{"when": {"sex": [7, 9]}}, {"when": {}, "formula": "sex"}]
    found = single(tmp_path, A, variables={"v": {"cases": cases}}, items={"v": {}})
    assert found.sound() == pytest.approx([mean(A, "sex")])


def test_blanks_under_not_that_the_item_leaves_out_are_no_doubt(tmp_path):
    assert single(tmp_path, A, items={"y": {"among": {"y": {"not": [0]}}}}).sound() == pytest.approx([mean(A)])


@pytest.mark.parametrize(("again", "made"), [(FOODS, {"count": "rows"}), (FOODS[FOODS.id > 200], {"sum": "g"})])
def test_repeats_under_a_count_or_of_a_part_of_the_file(tmp_path, again, made):
    keys = {"variables": {"v": {"from": "foods", **made}}, "items": {"v": {}}}
    single(tmp_path, A, {"foods": pd.concat([FOODS, again])}, **keys).only("repeated-rows")
    assert single(tmp_path, A, {"foods": FOODS}, **keys).kinds == []
