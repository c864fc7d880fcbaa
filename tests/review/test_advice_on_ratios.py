"""Each doubt about a ratio of usual intakes: its remedy gives the distribution behind the synthetic days."""

import numpy as np
import pytest
from advice import single
from drawn_ratios import CELLS, RATIO, synthetic

PERSONS = synthetic()
SOME = PERSONS.id % 25 == 0
MEDIAN = float(PERSONS.truth.median())


def usual(folder, persons=PERSONS, inputs=None, variables=None, **changes):
    ratio = RATIO | {"percentiles": [50], "below": {"L": MEDIAN}, "unit": "% of energy"} | changes
    return single(folder, persons, inputs=inputs, **CELLS, variables=variables or {}, usual_intake={"r": ratio})


def assert_right(found):
    found.sound()
    _, median, share_below = found.tables["usual_intake"].estimate
    assert (median, share_below) == (pytest.approx(MEDIAN, rel=0.02), pytest.approx(0.5, abs=0.04))


@pytest.mark.advice("half-days")
@pytest.mark.advice("crossed-days")
def test_days_in_another_order(tmp_path):
    persons = PERSONS.assign(y2=PERSONS.y2.mask(SOME), x2=PERSONS.x2.mask(SOME))
    assert "crossed-days" in usual(tmp_path, per=["x2", "x1"]).kinds
    assert {"half-days", "crossed-days"} <= set(usual(tmp_path, persons, per=["x2", "x1"]).kinds)
    assert_right(usual(tmp_path, persons))


@pytest.mark.parametrize("column", ["x1", "y2"])
def test_a_day_with_one_of_the_two_is_no_day(tmp_path, column):
    half = usual(tmp_path, PERSONS.assign(**{column: PERSONS[column].mask(SOME)}))
    assert "24 of the persons have only one of" in half.only("half-days")
    neither = usual(
        tmp_path, PERSONS.assign(**{name + column[1]: PERSONS[name + column[1]].mask(SOME) for name in "xy"})
    )
    assert half.tables["usual_intake"].equals(neither.tables["usual_intake"])


@pytest.mark.advice("zero-denominators")
def test_zeros_for_days_with_no_recall(tmp_path):
    persons = PERSONS.assign(y2=PERSONS.y2.mask(SOME, 0), x2=PERSONS.x2.mask(SOME, 0))
    assert "zero-denominators" in usual(tmp_path, persons).kinds
    assert_right(usual(tmp_path, persons, {"persons": {"missing_codes": {"y2": [0], "x2": [0]}}}))


def test_one_day_of_fasting_changes_little(tmp_path):
    assert_right(
        usual(tmp_path, PERSONS.assign(**{day: PERSONS[day].mask(PERSONS.id == 1, 0) for day in ("y1", "x1")}))
    )


@pytest.mark.advice("not-a-percentage")
@pytest.mark.advice("limit-off-scale")
def test_figures_and_limits_on_other_scales(tmp_path):
    assert "no `scale`" in usual(tmp_path, scale=None, below={}).only("not-a-percentage")
    assert "over 100" in usual(tmp_path, days=RATIO["per"], per=RATIO["days"], below={}).only("not-a-percentage")
    usual(tmp_path, below={"L": MEDIAN / 100}).only("limit-off-scale")
    usual(tmp_path, PERSONS.assign(limit=0.1), below={"L": "limit"}).only("limit-off-scale")
    usual(tmp_path, scale=None, unit=None).only("limit-off-scale")
    assert_right(usual(tmp_path))


def test_a_second_denominator_in_another_unit(tmp_path):
    assert "`per` names the same thing" in usual(tmp_path, PERSONS.assign(x2=4.184 * PERSONS.x2)).only("unlike-days")


@pytest.mark.advice("ratio-at-bound")
def test_a_denominator_that_is_the_numerator_in_another_unit(tmp_path):
    persons = PERSONS.assign(z1=np.round(28.35 * PERSONS.y1), z2=np.round(28.35 * PERSONS.y2))
    assert "ratio-at-bound" in usual(tmp_path, persons, per=["z1", "z2"]).kinds
    assert_right(usual(tmp_path, persons))
