"""Each doubt about the release file's own keys: its remedy, followed as worded, gives the right figure."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml
from advice import mean, run, single
from samples import DESIGN, KEYS, B, uneven
from studies import Study

PERSONS = uneven()
FOUR = B.assign(id=[1, 2, 3, 4])  # mean 4, variance 1/2, 2 df
GROUPS = {"One": {"group": [1]}, "Two": {"group": [2]}}


def first_row(found):
    found.sound()
    return found.rows.iloc[0]


def written(folder, text, **keys):
    """A release file that ends in this text."""
    study = Study(folder)
    study.write("data/persons.csv", PERSONS.to_csv(index=False))
    study.describe(**KEYS | keys)
    study.write(study.release_file, study.release_file.read_text() + text)
    return run(study)


@pytest.mark.advice("low")
def test_alpha_as_the_level(tmp_path):
    assert "write 0.95" in single(tmp_path, FOUR, intervals={"level": 0.05}).only("low")
    right = first_row(single(tmp_path, FOUR, intervals={"level": 0.95}))
    assert right.ci_high == pytest.approx(4 + 4.302652730 * 0.5**0.5)


@pytest.mark.advice("high")
def test_a_percentage_as_the_greatest_relative_se(tmp_path):
    def flagged(rse):
        return single(tmp_path, PERSONS.assign(y=np.where(PERSONS.id == 1, 5000.5, 1.5)), reliability={"max_rse": rse})

    assert "write 0.3" in flagged(30).only("high")
    right = first_row(flagged(0.3))
    assert right.se > 0.3 * right.estimate
    assert right.flag


@pytest.mark.advice("unused")
def test_an_item_in_no_table(tmp_path):
    def tabled(*items):
        return single(tmp_path, PERSONS, items={"y": {}, "x": {}}, tables={"T": {"dimensions": "all", "items": items}})

    tabled("y").only("unused")
    assert tabled("y", "x").sound() == pytest.approx([mean(PERSONS), mean(PERSONS, "x")])


@pytest.mark.advice("unused")
def test_an_unpublished_level_of_a_dimension_in_no_table(tmp_path):
    keys = {"dimensions": {"all": GROUPS, "other": GROUPS}}
    single(tmp_path, PERSONS, **keys, unpublished={"other": ["Two"]}).only("unused")
    right = single(tmp_path, PERSONS, **keys, unpublished={"all": ["Two"]})
    assert right.sound()[0] == pytest.approx(mean(PERSONS.query("group == 1")))


@pytest.mark.advice("swapped")
def test_stratum_and_psu_swapped(tmp_path):
    single(tmp_path, FOUR, design=DESIGN | {"stratum": "psu", "psu": "stratum"}).only("swapped")
    assert first_row(single(tmp_path, FOUR)).se == pytest.approx(0.5**0.5)


@pytest.mark.advice("label")
def test_the_id_as_the_weight(tmp_path):
    single(tmp_path, PERSONS, design=DESIGN | {"weight": "id"}).only("label")
    assert single(tmp_path, PERSONS).sound() == pytest.approx([mean(PERSONS)])


@pytest.mark.advice("name")
def test_an_input_whose_name_is_nearly_that_of_a_role(tmp_path):
    persons, totals = PERSONS.drop(columns="y"), PERSONS[["id", "y"]]
    assert "call it `totals`" in single(tmp_path, persons, {"total": totals}).only("name")
    assert single(tmp_path, persons, {"totals": totals}).sound() == pytest.approx([mean(PERSONS)])


@pytest.mark.advice("blank")
def test_a_blank_key(tmp_path):
    written(tmp_path, "population:\n").only("blank")
    assert written(tmp_path, "population: {group: [1]}\n").sound() == pytest.approx([mean(PERSONS.query("group == 1"))])
    assert written(tmp_path, "").sound() == pytest.approx([mean(PERSONS)])


@pytest.mark.advice("blank")
def test_a_blank_that_removes_what_was_inherited(tmp_path):
    written(tmp_path, "", population={"group": [1]})

    def extended(population):
        top = Study(tmp_path, "top")
        top.write(top.release_file, f"extends: small.yaml\npopulation: {population}\n")
        return run(top)

    assert "removes" in extended("").only("blank")
    assert extended("null").sound() == pytest.approx([mean(PERSONS)])
    assert extended("{group: [2]}").sound() == pytest.approx([mean(PERSONS.query("group == 2"))])


@pytest.mark.advice("blank")
def test_a_blank_level(tmp_path):
    assert "write `{}`" in single(tmp_path, PERSONS, dimensions={"all": {"All": None}}).only("blank")
    assert single(tmp_path, PERSONS, dimensions={"all": {"All": {}}}).sound() == pytest.approx([mean(PERSONS)])


@pytest.mark.advice("blank")
def test_a_blank_value_in_a_correction(tmp_path):
    def corrected(value):
        entry = "- input: persons\n  where: {id: [4]}\n  was: {y: 7}\n  date: 2026-01-01\n  reason: A slip\n"
        Study(tmp_path).write("data/fix.yaml", f"{entry}  set:\n    y: {value}\n")
        return single(tmp_path, FOUR, corrections="fix.yaml")

    corrected("").only("blank")
    assert (corrected("null").sound(), corrected("11").sound()) == ([3], [5])


@pytest.mark.advice("earlier")
def test_a_revision_dated_before_the_one_it_supersedes(tmp_path):
    manifest = {"format": 2, "date": "2026-02-01"}
    Study(tmp_path).write("reports/archive/small/r1/data/manifest.json", json.dumps(manifest))
    revised = {"revision": 2, "revision_note": "A slip was mended."}
    single(tmp_path, FOUR, **revised).only("earlier")
    assert single(tmp_path, FOUR, **revised, date="2026-02-01").sound() == [4]


@pytest.mark.advice("unscaled")
def test_a_ratio_whose_unit_says_per_1000(tmp_path):
    item, known = {"ratio": ["y", "x"], "unit": "g per 1,000 kcal"}, PERSONS.dropna()
    single(tmp_path, PERSONS, items={"r": item}).only("unscaled")
    right = single(tmp_path, PERSONS, items={"r": item | {"scale": 1000}})
    assert right.sound() == pytest.approx([1000 * mean(known) / mean(known, "x")])


@pytest.mark.advice("unlike")
def test_a_difference_of_a_standardized_cell_and_a_crude_one(tmp_path):
    def difference(first, second):
        return single(
            tmp_path,
            PERSONS,
            dimensions={"all": GROUPS, "ages": {"Young": {"age": {"below": 40}}, "Old": {"age": {"from": 40}}}},
            tables={"T": "all", "S": "all"},
            standardize={"S": {"over": "ages", "to": {"Young": 1, "Old": 1}}},
            differences={"d": {"cells": [[first, "One"], [second, "Two"]], "items": "y"}},
        )

    difference("S", "T").only("unlike")
    means = PERSONS.groupby(["group", PERSONS.age < 40]).apply(mean).groupby("group").mean()
    right = difference("S", "S")
    assert (right.kinds, right.tables["differences"].estimate[0]) == ([], pytest.approx(means[1] - means[2]))


AGES = {"all": {"All": {}}, "ages": {"Young": {"age": {"below": 40}}, "Old": {"age": {"from": 40}}}}
STANDARD = {"dimensions": AGES, "standardize": {"T": {"over": "ages", "to": {"Young": 1, "Old": 1}}}}
EARLIER = uneven(1).rename(columns={"group": "kind"})


@pytest.mark.advice("unlike")
@pytest.mark.parametrize(
    ("ours", "slip", "mended", "figure"),
    [
        (STANDARD, {}, STANDARD, lambda persons: persons.groupby(persons.age < 40).apply(mean).mean()),
        (
            {"population": {"group": [1]}},
            {"population": {"kind": [1]}},
            {"population": {"group": [1]}, "variables": {"group": {"formula": "kind"}}},
            lambda persons: mean(persons[persons.filter(["group", "kind"]).squeeze() == 1]),
        ),
        ({"items": {"y": {"unit": "g"}}}, {"items": {"y": {"unit": "kg"}}}, {"items": {"y": {"unit": "g"}}}, mean),
    ],
)
def test_a_difference_from_an_unlike_release(tmp_path, ours, slip, mended, figure):
    def difference(theirs):
        old = Study(tmp_path, "old")
        old.write("data/old.csv", EARLIER.to_csv(index=False))
        old.describe(**KEYS | theirs, inputs={"persons": {"path": "old.csv", "id": "id"}})
        others = {"old": run(old).rows}
        return single(tmp_path, PERSONS, **ours, differences={"d": {"release": "old", "items": "y"}}, compared=others)

    difference(slip).only("unlike")
    right = difference(mended)
    assert right.kinds == []
    assert right.tables["differences"].estimate[0] == pytest.approx(figure(PERSONS) - figure(EARLIER))


@pytest.mark.advice("spans-strata")
def test_clusters_whose_labels_repeat_in_each_stratum(tmp_path):
    counts = [(1, 6), (1, 5), (4, 1), (3, 0)]
    units = [
        {"stratum": at // 2, "psu": at % 2, "answer": answer}
        for at, (yes, no) in enumerate(counts)
        for answer in [1] * yes + [2] * no
    ]
    persons = pd.DataFrame(units).assign(id=range(21), w=1, y=1, home=lambda frame: frame.psu)

    def icc(*cluster):
        dimensions = {"all": {"All": {}}, "said": "answer"}
        return single(tmp_path, persons, dimensions=dimensions, icc={"i": {"of": "said", "cluster": cluster}})

    icc("home").only("spans-strata")
    right = icc("stratum", "home")
    assert (right.kinds, right.tables["icc"].rho[0]) == ([], pytest.approx(0.496251937))


@pytest.mark.advice("unmatched")
def test_a_reference_row_that_matches_nothing(tmp_path):
    study = Study.small(tmp_path, reference="r.csv")

    def checked(cell):
        study.write("config/reference/r.csv", f"table,cell,item,n\nGroup,{cell},y,1\n")
        return study.command("check", study.release_file)[1]

    assert "Group, Tow, y. Spell its keys" in checked("Tow")
    assert "no problems" in checked("Two")


@pytest.mark.advice("empty")
def test_an_accept_as_the_doubt_words_it(tmp_path):
    keys = {"items": {"y": {}, "none": {"mean": "y", "among": {"age": {"from": 200}}}}}
    acceptance = yaml.safe_load(single(tmp_path, PERSONS, **keys).only("empty").split("`")[-2])
    assert single(tmp_path, PERSONS, **keys, **acceptance).sound()[0] == pytest.approx(mean(PERSONS))
