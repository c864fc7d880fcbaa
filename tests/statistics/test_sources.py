"""`sources`, formulas on rows and `contains`, on synthetic foods, against sums made with pandas."""

import advice
import numpy as np
import pandas as pd
import pytest
from studies import Study

from surveycells import limits
from surveycells.errors import InputError

KINDS = ["Pizza", "Soups", "Soy milk", "Whole milk"]
RANDOM = np.random.default_rng(21)
PERSONS = pd.DataFrame(
    {"id": range(120), "s": np.arange(120) % 6, "p": np.arange(120) // 6 % 2, "w": RANDOM.uniform(1, 3, 120)}
).assign(sex=RANDOM.integers(1, 3, 120))
FOODS = pd.DataFrame(
    {
        "id": np.arange(600) % 120,
        "kind": RANDOM.choice(KINDS, 600),
        "grams": RANDOM.uniform(10, 300, 600).round(1),
        "density": RANDOM.uniform(0, 5, 600).round(2),
    }
)
SALT = {"sources": "grams", "from": "foods", "by": "kind"}
KEYS = {
    "design": {"stratum": "s", "psu": "p", "weight": "w"},
    "dimensions": {"sex": {"Men": {"sex": [1]}, "Women": {"sex": [2]}}},
    "tables": {"Sex": ["sex"]},
}


def run(folder, foods=FOODS, **keys):
    return advice.single(folder, PERSONS, {"foods": foods}, **KEYS | keys)


def part(chosen, amount=FOODS.grams, sex=1):
    weighted = (amount * FOODS.id.map(PERSONS.w))[FOODS.id.map(PERSONS.sex) == sex]
    return weighted[chosen].sum() / weighted.sum()


def of_men(found):
    return found.rows[found.rows.cell == "Men"].set_index("item")


def test_each_value_of_a_column_is_an_item_with_its_part(tmp_path):
    found = run(tmp_path, items={"salt": SALT})
    found.sound()
    assert of_men(found).estimate.to_dict() == pytest.approx({f"salt: {k}": part(FOODS.kind == k) for k in KINDS})


def test_a_category_is_the_part_that_two_sums_give(tmp_path):
    variables = {"all": {"from": "foods", "sum": "grams"}}
    variables["soups"] = variables["all"] | {"where": {"kind": ["Soups"]}}
    rows = of_men(run(tmp_path, variables=variables, items={"salt": SALT, "own": {"part": "soups", "of": "all"}}))
    figures = ["n", "estimate", "se", "effective_df", "ci_low", "ci_high"]
    assert rows.loc["salt: Soups", figures].tolist() == pytest.approx(rows.loc["own", figures].tolist(), rel=1e-12)


def test_levels_of_ones_own_may_overlap_and_the_amount_may_be_a_formula(tmp_path):
    by = {"Milk": {"kind": {"contains": "MILK"}}, "So": {"kind": {"starts": ["so"]}}}
    found = run(tmp_path, items={"salt": SALT | {"sources": {"formula": "grams * density"}, "by": by}})
    found.sound()
    amount = FOODS.grams * FOODS.density
    expected = [part(FOODS.kind.isin(KINDS[2:]), amount), part(FOODS.kind.isin(KINDS[1:3]), amount)]
    assert of_men(found).estimate.tolist() == pytest.approx(expected)


def test_a_sum_may_be_of_a_formula_on_the_row(tmp_path):
    variables = {"y": {"from": "foods", "sum": {"formula": "round(grams / 100 * density, 2)"}}}
    exact = ((FOODS.grams * 10).round() * (FOODS.density * 100).round() + 500) // 1000 / 100
    persons = PERSONS.assign(y=exact.groupby(FOODS.id).sum())
    expected = [advice.mean(persons[persons.sex == sex]) for sex in (1, 2)]
    assert run(tmp_path, variables=variables, items={"y": {}}).sound() == pytest.approx(expected, rel=1e-12)


def test_the_bare_name_means_all_its_items_and_each_can_be_named(tmp_path):
    found = run(
        tmp_path,
        items={"salt": SALT, "w": {}},
        tables={
            "Sex": {"dimensions": "sex", "items": "salt", "without": "salt: Pizza"},
            "Other": ["sex"],
            "None": {"dimensions": "sex", "without": "salt"},
        },
        differences={
            "all": {"cells": [["Other", "Men"], ["Other", "Women"]], "items": "salt"},
            "some": {"cells": [["Sex", "Men"], ["Sex", "Women"]], "items": ["salt: So*", "salt: Whole milk"]},
        },
    )
    assert found.release.items_of("Sex") == [f"salt: {kind}" for kind in KINDS[1:]]
    assert found.release.items_of("None") == ["w"]
    expected = [part(FOODS.kind == kind) - part(FOODS.kind == kind, sex=2) for kind in [*KINDS, *KINDS[1:]]]
    assert found.tables["differences"].estimate.tolist() == pytest.approx(expected)


@pytest.mark.advice("uncategorized")
def test_rows_without_a_category(tmp_path):
    foods = FOODS.assign(kind=FOODS.kind.where(FOODS.kind != "Pizza"))
    assert f"{(FOODS.kind == 'Pizza').sum()} of the rows have no kind" in run(
        tmp_path, foods, items={"salt": SALT}
    ).only("uncategorized")
    found = run(tmp_path, foods, items={"salt": SALT | {"where": {"kind": {"missing": False}}}})
    assert found.sound()[0] == pytest.approx(part(FOODS.kind == "Soups", FOODS.grams * (FOODS.kind != "Pizza")))


@pytest.mark.advice("empty-level")
def test_a_level_without_rows(tmp_path):
    by = {"Soups": {"kind": ["Soups"], "grams": {"from": 1000}}}
    assert "no row is in the level 'Soups'" in run(tmp_path, items={"salt": SALT | {"by": by}}).only("empty-level")
    found = run(tmp_path, items={"salt": SALT | {"by": {"Soups": {"kind": ["Soups"]}}}})
    assert found.sound()[0] == pytest.approx(part(FOODS.kind == "Soups"))


def test_a_person_with_a_missing_amount_is_in_no_part(tmp_path):
    man = PERSONS.id[PERSONS.sex == 1].iloc[0]
    rows = of_men(run(tmp_path, FOODS.assign(grams=FOODS.grams.where(FOODS.index != man)), items={"salt": SALT}))
    assert set(rows.n_missing) == {1}
    assert rows.estimate.iloc[0] == pytest.approx(part(FOODS.kind == "Pizza", FOODS.grams * (FOODS.id != man)))


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ({"salt": SALT | {"by": "grams"}}, f"over {limits.CATEGORIES} values"),
        ({"salt": SALT | {"by": "knid"}}, "Did you mean 'kind'"),
        ({"salt": SALT | {"from": "persons"}}, "has one row a person"),
        ({"salt": {"sources": "grams", "by": "kind"}}, "`sources` and `from` and `by` together"),
        ({"salt": SALT, "salt: Pizza": {"mean": "w"}}, "that 'salt' stands for"),
    ],
)
def test_faults_are_plain(tmp_path, items, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, items=items)


@pytest.mark.parametrize(
    "keys",
    [
        {"differences": {"d": {"cells": ["Men", "Women"], "items": "salt: Piza"}}},
        {"tests": {"t": {"across": "sex", "tables": "Sex", "items": "salt: Piza"}}},
        {"trends": {"t": {"across": "sex", "tables": "Sex", "items": "salt: Piza"}}},
        pytest.param({"printed": {"t": {"rows": "salt: Piza"}}}, marks=pytest.mark.slow),
    ],
    ids=lambda keys: next(iter(keys)),
)
def test_a_category_that_the_data_lack_is_a_plain_error_in_check_and_in_a_build(tmp_path, keys):
    study = Study(tmp_path)
    inputs = advice.write_inputs(study, "", {"persons": PERSONS, "foods": FOODS}, {})
    study.describe(**KEYS, inputs=inputs, items={"salt": SALT}, **keys)
    status, output = study.command("check", study.release_file)
    assert (status, "Did you mean 'salt: Pizza'" in output) == (1, True), output
    with pytest.raises(InputError, match="'salt: Piza'"):
        study.build("table_pdf")
