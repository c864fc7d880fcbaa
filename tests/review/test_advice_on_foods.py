"""Each doubt about a two-part model: its remedy gives the distribution from which the synthetic days were drawn."""

import numpy as np
import pytest
from advice import single
from drawn_foods import KEYS, USUAL, Food

FOOD = Food()
PERSONS = FOOD.persons(2000, seed=1)


def usual(folder, persons, changes=None, inputs=None, **keys):
    intake = USUAL | {"percentiles": [50], "tables": "All"} | (changes or {})
    return single(folder, persons, inputs=inputs, **KEYS | {"usual_intake": {"u": intake}} | keys)


def assert_right(found, food=FOOD):
    found.sound()
    truth = food.usual_intakes(20_000)
    assert found.tables["usual_intake"].estimate.tolist() == pytest.approx([truth.mean(), np.median(truth)], rel=0.08)


@pytest.mark.advice("few-zeros")
def test_a_food_of_nearly_every_day(tmp_path):
    food = Food(logit=5.5)
    assert "few-zeros" in usual(tmp_path, food.persons(2000)).kinds
    assert_right(usual(tmp_path, food.persons(2000), {"model": "amount-only"}), food)


@pytest.mark.advice("few-eaters")
def test_a_level_with_a_few_eaters(tmp_path):
    persons = PERSONS.assign(old=PERSONS.old.mask((PERSONS.old == 1) & (PERSONS.id < 16), 2))
    apart = KEYS["dimensions"] | {"age": {"Young": {"old": [0]}, "Old": {"old": [1]}, "Oldest": {"old": [2]}}}
    assert "in 'age: Oldest'" in usual(tmp_path, persons, dimensions=apart).only("few-eaters")
    merged = KEYS["dimensions"] | {"age": {"Young": {"old": [0]}, "Old": {"old": [1, 2]}}}
    assert_right(usual(tmp_path, persons, dimensions=merged))


def test_zeros_for_days_with_no_recall(tmp_path):
    persons = PERSONS.assign(day2=PERSONS.day2.mask(PERSONS.id % 5 < 2))
    assert "not 0" in usual(tmp_path, persons.fillna(0)).only("unlike-days")
    assert_right(usual(tmp_path, persons))


def test_a_correlation_at_its_bound(tmp_path):
    food = Food(correlation=0.85)
    persons = food.persons(4000, seed=3)
    assert "Fit more persons" in usual(tmp_path, persons[:300]).only("at-bound")
    assert_right(usual(tmp_path, persons), food)


def opposite_amounts(persons):
    both = persons.eval("day1 > 0 and day2 > 0")
    return persons.assign(day2=persons.day2.mask(both, (200 / persons.day1).clip(upper=60)))


EATEN = np.where(PERSONS.day1 > 0, PERSONS.day1, 9.0) * np.random.default_rng(1).lognormal(0, 0.4, 2000)


@pytest.mark.parametrize(
    ("persons", "kind", "words"),
    [
        (PERSONS.assign(day2=EATEN * ((PERSONS.day1 == 0) | (PERSONS.id % 5 == 0))), "no-spread", "how often"),
        (opposite_amounts(PERSONS), "no-spread", "how much"),
        (PERSONS.assign(day2=EATEN * (PERSONS.day1 > 0)), "at-bound", "on all days or on none"),
        (PERSONS.assign(day2=(PERSONS.day1.replace(0, 9) + EATEN / 1e3) * (PERSONS.day2 > 0)), "at-bound", "hardly"),
        (PERSONS.assign(**{day: np.expm1(PERSONS[day] / 6) for day in ("day1", "day2")}), "at-bound", "λ is at"),
        (PERSONS.assign(day1=PERSONS.day1.mask(PERSONS.id == 5, 9999)), "mean-strays", "below that of day one"),
    ],
)
def test_a_parameter_at_its_bound_or_a_stray_mean(tmp_path, persons, kind, words):
    doubts = usual(tmp_path, persons, {"correlated": False}).doubts
    assert any(each.kind == kind and words in each.done for each in doubts), [str(each) for each in doubts]
