"""Each doubt about a pool that test_release_by_release.py does not follow: its remedy gives the right figure."""

import pandas as pd
import pytest
from advice import mean, pooled
from samples import DESIGN, uneven

A, B = (uneven(seed, 300).assign(sex=lambda frame: 1 + frame.id % 2) for seed in range(2))
MEN = pytest.approx([mean([each.query("sex == 1") for each in (A, B)])])


@pytest.mark.advice("no-population")
def test_a_pool_without_the_population_of_its_releases(tmp_path):
    years, own = {"a": A, "b": B}, {name: {"population": {"sex": [1]}} for name in "ab"}
    pooled(tmp_path, years, own).only("no-population")
    assert pooled(tmp_path, years, own, population={"sex": [1]}).sound() == MEN
    assert pooled(tmp_path, years, own, population={}).sound() == pytest.approx([mean([A, B])])


@pytest.mark.advice("shared-persons")
def test_a_release_that_holds_the_persons_of_another(tmp_path):
    assert "of a are in c too" in pooled(tmp_path, {"a": A, "b": B, "c": A}).only("shared-persons")
    assert pooled(tmp_path, {"a": A, "b": B}).sound() == pytest.approx([mean([A, B])])


@pytest.mark.advice("no-shared-psus")
def test_same_psus_under_other_labels(tmp_path):
    def se(found):
        assert found.sound() == pytest.approx([mean([A, B])])
        return found.rows.se[0]

    def by_hand(*keys):
        persons = pd.concat([A.assign(year=1), B.assign(year=2)])
        scores = persons.w * (persons.y - mean([A, B])) / persons.dropna().w.sum()
        totals = persons.assign(score=scores).groupby([*keys, "psu"]).score.sum().groupby(list(keys))
        return pytest.approx((totals.var() * totals.size()).sum() ** 0.5)

    years, same = {"a": A, "b": B.assign(stratum=B.stratum + 100)}, {"same_psus": True}
    pooled(tmp_path, years, pool=same).only("no-shared-psus")
    assert se(pooled(tmp_path, years)) == by_hand("year", "stratum")
    own = {"b": {"variables": {"s": {"formula": "stratum - 100"}}, "design": DESIGN | {"stratum": "s"}}}
    assert se(pooled(tmp_path, years, own, same)) == by_hand("stratum")


@pytest.mark.advice("coded-unlike")
def test_words_in_one_release_and_numbers_in_another(tmp_path):
    years = {"a": A, "b": B.assign(sex=B.sex.map({1: "man", 2: "woman"}))}
    assert "coded-unlike" in pooled(tmp_path, years, dimensions={"all": {"Men": {"sex": [1]}}}).kinds
    men = [{"RELEASE": ["a"], "sex": [1]}, {"RELEASE": ["b"], "sex": ["man"]}]
    cases = [*({"when": each, "then": 1} for each in men), {"when": {}, "then": 2}]
    assert (
        pooled(tmp_path, years, variables={"s": {"cases": cases}}, dimensions={"all": {"Men": {"s": [1]}}}).sound()
        == MEN
    )


@pytest.mark.advice("empty-in-one")
def test_a_population_that_is_empty_in_one_release(tmp_path):
    years = {"a": A, "b": B.assign(sex=B.sex + 10)}
    assert "`cases`" in pooled(tmp_path, years, population={"sex": [1]}).only("empty-in-one")
    cases = [{"when": {"RELEASE": ["b"]}, "formula": "sex - 10"}, {"when": {}, "formula": "sex"}]
    assert pooled(tmp_path, years, variables={"s": {"cases": cases}}, population={"s": [1]}).sound() == MEN


@pytest.mark.advice("one-release-lacks")
def test_a_column_with_another_name_in_one_release(tmp_path):
    years, men = {"a": A, "b": B.rename(columns={"sex": "gender"})}, {"all": {"Men": {"sex": [1]}}}
    pooled(tmp_path, years, dimensions=men).only("one-release-lacks")
    assert pooled(tmp_path, years, {"b": {"variables": {"sex": {"formula": "gender"}}}}, dimensions=men).sound() == MEN
