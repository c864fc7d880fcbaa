"""Unlabelled codes are told from amounts, and an input can state its valid values."""

import numpy as np
import pandas as pd
import pytest
from advice import mean, pooled, single
from needs import shared
from samples import uneven

from surveycells import InputError
from surveycells.extracts.special_codes import Tally, special_codes

PERSONS = uneven(count=400)
RANDOM = np.random.default_rng(5)
AGES = {"from": 0, "to": 80}


def codes(values):
    return {float(each.code): each.persons for each in special_codes(np.asarray(values, dtype=float), {})}


def test_the_columns_of_a_cycle_of_nhanes():
    """CDC's codebook says which values are codes. The figures are those of docs/checking.md."""
    table = pd.read_csv(shared("data/codebooks/nhanes_2015_2016_columns.csv.xz"))
    noticed, whole, alarms = [], [], []
    for _, column in table.groupby("column"):
        found = codes(np.repeat(column.value.to_numpy(), column.persons.to_numpy())).keys()
        if true := set(column.value[column.is_code == 1]):
            noticed.append(bool(found & true))
            whole.append(found == true)
        else:
            alarms.append(bool(found))
    assert (sum(noticed), len(noticed), sum(alarms), len(alarms)) == (204, 205, 1, 684)
    assert np.mean(noticed) >= np.mean(whole) >= 0.97
    assert np.mean(alarms) <= 0.01


@pytest.mark.parametrize(
    "draw",
    [
        lambda random, n: random.poisson(random.uniform(0.3, 6), n),
        lambda random, n: random.geometric(random.uniform(0.05, 0.7), n),
        lambda random, n: random.lognormal(random.uniform(0, 7), 0.8, n).round(),
        lambda random, n: random.lognormal(random.uniform(0, 5), 0.8, n).round(1) * (random.random(n) < 0.2),
        lambda random, n: random.normal(0, 10 ** random.uniform(0, 3), n).round(),
        lambda random, n: random.uniform(0, 10 ** random.integers(1, 4), n).round(random.integers(3)),
    ],
)
def test_synthetic_amounts_seldom_look_like_codes(draw):
    random = np.random.default_rng(1)
    alarms = [bool(codes(draw(random, n))) for n in [15, 60, 300, 2000] * 100]
    assert np.mean(alarms) <= 0.01


@pytest.mark.parametrize("seed", range(10))
def test_batches_give_what_the_whole_column_gives(seed):
    random = np.random.default_rng(seed)
    values = random.permutation(np.r_[random.poisson(2 + 5 * seed, 500), [777] * 2, [999] * 40, [-9] * 3, np.nan])
    tally = Tally({})
    for batch in np.array_split(values, 1 + 9 * seed):
        tally.add(batch)
    assert {float(each.code): each.persons for each in tally.special()} == codes(values) == {-9: 3, 777: 2, 999: 40}


@pytest.mark.advice("special-code")
@pytest.mark.parametrize(
    ("amounts", "special"),
    [
        (RANDOM.normal(-100, 130, 400).round(), [9998]),
        (RANDOM.normal(0, 1, 400).round(2), [-999]),
        (RANDOM.normal(170, 10, 400).round(1), [999.6]),
        (RANDOM.normal(1.7, 0.1, 400).round(3), [9.996]),
        (RANDOM.choice(4, 400, p=[0.7, 0.18, 0.07, 0.05]), [7, 9]),
    ],
)
@pytest.mark.parametrize("source", ["persons", "foods"])
def test_codes_in_a_mean_and_in_a_sum_of_records(tmp_path, amounts, special, source):
    persons = PERSONS.assign(v=np.r_[special, amounts[len(special) :]])

    def run(**spec):
        if source == "persons":
            return single(tmp_path, persons, inputs={source: spec}, items={"v": {}})
        keys = {"variables": {"k": {"from": "foods", "sum": "v"}}, "items": {"k": {}}}
        return single(tmp_path, PERSONS, {source: persons[["id", "v"]]}, {source: spec}, **keys)

    assert f"They have {', '.join(map(str, special))}." in run().only("special-code")
    assert run(missing_codes={"v": special}).sound() == pytest.approx([mean(persons[len(special) :], "v")])
    stated = [{"from": -700, "to": 700}, *special]
    assert run(valid={"v": stated}).sound() == pytest.approx([mean(persons, "v")])


def with_ages(*first):
    return PERSONS.assign(age=[*first, *PERSONS.age[len(first) :]])


def ages(folder, persons, valid, /, **spec):
    return single(folder, persons, inputs={"persons": {"valid": {"AGE": valid}, **spec}}, items={"age": {}})


def test_a_value_that_is_not_valid_is_an_error(tmp_path):
    persons = with_ages(20, 81, None, 81, -1)
    with pytest.raises(
        InputError, match=r"persons.csv, column AGE, rows 3, 5, 6: .*allow 81.0, -1.0\. .*missing_codes"
    ):
        ages(tmp_path, persons, AGES)
    right = mean(with_ages(20, None, None, None, None), "age")
    assert ages(tmp_path, persons, AGES, missing_codes={"age": [81, -1]}).sound() == pytest.approx([right])


@pytest.mark.parametrize("valid", [AGES | {"missing": False}, [AGES, {"missing": False}]])
def test_missing_is_valid_unless_a_test_says_otherwise(tmp_path, valid):
    with pytest.raises(InputError, match=r"rows 2, 3: .*allow a missing value, 90\."):
        ages(tmp_path, with_ages(None, 90), valid)


def test_a_range_with_one_end_does_not_vouch_for_a_code(tmp_path):
    ages(tmp_path, with_ages(999), {"from": 0}).only("special-code")


def test_rows_that_where_leaves_out(tmp_path):
    persons = with_ages(200).assign(group=[9, *PERSONS.group[1:]])
    kept = ages(tmp_path, persons, AGES, where={"group": [1, 2, 3]})
    assert kept.sound() == pytest.approx([mean(persons[1:], "age")])
    with pytest.raises(InputError, match=r"row 2: .*allow 200"):
        ages(tmp_path, persons, AGES, where={"age": {"to": 80}})


def test_words_beside_a_range_in_a_column_that_nothing_else_uses(tmp_path):
    foods = pd.DataFrame({"id": [1, 1, 2, 3], "grams": ["12", "trace", "lots", "700"]})
    with pytest.raises(InputError, match=r"foods.csv, column grams, rows 4, 5: .*allow lots, 700\."):
        single(tmp_path, PERSONS, {"foods": foods}, {"foods": {"valid": {"grams": [{"to": 500}, "Trace"]}}})


def test_valid_values_may_be_labels(tmp_path):
    persons = PERSONS.copy()
    persons.attrs["labels"] = {"group": {1: "Low", 2: "High", 3: "Other"}}
    with pytest.raises(InputError, match=r"column group, rows .* more: .*allow 3\."):
        single(tmp_path, persons, inputs={"persons": {"valid": {"group": ["Low", "High"]}}})


def test_each_release_of_a_pool_has_its_own_valid_values(tmp_path):
    years = {"a": with_ages(999), "b": uneven(1, 400).assign(id=PERSONS.id + 400, age=with_ages(999).age)}

    def run(**valid):
        own = {name: {"inputs": {"persons": {"valid": {"age": tests}}}} for name, tests in valid.items()}
        return pooled(tmp_path, years, own, variables={"v": {"formula": "age"}}, items={"v": {}})

    assert "in b:" in run(a=[AGES, 999]).only("special-code")
    with pytest.raises(InputError, match=r"bpersons.csv, column age, row 2: .*allow 999"):
        run(a=[AGES, 999], b=AGES)
