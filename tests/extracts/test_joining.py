import pandas as pd
import pytest
from samples import KEYS, estimate, rows

from surveycells import InputError, InputWarning, analyse

PERSONS = rows((1, 1, 1), (1, 2, 3), (2, 1, 5), (2, 2, 7)).assign(id=[1, 2, 3, 4])
TOTALS = pd.DataFrame({"id": [4, 3, 2, 1], "energy": [40, 30, 20, 10]})
FOODS = pd.DataFrame({"id": [1, 1, 2, 3], "code": [11111000.0, 14010000, 11111000, 26100100], "g": [100, 20, 60, 8]})
ITEMS = {"energy": {}, "milk": {"food_codes": ["11"]}, "animal": {"food_codes": ["1", "11", "2"]}}


def joined(persons=PERSONS, totals=TOTALS, foods=FOODS):
    inputs = {"persons": {"id": "id"}, "foods": {"code": "code", "amount": "g"}}
    found = analyse(persons, {**KEYS, "inputs": inputs, "items": ITEMS}, totals=totals, foods=foods).estimates
    return found[["n", "estimate"]].to_numpy().tolist()


def test_a_respondent_with_no_food_rows_ate_nothing_and_a_food_counts_once():
    assert joined() == [[4, 25], [4, 40], [4, 47]]


def test_a_person_with_no_record_at_all_is_missing():
    assert joined(totals=TOTALS[1:])[:2] == [[3, 20], [3, pytest.approx(160 / 3)]]


def test_a_missing_amount_makes_only_its_groups_missing():
    assert joined(foods=FOODS.assign(g=[100, 20, 60, None]))[1:] == [[4, 40], [3, 60]]


def test_ids_match_however_they_are_spelled():
    assert joined(totals=TOTALS.assign(id=["04", "3.0", " 2", "1"]), foods=FOODS.astype({"id": float})) == joined()


def test_long_ids_stay_apart():
    frames = (
        frame.assign(id=(frame.id + 10**17).astype(kind))
        for frame, kind in [(PERSONS, int), (TOTALS, str), (FOODS, int)]
    )
    assert joined(*frames) == joined()


def test_where_and_missing_codes():
    days = pd.concat([TOTALS.assign(day=1, energy=[999, 30, 20, 10]), TOTALS.assign(day=2, energy="<5")])
    spec = {"where": {"day": [1]}, "missing_codes": {"energy": [999]}}
    keys = {**KEYS, "inputs": {"persons": {"id": "id"}, "totals": spec}, "items": {"energy": {}}}
    assert analyse(PERSONS, keys, totals=days).estimates[["n", "estimate"]].to_numpy().tolist() == [[3, 20]]


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ({"persons": PERSONS.assign(id=[1, 2, 3, 3])}, "persons, rows 3, 4: id 3 is there more than once"),
        ({"totals": TOTALS.assign(id=[4, 4, 2, 1])}, "totals, rows 1, 2: id 4 is there more than once"),
        ({"foods": FOODS.assign(id=[1, 1, 9, 3])}, "foods, row 3: id 9 is not in persons"),
        ({"persons": PERSONS.assign(id=["1", "01", "3", "4"])}, "'1' and '01' would be read as the same id"),
        ({"persons": PERSONS.assign(id=[1, 2, 3, None])}, "column id, row 4: the id is missing"),
        ({"persons": PERSONS.assign(stratum=[1, None, 2, 2])}, "persons, column stratum, row 2: the value is missing"),
        ({"persons": PERSONS.assign(psu=[1, 2, None, None])}, "persons, column psu, rows 3, 4: the value is missing"),
        ({"persons": PERSONS.assign(w=[1, -1, 1, 1])}, "persons, column w, row 2: the weight is negative"),
        ({"persons": PERSONS.assign(w=[1, 1, "inf", 1])}, "persons, column w, row 3: the value is infinite"),
        ({"persons": PERSONS.assign(w=[1, 1, 1, None])}, "persons, column w, row 4: the weight is missing"),
        ({"totals": TOTALS.assign(w=[1, 1, 2, 1])}, "totals, column w, row 3: holds 2, but persons"),
        ({"totals": TOTALS.rename(columns={"energy": "enrgy"})}, "no column 'energy'.*Did you mean 'enrgy'"),
        ({"foods": FOODS.assign(g=[1, 1, -1, 1])}, "foods, column g, row 3: the amount is negative"),
    ],
)
def test_faults_name_file_column_and_rows(frames, message):
    with pytest.raises(InputError, match=message):
        joined(**frames)


def test_a_weight_may_be_missing_outside_the_population():
    assert estimate(PERSONS.assign(w=[1, 1, 1, None]), population={"y": {"below": 6}}).se ** 2 == pytest.approx(8 / 9)


def test_a_where_that_keeps_no_food_is_no_day_of_fasting():
    with pytest.raises(InputError, match=r"no row meets inputs.foods.where"):
        analyse(
            PERSONS,
            {
                **KEYS,
                "inputs": {"persons": {"id": "id"}, "foods": {"code": "code", "amount": "g", "where": {"g": [7]}}},
            },
            foods=FOODS,
        )


def test_a_misspelt_label_is_pointed_out():
    with pytest.warns(InputWarning, match=r"'Femal' can never match.* Did you mean 'Female'"):
        estimate(PERSONS.assign(sex="Female"), population={"sex": {"not": ["Femal"]}})
