"""Each doubt about usual intake: its remedy gives the distribution from which the synthetic days were drawn."""

import numpy as np
import pytest
from advice import single
from samples import uneven

RANDOM = np.random.default_rng(5)
LEVEL = RANDOM.normal(20, 3, 600)
PERSONS = uneven(count=600).assign(
    **{f"day{day}": ((LEVEL + RANDOM.normal(0, 2, 600)) ** 2).round(2) for day in (1, 2)}, limit=404.0
)
TRUE_MEDIAN = 20**2 + 2**2
SOME = PERSONS.id % 7 == 0


def usual(folder, persons, inputs=None, below="limit", **keys):
    intake = {"days": ["day1", "day2"], "percentiles": [50], "below": {"L": below}}
    return single(folder, persons, inputs=inputs, usual_intake={"u": intake}, **keys)


def assert_right(found):
    found.sound()
    *_, median, share_below = found.tables["usual_intake"].estimate
    assert (median, share_below) == (pytest.approx(TRUE_MEDIAN, rel=0.03), pytest.approx(0.5, abs=0.04))


@pytest.mark.advice("no-limit")
def test_persons_with_no_limit(tmp_path):
    persons = PERSONS.assign(limit=PERSONS.limit.mask(SOME))
    usual(tmp_path, persons).only("no-limit")
    assert_right(usual(tmp_path, persons, below="filled", variables={"filled": {"formula": "coalesce(limit, 404)"}}))
    assert_right(usual(tmp_path, persons, population={"limit": {"missing": False}}))


@pytest.mark.advice("zeros")
def test_zeros_for_days_with_no_recall(tmp_path):
    persons = PERSONS.assign(day2=PERSONS.day2.mask(SOME, 0))
    assert any(each.kind == "zeros" and "`missing_codes`" in each.remedy for each in usual(tmp_path, persons).doubts)
    assert_right(usual(tmp_path, persons, {"persons": {"missing_codes": {"day2": [0]}}}))


@pytest.mark.advice("at-bound")
@pytest.mark.advice("mean-strays")
def test_codes_among_the_amounts(tmp_path):
    persons = PERSONS.assign(day1=PERSONS.day1.mask(PERSONS.id % 50 == 0, 99999))
    assert {"at-bound", "mean-strays"} <= set(usual(tmp_path, persons).kinds)
    assert_right(usual(tmp_path, persons, {"persons": {"missing_codes": {"day1": [99999]}}}))


@pytest.mark.advice("no-spread")
def test_second_days_of_other_persons(tmp_path):
    opposite = np.sort(PERSONS.day2)[::-1][PERSONS.day1.rank(method="first").astype(int) - 1]
    usual(tmp_path, PERSONS.assign(day2=opposite)).only("no-spread")
    assert_right(usual(tmp_path, PERSONS))
