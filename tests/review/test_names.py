"""An item's name never takes the place of a column."""

import random

import numpy as np
import pandas as pd
import pytest
from needs import r_packages
from samples import DESIGN, KEYS, B, tables, uneven
from studies import Study

from surveycells import InputError, InputWarning, analyse

FIGURES = ["n", "estimate", "se", "rel_bias", "effective_df", "ci_low", "ci_high"]


def test_an_item_called_weight():
    persons = B.assign(WEIGHT=1, kg=[20, 40, 60, 80])
    found = tables(persons, {"weight": "WEIGHT"}, items={"weight": {"mean": "kg"}, "y": {}})
    assert found.estimates.estimate.tolist() == [50, 4]


def test_a_name_that_may_mean_either_takes_the_column_aloud():
    items = {"y": {"mean": "kg"}, "median": {"quantile": "y", "at": 0.5}}
    with pytest.warns(InputWarning, match=r"items.y: .*items.median takes that column"):
        assert tables(B.assign(kg=[20, 40, 60, 80]), items=items).estimates.estimate.tolist() == [50, 3]


def test_an_items_name_serves_where_no_column_has_it():
    items = {"mass": {"mean": "y"}, "heavy": {"share": {"mass": {"from": 4}}}}
    assert tables(B, items=items).estimates.estimate.tolist() == [4, 0.5]
    with pytest.raises(InputError, match=r"items.t: 'heavy' is a share, not a value"):
        tables(B, items={**items, "t": {"total": "heavy"}})


@pytest.mark.filterwarnings("ignore:.*a column of the same name")
@pytest.mark.parametrize("seed", range(25))
def test_renaming_items_changes_no_figure(seed):
    persons, chance = uneven(seed).assign(home=lambda frame: frame.stratum * 100 + frame.id % 9), random.Random(seed)
    foods = pd.DataFrame({"id": np.arange(600) % 240 + 1, "code": 100 + np.arange(600) % 7 * 10, "g": np.arange(600)})
    definitions = [
        {"mean": "y"},
        {"mean": "x"},
        {"food_codes": ["11", "12"]},
        {"food_codes": ["13"]},
        {"share": {"age": {"from": 40}}},
        {"total": "x"},
        {"ratio": ["y", "x"]},
        {"quantile": "x", "at": 0.5},
    ]

    def figures(names):
        keys = {
            "inputs": {"persons": {"id": "id"}, "foods": {"code": "code", "amount": "g"}},
            "design": DESIGN,
            "population": {"age": {"from": 3}},
            "dimensions": {"kind": "group"},
            "tables": {"T": ["kind"]},
            "items": dict(zip(names, definitions, strict=True)),
            "icc": {"a": {"of": names[0], "cluster": "home"}, "b": {"of": names[2], "cluster": "psu"}},
            "differences": {"d": {"cells": ["1", "2"], "items": names[:-1]}},
        }
        found = analyse(persons, keys, foods=foods)
        return found.estimates[FIGURES], found.icc, found.differences.drop(columns="item"), found.cell_diagnostics

    columns = [*persons, *foods.columns[1:], "sc_psu", "sc_analysed", "sc_foods_2"]
    renamed = chance.sample([*columns, *map(str.upper, columns)], len(definitions))
    for ours, expected in zip(figures(renamed), figures([f"item {at}" for at in range(8)]), strict=True):
        pd.testing.assert_frame_equal(ours, expected, check_exact=True)


def test_a_column_that_is_in_the_foods_file_only():
    inputs = {"persons": {"id": "id"}, "foods": {"code": "code", "amount": "g"}}
    foods = pd.DataFrame({"id": [1], "code": [11], "g": [5], "DR1IKCAL": [9]})
    with pytest.raises(InputError, match="'DR1IKCAL' is only in the foods file") as raised:
        analyse(uneven().assign(DR1TKCAL=1), {**KEYS, "inputs": inputs, "items": {"DR1IKCAL": {}}}, foods=foods)
    assert "DR1TKCAL" not in str(raised.value)


def test_the_check_in_r_with_items_named_for_the_designs_columns(tmp_path):
    items = {
        "w": {"mean": "x"},
        "psu": {"food_codes": ["1"]},
        "stratum": {"share": {"y": {"from": 20}, "age": {"not": [7]}, "x": {"from": 900}}, "if_missing": "decide"},
    }
    inputs = {
        "persons": {"path": "persons.csv", "id": "id"},
        "foods": {"path": "foods.csv", "code": "c", "amount": "g"},
    }
    r_packages("survey")
    study = Study.small(tmp_path, items=items, inputs=inputs)
    study.write("data/foods.csv", "id,c,g\n" + "".join(f"{n},11,{n % 17}\n" for n in range(1, 200)))
    study.build("r_check", ["r_check"])
    assert study.table("r_check").set_index("figure").compared["estimates.se"] == 9
