"""A condition or a column is reviewed alike wherever it is used, and only on the values that reach it."""

import numpy as np
import pandas as pd
import pytest
from advice import mean, single
from samples import uneven

from surveycells import InputError

RANDOM = np.random.default_rng(3)
PERSONS = uneven(count=400).assign(bmi=RANDOM.normal(26, 4, 400).round(1), smoke=RANDOM.integers(1, 4, 400))
DAYS = PERSONS.assign(days=np.where(PERSONS.id % 9 == 0, 88, RANDOM.integers(1, 31, 400)))
FOODS = pd.DataFrame({"id": np.repeat(PERSONS.id, 6).to_numpy()}).assign(
    kcal=RANDOM.lognormal(5, 0.6, 2400).round(1), meal=RANDOM.integers(1, 7, 2400)
)
SUM = {"from": "foods", "sum": "kcal"}


def per_person(foods, persons=PERSONS):
    return mean(persons.assign(y=persons.id.map(foods.groupby("id").kcal.sum()).fillna(0)))


def summed(folder, foods, /, where=None, others=None, **inputs):
    keys = {"variables": {"k": SUM | {"where": where or {}}}, "items": {"k": {}}}
    return single(folder, PERSONS, {"foods": foods, **(others or {})}, inputs, **keys)


@pytest.mark.advice("gap")
def test_cases_with_a_gap_between_their_ranges(tmp_path):
    def heavy(low):
        cases = [{"when": {"bmi": low}, "then": 0}, {"when": {"bmi": {"from": 25}}, "then": 1}]
        return single(tmp_path, PERSONS, variables={"v": {"cases": cases}}, items={"v": {}})

    assert "between case 1 and case 2" in heavy({"to": 24}).only("gap")
    assert heavy({"below": 25}).sound() == pytest.approx([mean(PERSONS.assign(y=PERSONS.bmi >= 25))])


@pytest.mark.advice("unmatched")
@pytest.mark.parametrize(
    "keys",
    [
        lambda code: {"variables": {"v": {"cases": [{"when": {"smoke": code}, "then": 1}, {"when": {}, "then": 0}]}}},
        lambda code: {"variables": {"v": {"when": {"smoke": code}}}},
        lambda code: {"items": {"v": {"share": {"smoke": code}}}},
    ],
)
def test_a_code_that_nobody_has(tmp_path, keys):
    assert "holds 1, 2, 3" in single(tmp_path, PERSONS, **{"items": {"v": {}}} | keys(0)).only("unmatched")
    right = single(tmp_path, PERSONS, **{"items": {"v": {}}} | keys(3))
    assert right.sound() == pytest.approx([mean(PERSONS.assign(y=PERSONS.smoke == 3))])


def test_one_dead_alternative_of_a_level(tmp_path):
    single(tmp_path, PERSONS, dimensions={"all": {"Any": [{"smoke": [0]}, {"group": [1]}]}}).only("unmatched")


@pytest.mark.advice("special-code")
@pytest.mark.parametrize("on_the_input", [False, True])
def test_a_where_whose_range_takes_in_a_code(tmp_path, on_the_input):
    foods, where = FOODS.assign(meal=FOODS.meal.mask(FOODS.index % 11 == 0, 99)), {"meal": {"from": 4}}

    def snacks(**spec):
        if on_the_input:
            return summed(tmp_path, foods, foods={"where": where, **spec})
        return summed(tmp_path, foods, where, foods=spec)

    assert "219 of the rows" in snacks().only("special-code")
    assert snacks(missing_codes={"meal": [99]}).sound() == pytest.approx([per_person(foods.query("4 <= meal < 99"))])


@pytest.mark.advice("not-missing")
def test_a_where_whose_not_takes_in_blanks(tmp_path):
    foods = FOODS.assign(meal=FOODS.meal.mask(FOODS.index % 11 == 0))
    assert "219 of the rows" in summed(tmp_path, foods, {"meal": {"not": [1]}}).only("not-missing")
    right = summed(tmp_path, foods, {"meal": {"not": [1], "missing": False}})
    assert right.sound() == pytest.approx([per_person(foods.query("meal > 1"))])


def test_a_population_whose_not_takes_in_blanks(tmp_path):
    persons = PERSONS.assign(smoke=PERSONS.smoke.mask(PERSONS.id < 20))
    assert "population: takes in 19" in single(tmp_path, persons, population={"smoke": {"not": [1]}}).only(
        "not-missing"
    )


@pytest.mark.advice("no-records")
@pytest.mark.parametrize("every", [2, 13])
def test_persons_in_the_totals_who_have_no_food_rows(tmp_path, every):
    responded = PERSONS.id % every != 0
    foods, totals = FOODS[FOODS.id % every != 0], {"totals": PERSONS[["id"]].assign(status=2 - responded)}
    assert f"{400 // every} of the 400" in summed(tmp_path, foods, others=totals).only("no-records")
    inputs = {"foods": {"respondents": "totals"}, "totals": {"where": {"status": [1]}}}
    keys = {"variables": {"k": SUM}, "items": {"k": {}}}
    right = single(tmp_path, PERSONS, {"foods": foods, **totals}, inputs, **keys)
    assert right.sound() == pytest.approx([per_person(foods, PERSONS[responded])])


def test_supplements_that_most_do_not_take_are_no_doubt(tmp_path):
    pills = pd.DataFrame({"id": np.repeat(PERSONS.id, RANDOM.poisson(1, 400)).to_numpy()})
    keys = {"variables": {"k": {"from": "pills", "count": "rows"}}, "items": {"k": {}}}
    assert single(tmp_path, PERSONS, {"pills": pills}, {"pills": {"rows": "many"}}, **keys).kinds == []


@pytest.mark.advice("repeated-rows")
def test_every_row_twice(tmp_path):
    twice = pd.concat([FOODS.assign(copy=1), FOODS.assign(copy=2)])
    summed(tmp_path, twice).only("repeated-rows")
    keys = {"variables": {"k": SUM}, "items": {"k": {}}}
    right = single(tmp_path, PERSONS, {"foods": twice}, {"foods": {"where": {"copy": [1]}}}, **keys)
    assert right.sound() == pytest.approx([per_person(FOODS)])


@pytest.mark.parametrize(
    "cases",
    [
        [{"when": {"days": [88]}, "then": 0}, {"when": {}, "formula": "days"}],
        [{"when": {"days": {"to": 30}}, "formula": "days"}, {"when": {"days": [88]}, "then": 0}],
    ],
)
def test_a_code_that_a_case_recodes_is_no_doubt(tmp_path, cases):
    right = single(tmp_path, DAYS, variables={"v": {"cases": cases}}, items={"v": {}})
    assert right.sound() == pytest.approx([mean(DAYS.assign(y=DAYS.days.replace(88, 0)))])


@pytest.mark.parametrize("item", ["days", "weeks"])
def test_a_code_that_among_leaves_out_is_no_doubt(tmp_path, item):
    variables = {"weeks": {"formula": "days * 1"}} if item == "weeks" else {}
    single(tmp_path, DAYS, variables=variables, items={item: {}}).only("special-code")
    right = single(tmp_path, DAYS, variables=variables, items={item: {"among": {"days": {"to": 30}}}})
    assert right.sound() == pytest.approx([mean(DAYS.query("days < 88"), "days")])


def test_a_code_that_falls_to_the_last_case(tmp_path):
    cases = [{"when": {"days": {"to": 10}}, "then": 0}, {"when": {}, "then": 1}]
    single(tmp_path, DAYS, variables={"v": {"cases": cases}}, items={"v": {}}).only("special-code")


def test_a_bmi_of_exactly_25_is_25(tmp_path):
    persons = PERSONS.assign(kg=64, cm=160)
    keys = {"variables": {"b": {"formula": "kg / (cm / 100) ^ 2"}}, "items": {"s": {"share": {"b": {"from": 25}}}}}
    assert single(tmp_path, persons, **keys).sound() == [1]


def test_a_column_of_the_foods_as_a_dimension(tmp_path):
    with pytest.raises(InputError, match=r"it has many values a person.*count: rows, where"):
        single(tmp_path, PERSONS, {"foods": FOODS}, dimensions={"all": "meal"})


def recalls():
    level = RANDOM.normal(7.5, 0.3, 400)
    days = {f"day{day}": np.exp(level + RANDOM.normal(0, 0.25, 400)) ** 0.8 + 50 for day in (1, 2)}
    return PERSONS.assign(**days, limit=400.0 + 50 * PERSONS.smoke)


RECALLS, SURE = recalls(), {"usual_intake.u": ["at-bound"]}


def usual(folder, persons, days=("day1", "day2"), **keys):
    return single(folder, persons, usual_intake={"u": {"days": [*days], "below": {"L": "limit"}}}, accept=SURE, **keys)


@pytest.mark.advice("unlike-days")
@pytest.mark.parametrize("factor", [4.184, 0.7])
def test_a_second_day_in_another_unit(tmp_path, factor):
    persons = RECALLS.assign(day2=RECALLS.day2 * factor)
    assert "unlike-days" in usual(tmp_path, persons).kinds
    right = usual(tmp_path, persons, ("day1", "second"), variables={"second": {"formula": f"day2 / {factor}"}})
    expected = usual(tmp_path, RECALLS).tables["usual_intake"].estimate
    assert (right.kinds, right.tables["usual_intake"].estimate.tolist()) == ([], pytest.approx(expected, rel=1e-5))


def test_a_code_among_the_limits(tmp_path):
    persons = RECALLS.assign(limit=RECALLS.limit.mask(RECALLS.id < 30, 9999))
    assert "limit: for 29 of the persons" in usual(tmp_path, persons).only("special-code")
