"""Slips in a unit, a standard or a correction, and errors whose advice must work."""

import numpy as np
import pandas as pd
import pytest
import yaml
from advice import mean, single
from samples import DESIGN, uneven

from surveycells import InputError
from surveycells.keys.units import is_other_than_percent, is_scaled

PERSONS = uneven()
OLD = {"age": {"from": 40}}
SHARE = mean(PERSONS.assign(y=PERSONS.age >= 40))


@pytest.mark.advice("fraction")
@pytest.mark.parametrize(
    "variables",
    [
        {"old": {"when": OLD}},
        {"old": {"cases": [{"when": OLD, "then": 1}, {"when": {}, "then": 0}]}},
        {"first": {"when": OLD}, "old": {"formula": "first"}},
    ],
)
def test_the_mean_of_zeros_and_ones_in_percent(tmp_path, variables):
    def run(**item):
        return single(tmp_path, PERSONS, variables=variables, items={"i": item | {"unit": "%"}})

    assert "`share: {old: [1]}`" in run(mean="old").only("fraction")
    assert run(share={"old": [1]}).sound() == pytest.approx([SHARE])


@pytest.mark.advice("percent")
def test_a_share_or_a_part_per_thousand(tmp_path):
    def run(**item):
        variables = {"old": {"when": OLD}, "rate": {"formula": "1000 * old"}}
        return single(tmp_path, PERSONS, variables=variables, items={"i": item | {"unit": "per 1000"}})

    run(share=OLD).only("percent")
    assert run(mean="rate").sound() == pytest.approx([1000 * SHARE])
    run(part="age", of="x").only("percent")
    assert run(ratio=["age", "x"], scale=1000).sound() == pytest.approx(
        [1000 * mean(PERSONS, "age") / mean(PERSONS, "x")]
    )


def test_what_a_unit_says_of_its_scale():
    percent = ["%", "% of energy", "Percent", "per 100", "per 100 persons"]
    others = ["per 1000", "per 1,000 births", "/100,000", "per 100 000", "‰", "per thousand", "per 100k"]
    plain = ["", "g", "per day", "per 12 months"]
    assert [unit for unit in percent + others + plain if is_scaled(unit)] == percent + others
    assert [unit for unit in percent + others + plain if is_other_than_percent(unit)] == others


@pytest.mark.advice("sum")
def test_a_standard_whose_fractions_do_not_sum_to_one(tmp_path):
    def run(young, old):
        dimensions = {"all": {"All": {}}, "ages": {"Young": {"age": {"below": 40}}, "Old": OLD}}
        standard = {"over": "ages", "to": {"Young": young, "Old": old}}
        return single(tmp_path, PERSONS, dimensions=dimensions, standardize={"T": standard})

    assert "sum to 0.79" in run(0.39, 0.4).only("sum")
    right = 0.6 * mean(PERSONS.query("age < 40")) + 0.4 * mean(PERSONS.query("age >= 40"))
    assert run(0.6, 0.4).sound() == run(600, 400).sound() == pytest.approx([right])
    run(0.333, 0.666).sound()


def dropping(folder, persons, foods, entry):
    (folder / "data").mkdir(exist_ok=True)
    stated = {"where": {"id": [1]}, "drop": True, "date": "2026-01-01", "reason": "Entered twice"} | entry
    (folder / "data/corrections.yaml").write_text(yaml.safe_dump([stated]))
    keys = {"variables": {"k": {"from": "foods", "sum": "kcal"}}, "items": {"k": {}}}
    return single(folder, persons, {"foods": foods}, corrections="corrections.yaml", **keys)


FOODS = pd.DataFrame({"id": PERSONS.id, "kcal": PERSONS.x})


@pytest.mark.advice("identical-rows")
@pytest.mark.parametrize("source", ["persons", "foods"])
def test_dropping_one_of_two_identical_rows(tmp_path, source):
    frames = {"persons": PERSONS, "foods": FOODS}
    frames[source] = pd.concat([frames[source], frames[source][:1]])

    def run(**keys):
        return dropping(tmp_path, *frames.values(), {"input": source, **keys})

    assert "drops all of 2 rows" in run().only("identical-rows")
    assert run(keep=1).sound() == pytest.approx([mean(PERSONS, "x")])
    without = PERSONS[1:] if source == "persons" else PERSONS.assign(x=PERSONS.x.mask(PERSONS.id == 1, 0))
    assert run(keep=0).sound() == pytest.approx([mean(without, "x")])
    with pytest.raises(InputError, match="drops nothing"):
        run(keep=2)


def test_dropping_all_the_different_rows_of_a_person(tmp_path):
    dropping(tmp_path, PERSONS, pd.concat([FOODS, FOODS[:1].assign(kcal=900)]), {"input": "foods"}).sound()


def test_persons_without_replicate_weights_are_one_error(tmp_path):
    factors = np.random.default_rng(0).choice([0.5, 1.5], (len(PERSONS), 160))
    weights = pd.DataFrame(factors * PERSONS[["w"]].to_numpy(), columns=[f"r{at}" for at in range(160)])
    design = {"weight": DESIGN["weight"], "replicates": {"method": "fay", "rho": 0.5, "columns": list(weights)}}

    def run(**keys):
        return single(tmp_path, PERSONS, {"replicates": weights.assign(id=PERSONS.id)[3:]}, design=design, **keys)

    with pytest.raises(InputError, match="3 of the persons lack a value in 160 of the 160") as raised:
        run()
    [problem] = raised.value.problems
    assert "`population: {r0: {missing: false}}`" in problem
    assert run(population={"r0": {"missing": False}}).sound() == pytest.approx([mean(PERSONS[3:])])


@pytest.mark.parametrize("name", ["word", "renamed", "made"])
def test_words_as_an_item(tmp_path, name):
    persons = PERSONS.assign(word=np.where(PERSONS.age >= 40, "Old", "Young"))
    variables = {
        "renamed": {"formula": "word"},
        "made": {"cases": [{"when": OLD, "then": "Old"}, {"when": {}, "then": "Young"}]},
    }
    keys = {"variables": {key: each for key, each in variables.items() if key == name}}
    with pytest.raises(InputError, match="`share"):
        single(tmp_path, persons, items={name: {}}, **keys)
    assert single(tmp_path, persons, items={"i": {"share": {name: ["Old"]}}}, **keys).sound() == pytest.approx([SHARE])
