"""Releases that can be run, but say something other than was meant. An unexpected warning fails any test."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from needs import run_r
from samples import KEYS, B, estimate, rows, tables, uneven
from studies import Study

from surveycells import InputError, InputWarning, analyse

PERSONS = B.assign(id=[1, 2, 3, 4])
SMOKERS = B.assign(ever=[1, 2, 2, 1], now=[1, None, None, 2])
SMOKER = {"share": {"ever": [1], "now": [1]}}


def doubted(pattern, run, *arguments, **keys):
    """The result of a run that raises this one doubt."""
    with pytest.warns(InputWarning) as caught:
        found = run(*arguments, **keys)
    assert len(caught) == 1, [str(each.message) for each in caught]
    assert re.search(pattern, str(caught[0].message)), caught[0].message
    return found


def from_file(study, **keys):
    study.describe(**{**KEYS, **keys})
    study.build()
    return study.table("estimates").iloc[0]


def reading(**spec):
    return {"persons": {"path": "persons.*", "id": "id", **spec}}


def test_a_share_over_a_skip_pattern():
    found = doubted(r"items.s: leaves out 2 of the persons.*if_missing", estimate, SMOKERS, items={"s": SMOKER})
    assert (found.estimate, found.n) == (0.5, 2)
    for rule, expected in {"decide": (0.25, 4), "drop": (0.5, 2)}.items():
        found = estimate(SMOKERS, items={"s": {**SMOKER, "if_missing": rule}})
        assert (found.estimate, found.n) == expected


def test_decide_leaves_out_those_whom_no_answer_decides():
    persons = SMOKERS.assign(now=[1, None, None, None])
    found = estimate(persons, items={"s": {"share": {"ever": [1], "now": {"not": [2]}}, "if_missing": "decide"}})
    assert (found.estimate, found.n) == (pytest.approx(1 / 3), 3)


def test_an_r_factor_named_by_position(tmp_path):
    study = Study(tmp_path)
    columns = "id = 1:4, stratum = c(1, 1, 2, 2), psu = 1:2, y = c(1, 3, 5, 7), w = 1"
    run_r(f"saveRDS(data.frame({columns}, sex = factor(c('Male', 'Female'))), 'data/persons.rds')", tmp_path)
    males = doubted("R factor.*'Female'", from_file, study, dimensions={"all": {"Males": {"sex": [1]}}})
    assert males.estimate == 5
    assert from_file(study, dimensions={"all": {"Males": {"sex": ["Male"]}}}).estimate == 3
    doubted("missing_codes.*'Male'", from_file, study, inputs=reading(missing_codes={"sex": [2]}))
    study.write(
        "data/fix.yaml", "- {input: persons, where: {sex: [1]}, set: {w: 2}, was: {w: 1}, date: 2026-01-01, reason: x}"
    )
    doubted("corrections: entry 1.*'female'", from_file, study, corrections="fix.yaml")


@pytest.mark.parametrize(("test", "share"), [([1], 0), ({"not": [1]}, 1), (["Mael"], 0), ([True], 0)])
def test_a_code_that_a_column_of_words_cannot_have(test, share):
    persons, items = B.assign(sex=["Male", "Female"] * 2), {"s": {"share": {"sex": test}}}
    assert doubted("items.s: .*Female, Male", estimate, persons, items=items).estimate == share


def test_a_share_of_a_code_that_nobody_has():
    doubted("sex 0.*holds 1, 2", estimate, B.assign(sex=[1, 2] * 2), items={"s": {"share": {"sex": [0]}}})
    assert estimate(B.assign(sex=[1, 2] * 2), items={"s": {"share": {"sex": [1, 3]}}}).estimate == 0.5


@pytest.mark.parametrize("code", ["7777 9999", "7-9", ">900", "Don't know"])
@pytest.mark.parametrize("as_text", [False, True])
def test_a_missing_code_that_can_never_match(code, as_text):
    persons = B.assign(y=[1, 3, 5, 9999]).astype({"y": str if as_text else float})
    inputs, accept = {"persons": {"missing_codes": {"y": [code]}}}, {"y": "special-code"}
    assert doubted("missing_codes.*can never match", estimate, persons, inputs=inputs, accept=accept).estimate == 2502
    assert estimate(persons, inputs={"persons": {"missing_codes": {"y": [7777, 9999, "NA"]}}}).estimate == 3


def stata(folder, y, labels):
    study = Study(folder)
    PERSONS.assign(y=y).to_stata(study / "data/persons.dta", write_index=False, value_labels={"y": labels})
    return study


@pytest.mark.parametrize(
    ("y", "labels"),
    [
        ([1, 3, 5, 9999], {9999: "Don't know"}),
        ([60, 120, 80, 99], {99: "Weiss nicht"}),
        ([1, 3, 5, -1], {-1: "Trifft nicht zu"}),
        ([1, 2, 3, 9], {1: "Gut", 2: "Mittel", 3: "Schlecht", 9: "Weiss nicht"}),
        ([1, 2, 3, 4], {1: "Good", 2: "Fair", 3: "Poor", 4: "Refused"}),
    ],
)
def test_a_labelled_code_goes_into_a_mean(tmp_path, y, labels):
    study = stata(tmp_path, y, labels)
    assert doubted(f"y: for 1 of.*items.y.*{labels[y[-1]]}.*missing_codes", from_file, study).estimate == np.mean(y)
    assert from_file(study, inputs=reading(missing_codes={"y": [y[-1]]})).estimate == pytest.approx(np.mean(y[:3]))


@pytest.mark.parametrize(
    ("y", "labels"),
    [
        ([0, 1, 1, 0], {0: "No", 1: "Yes", 9: "Refused"}),
        ([0, 3, 5, 12], {0: "None"}),
        ([20, 31, 55, 80], {80: "80 and over"}),
        ([1, 2, 4, 5], {1: "Not at all", 5: "Completely"}),
        ([6, 7, 8, 9], {6: "f", 7: "g", 8: "h", 9: "i"}),
    ],
)
def test_a_labelled_amount_is_no_doubt(tmp_path, y, labels):
    assert from_file(stata(tmp_path, y, labels)).estimate == np.mean(y)


@pytest.mark.parametrize(
    "keys",
    [
        {"items": {"t": {"total": "y"}, "q": {"quantile": "y", "at": 0.5}, "r": {"ratio": ["w", "y"]}}},
        {"items": {"s": {"share": {"y": [1]}}}},
        {"items": {"s": {"share": {"y": {"below": 4}}}}},
        {"items": {"w": {}}, "dimensions": {"all": {"High": {"y": {"from": 4}}}}},
        {"items": {"w": {}}, "population": {"y": {"not": [1]}}},
    ],
)
def test_a_labelled_code_in_other_uses(tmp_path, keys):
    doubted("9999 .Refused", from_file, stata(tmp_path, [1, 3, 5, 9999], {9999: "Refused"}), **keys)


def test_a_labelled_code_that_is_named_or_not_taken_is_no_doubt(tmp_path):
    keys = {"items": {"s": {"share": {"y": ["Refused"]}}}, "dimensions": {"all": {"All": {}, "Low": {"y": {"to": 4}}}}}
    assert from_file(stata(tmp_path, [1, 3, 5, 9999], {9999: "Refused"}), **keys).estimate == 0.25


@pytest.mark.parametrize("y", [[1, 3, 5, 9999], [7, 8, 99, 99], [2, 30, -9, -9]])
def test_an_unlabelled_value_that_stands_apart_as_a_code_does(y):
    doubted("looks like a code", estimate, B.assign(y=y))
    assert estimate(B.assign(y=y), accept={"y": ["special-code"]}, strict=True).estimate == np.mean(y)


@pytest.mark.parametrize("seed", range(20))
def test_whole_amounts_seldom_look_like_codes(seed):
    persons = uneven(seed)
    scales = {f"y{at}": (persons.y * scale).round() for at, scale in enumerate([0.1, 0.5, 1, 4, 10, 40])}
    assert len(tables(persons.assign(**scales), items={name: {} for name in scales}).estimates) == 6


def test_a_where_that_removes_a_psu():
    persons = rows((1, 1, 1), (1, 2, 3), (1, 3, 9)).assign(id=[1, 2, 3])
    chosen = {"y": {"below": 9}}
    assert doubted("1 of the design's PSUs.*`population`", estimate, persons, inputs=reading(where=chosen)).se == 1
    assert estimate(persons, population=chosen).se == pytest.approx(0.75**0.5)
    doubted("`population`", estimate, persons, design={"psu": None}, inputs=reading(where=chosen))
    doubted("`population`", estimate, persons, inputs=reading(where={"psu": {"to": 2}}))
    keys = {**KEYS, "inputs": reading(where=chosen)}
    doubted("`population`", analyse, persons[["id", "y"]], keys, totals=persons.drop(columns="y"))


@pytest.mark.parametrize("psu", ["psu", None])
def test_a_where_that_picks_a_day_or_whole_strata_is_no_doubt(psu):
    days = pd.concat([PERSONS.assign(day=1), PERSONS.assign(day=2, y=0)])
    assert estimate(days, design={"psu": psu}, inputs=reading(where={"day": [1]})).estimate == 4
    assert estimate(PERSONS, design={"psu": psu}, inputs=reading(where={"stratum": [1]})).estimate == 2


def eaten(codes, prefixes, persons=PERSONS, ids=(1, 2, 3, 4)):
    inputs = {**reading(), "foods": {"code": "code", "amount": "g"}}
    foods = pd.DataFrame({"id": ids, "code": codes, "g": 4})
    return analyse(persons, {**KEYS, "inputs": inputs, "items": {"f": {"food_codes": prefixes}}}, foods=foods).estimates


def test_leading_digits_of_codes_that_differ_in_length():
    assert doubted("items.f.*differ in length.*20, 24", eaten, [2, 20, 24, 3], ["2"]).estimate[0] == 3
    assert eaten([2, 20, 24, 3], ["24"]).estimate[0] == 1
    doubted("no food code .* starts with 01", eaten, [1100, 1200, 2100, 2200], ["01"])


def test_persons_who_did_not_respond_count_as_eating_nothing():
    doubted("40 of the 240 persons .* no row", eaten, 11, ["1"], uneven(), np.arange(1, 201).repeat(12))


@pytest.mark.parametrize(
    ("levels", "pattern"),
    [
        ({"Young": {"z": {"to": 18}}, "Old": {"z": {"from": 19}}, "All": {"z": {"from": 0}}}, "1 of .* in neither"),
        ({"Young": {"z": {"to": 19}}, "Old": {"z": {"from": 19}}}, "both take the 1 "),
        ({"10-50": {"z": [10, 50]}}, "leaves out 2 .*from: 10, to: 50"),
        ({"Others": {"race": {"not": [1]}}}, "takes in 1 .*missing: false"),
        ({"Nobody": {"race": [5]}}, "nobody .* 'Nobody'"),
    ],
)
def test_levels(levels, pattern):
    doubted(pattern, tables, B.assign(z=[10, 18.5, 19, 50], race=[2, 2, 2, None]), dimensions={"all": levels})


def test_levels_that_are_sound():
    levels = {
        "Young": {"z": {"below": 19}},
        "Old": {"z": {"from": 19}},
        "19": {"z": {"from": 19, "to": 19}},
        "Women": {"z": {"to": 19}, "sex": [2]},
        "Not pregnant": {"pregnant": {"not": [1]}},
    }
    persons = B.assign(z=[10, 18.5, 19, 50], sex=[1, 2, 2, 1], pregnant=[None, 1, 2, None])
    assert tables(persons, dimensions={"all": levels}).estimates.n.tolist() == [2, 2, 1, 2, 3]


@pytest.mark.parametrize(
    ("keys", "pattern"),
    [
        ({"intervals": {"level": 0.05}}, "5% intervals.*0.95"),
        ({"reliability": {"max_rse": 30}}, "write 0.3"),
        ({"items": {"r": {"ratio": ["y", "w"], "unit": "g per 1,000 kcal"}}}, "`scale`"),
        ({"design": {"stratum": "psu", "psu": "stratum"}}, "swapped"),
        ({"design": {"weight": "psu"}}, "design.weight"),
        (
            {"dimensions": {"all": {"All": {}}, "x": {"X": {}}}, "unpublished": {"x": ["X"]}},
            "no table has this dimension",
        ),
        ({"icc": {"i": {"of": "y", "cluster": ["PSU"]}}}, "2 of the clusters span strata"),
        ({"dimensions": {"all": {"Adults": None}}}, "everybody"),
    ],
)
def test_settings(keys, pattern):
    doubted(pattern, tables, B, **keys)


def test_items_that_differ_between_two_releases(study):
    study.describe(differences={"d": {"release": "earlier", "items": ["y"]}})
    Study(study.folder, "earlier").describe(items={"y": {"unit": "kg"}})
    assert "the `unit` g here and kg in earlier" in study.command("check", study.release_file)[1]


@pytest.mark.parametrize(
    ("before", "after", "about"),
    [
        ("    One:\n      group:\n      - 1\n", "    One:\n", "dimensions.group.One: is blank, so everybody"),
        ("  weight: w\n", "  weight: w\n  fpc:\n", "design.fpc: is blank"),
        ("    unit: g\n", "    total:\n", "items.y.total: is blank"),
        ("tables:", "Population:\ntables:", "population: is blank"),
        ("tables:", "corrections:\ntables:", "corrections: is blank"),
    ],
)
def test_a_key_left_blank(study, before, after, about):
    study.write(study.release_file, study.release_file.read_text().replace(before, after))
    status, output = study.command("check", study.release_file)
    assert (status, output.startswith(f"warning: {about}"), output.endswith(": 1 doubt found.\n")) == (0, True, True)


def test_a_blank_that_removes_what_was_inherited(study):
    study.describe(items={"y": {}, "x": {}})
    study.write("config/releases/top.yaml", "extends: small.yaml\nitems:\n  x:\n  age:\n")
    output = study.command("check", "config/releases/top.yaml")[1]
    assert re.fullmatch(r"warning: items.x: is blank, which removes.*\n.*1 doubt found.\n", output)


def test_strict_makes_a_doubt_an_error_and_its_own_words_accept_it():
    keys = {"strict": True, "dimensions": {"all": {"All": {}}, "a: b": {"None": {"y": [2]}}}}
    with pytest.raises(InputError, match="nobody") as raised:
        tables(B, **keys)
    acceptance = yaml.safe_load(re.search("`(accept: .*?)`", str(raised.value))[1])
    assert len(tables(B, **keys, **acceptance).estimates) == 1
    with pytest.raises(InputError, match="nobody"):
        tables(B, **keys, accept={"dimensions.a: b": ["gap"], "dimensions.all": ["empty-level"]})
