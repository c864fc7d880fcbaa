"""Inputs that join another. The data are synthetic, and the expected figures are worked by hand."""

import pandas as pd
import pytest
from advice import single
from samples import KEYS, rows

from surveycells import InputError, analyse

PERSONS = rows((1, 1, 1), (1, 2, 3), (2, 1, 5), (2, 2, 7)).assign(id=[1, 2, 3, 4])
FOODS = pd.DataFrame({"id": [1, 1, 2, 3, 4], "code": [11, 26, 11, 63, 26], "g": [100, 20, 60, 8, 40]})
TABLE = pd.DataFrame({"Food code": [63, 26, 11, 99], "salt": [1, 10, 100, 7], "group": [3, 2, 1, 3]})
GROUPS = pd.DataFrame({"number": [1, 2, 3], "kind": ["Milk", "Fish", "Fruit"]})
INPUTS = {
    "persons": {"id": "id"},
    "table": {"joins": "foods", "by": {"code": "Food code"}},
    "groups": {"joins": "table", "by": {"group": "number"}},
}
VARIABLES = {
    "all_salt": {"from": "foods", "sum": "salt"},
    "fish": {"from": "foods", "sum": "g", "where": {"kind": ["fish"]}},
}
SUMS = {"variables": VARIABLES, "items": {"all_salt": {}, "fish": {}}}
RIGHT = [221 / 4, 60 / 4]

MEMBERS = pd.DataFrame({"home": ["a", "a", "b", "c", "d", "d"], "y": [1, 3, 4, 8, 2, 6]})
HOMES = pd.DataFrame({"home": list("dcba"), "stratum": [2, 2, 1, 1], "psu": [2, 1, 2, 1], "w": [4, 3, 2, 1]})
BY_HOME = {"homes": {"joins": "persons", "by": ["home"]}}


def with_table(folder, inputs=None, keys=None, persons=PERSONS, **frames):
    frames = {"foods": FOODS, "table": TABLE, "groups": GROUPS} | frames
    return single(folder, persons, frames, INPUTS | (inputs or {}), **SUMS | (keys or {}))


def figures(persons, keys, **frames):
    return analyse(persons, KEYS | keys, **frames).estimates[["n", "estimate", "se"]].to_numpy().tolist()


def test_a_table_and_its_own_table_lend_columns_to_the_foods(tmp_path):
    assert with_table(tmp_path).sound() == RIGHT


def test_a_household_file_gives_the_design_to_persons_who_have_no_id():
    assert figures(MEMBERS, {"inputs": BY_HOME}, homes=HOMES) == figures(MEMBERS.merge(HOMES), {})


def test_a_key_that_is_there_twice_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"table.csv, rows 3, 5: Food code 26, 026 is there more than once"):
        with_table(tmp_path, table=TABLE.assign(**{"Food code": ["63", "26", "11", "026"]}))


@pytest.mark.advice("no-match")
def test_rows_with_no_match_are_counted_and_make_a_sum_missing(tmp_path):
    run = with_table(tmp_path, table=TABLE[TABLE["Food code"] != 11])
    text = run.only("no-match")
    assert "no match for 2 of the 5 rows of foods" in text
    assert "table.csv lacks Food code 11" in text
    assert "11" not in run.doubts[0].public
    assert run.rows[["n", "estimate"]].to_numpy().tolist()[0] == [2, 11 / 2]
    assert with_table(tmp_path).sound() == RIGHT
