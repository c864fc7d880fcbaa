"""A withheld figure is in no file under reports/, whatever else gives the same persons and values."""

import numpy as np
import pandas as pd
import pytest
import yaml
from samples import DESIGN, uneven
from studies import Study, published_text

from surveycells.audit.archive import archive
from surveycells.release.result_tables import TABLES, declared
from surveycells.results import columns
from surveycells.results.declaration import NeverWithheld, ResultTable

GROUPS = {"One": {"group": [1]}, "Two": {"group": [2]}, "Rare": {"group": [3]}}
AGES = {"Young": {"age": {"below": 50}}, "Old": {"age": {"from": 50}}}
Y = {"y": {"digits": 8}}
TREND = {"T": {"items": "y", "tables": "Group"}}


def persons_of(seed, count=400):
    """Synthetic, with a second name for `group` and for `y`, and two days of an intake."""
    persons, random = uneven(seed, count), np.random.default_rng(seed)
    level = random.normal(5, 0.4, count)
    days = {f"day{day}": np.exp(level + random.normal(0, 0.4, count)).round(2) for day in (1, 2)}
    sex = random.integers(1, 3, count)
    return persons.assign(kind=10 * persons.group, grams=persons.y, sex=sex, female=1 * (sex == 2), **days)


def mean(persons, column="y"):
    known = persons.dropna(subset=column)
    return np.average(known[column], weights=known.w)


def is_in(text, value):
    """To seven decimals, which chance does not give."""
    return any(f"{abs(value) * factor:.10f}"[:-3] in text for factor in (1, 100))


def pool(folder, of_a=None, design=DESIGN, **keys):
    study = Study(folder, "pool")
    for seed, name in enumerate("ab"):
        study.write(f"data/{name}.csv", persons_of(seed).to_csv(index=False))
        own = {"inputs": {"persons": {"path": f"{name}.csv", "id": "id"}}, "design": design}
        Study(folder, name).describe(**own | ((of_a or {}) if name == "a" else {}))
    described = {
        "title": "Two synthetic years",
        "date": "2026-01-15",
        "pool": {"releases": ["a", "b"], "times": {"a": 2020, "b": 2022}},
        "dimensions": {"group": GROUPS},
        "tables": {"Group": ["group"]},
        "items": Y,
    }
    study.write(study.release_file, yaml.safe_dump(described | keys, sort_keys=False))
    study.write("config/config.yaml", "releases: [pool]")
    return study


def text_of(study, until="page_and_workbook"):
    study.build(until)
    return published_text(study)


@pytest.mark.parametrize(
    "rule", [{"unpublished": {"year": ["a"]}}, {"printed": {"t": {"columns": "y", "tables": "Split", "least_n": 30}}}]
)
def test_a_trend_does_not_give_the_withheld_cell_of_one_release(tmp_path, rule):
    tables = {"Group": ["group"], "Split": ["group", "year"]}
    keys = {"tables": tables, "trends": TREND, "report": {"cell": "One"}}
    study = pool(tmp_path, dimensions={"group": GROUPS, "year": "RELEASE"}, **keys, **rule)
    text = text_of(study)
    rare_a, rare_b = (mean(persons_of(seed).query("group == 3")) for seed in (0, 1))
    assert not is_in(text, rare_a)
    assert not is_in(text, (rare_b - rare_a) / 2)
    assert is_in(text, mean(persons_of(1).query("group == 1")))


@pytest.mark.slow
@pytest.mark.parametrize(
    "of_a",
    [
        {"unpublished": {"group": ["Rare"]}},
        {"dimensions": {"k": "kind"}, "tables": {"K": ["k"]}, "unpublished": {"k": ["30"]}},
        {"printed": {"t": {"columns": "y", "least_n": 30}}},
        {
            "dimensions": {"all": {"All": {}}},
            "tables": {"All": ["all"]},
            "variables": {"rare": {"when": {"kind": [30]}}},
            "items": {"flag": {"mean": "rare"}, "z": {"mean": "grams", "among": {"flag": [1]}}},
            "printed": {"t": {"columns": "z", "least_n": 30}},
        },
    ],
)
def test_a_pool_withholds_what_one_of_its_releases_does(tmp_path, of_a):
    text = text_of(pool(tmp_path, of_a, trends=TREND))
    assert not is_in(text, mean(persons_of(0).query("group == 3")))
    assert is_in(text, mean(persons_of(1).query("group == 3")))
    assert is_in(text, mean(persons_of(0).query("group == 1")))


def test_an_unpublished_level_under_another_name(tmp_path):
    persons = persons_of(0)
    dimensions = {"group": GROUPS, "kind": "kind", "age": AGES, "all": {"All": {}}}
    tables = {"Group": ["group"], "Kind": ["kind"], "Both": ["kind", "age"], "All": ["all"]}
    items = Y | {"of_rare": {"mean": "x", "among": {"kind": {"from": 30}}, "digits": 8}}
    keys = {"dimensions": dimensions, "tables": tables, "items": items, "unpublished": {"group": ["Rare"]}}
    text = text_of(Study.small(tmp_path, persons, **keys))
    rare = persons.query("group == 3")
    assert not any(is_in(text, value) for value in (mean(rare), mean(rare.query("age < 50")), mean(rare, "x")))
    assert is_in(text, mean(persons.query("group == 2 and age < 50")))


def test_a_hidden_cell_under_other_conditions_and_another_column(tmp_path):
    persons = persons_of(0)
    study = Study.small(
        tmp_path,
        persons,
        population={"age": {"from": 20}},
        dimensions={"group": GROUPS, "adults": {"20 and over": {"age": {"from": 20}}}},
        tables={"Group": ["group"], "Adults": ["group", "adults"]},
        items=Y | {"grams": {"digits": 8}, "x": {"digits": 8}},
        printed={"t": {"columns": "y", "tables": "Group", "least_n": 30}},
    )
    text, rare = text_of(study), persons.query("group == 3 and age >= 20")
    assert not is_in(text, mean(rare))
    assert is_in(text, mean(rare, "x"))
    published = pd.read_csv(study.reports / "data/estimates.csv").query("flag == 'hidden'")
    assert published.note_codes.tolist() == ["fewer-than:30%20persons"] * 4


def test_a_model_of_usual_intake_under_another_dimension(tmp_path):
    persons = persons_of(0)
    study = Study.small(
        tmp_path,
        persons,
        dimensions={"sex": {"M": {"sex": [1]}, "F": {"sex": [2]}}, "other": {"a": {"female": 0}, "b": {"female": 1}}},
        tables={"Sex": ["sex"]},
        items={"day1": {"digits": 8}},
        unpublished={"sex": ["F"]},
        usual_intake={"u": {"days": ["day1", "day2"], "fit_by": "other"}},
        accept={"usual_intake.u": ["at-bound"]},
    )
    text, models = text_of(study), study.table("usual_models").set_index("model")
    assert not is_in(text, mean(persons.query("sex == 2"), "day1"))
    assert not is_in(text, models.usual_mean["b"])
    assert is_in(text, models.usual_mean["a"])


@pytest.mark.slow
def test_a_renamed_cell_of_the_earlier_revision_stays_out_of_the_notice(tmp_path):
    persons = persons_of(0)
    study = Study.small(tmp_path, persons, items=Y)
    study.build("finish")
    archive(study.reports, study / "reports/archive/small", {})
    renamed = {"Few" if name == "Rare" else name: condition for name, condition in GROUPS.items()}
    study.describe(items=Y, dimensions={"group": renamed}, unpublished={"group": ["Few"]}, revision=2)
    assert not is_in(text_of(study, "finish"), mean(persons.query("group == 3")))


def test_a_table_that_does_not_say_how_it_is_withheld_is_refused():
    with pytest.raises(TypeError, match="'extra' is not declared"):
        declared("extra")
    with pytest.raises(TypeError, match="must say how it is withheld"):
        ResultTable("extra", "Extra", columns.CELL, ("table", "cell"), withholding=None)


def test_no_table_with_an_estimate_claims_to_need_no_withholding():
    unguarded = [name for name, table in TABLES.items() if isinstance(table.withholding, NeverWithheld)]
    assert [name for name in unguarded if {"estimate", "ci_low"} & set(TABLES[name].columns)] == []


def mixed_release(folder, random):
    """Features that each give the mean of y in the group Rare again, drawn at random."""
    tables = {"Group": ["group"]}
    dimensions = {"group": GROUPS, "all": {"All": {}}, "age": AGES}
    keys = {"items": dict(Y), "differences": {"d": {"cells": [["Group", "One"], ["Group", "Rare"]], "items": "y"}}}
    pooled = random.random() < 0.6
    if random.random() < 0.6:
        dimensions["kind"] = "kind"
        tables["Kind"] = ["kind", "all"]
        keys["differences"]["e"] = {"cells": ["10 All", "30 All"], "items": "y"}
    if random.random() < 0.6:
        tables["All"] = ["all"]
        keys["items"]["narrowed"] = {"mean": "grams", "among": {"kind": {"above": 20}}, "digits": 8}
    if random.random() < 0.5:
        keys["variables"] = {"copy": {"formula": "y + 0"}}
        keys["items"]["copy"] = {"digits": 8}
    if random.random() < 0.5:
        tables["Adjusted"] = ["group"]
        keys["standardize"] = {"Adjusted": {"over": "age", "to": {"Young": 2, "Old": 1}}}
    if random.random() < 0.5:
        keys["icc"] = {"i": {"of": "y", "cluster": "psu", "tables": "Group"}}
    if random.random() < 0.5:
        keys["unpublished"] = {"group": ["Rare"]}
    else:
        keys["printed"] = {"t": {"columns": "y", "tables": "Group", "least_n": 70}}
    if pooled:
        keys["trends"] = {"T": {"items": list(keys["items"]), "tables": list(tables)}}
        if random.random() < 0.5:
            dimensions["year"] = "RELEASE"
            tables["Split"] = ["year", "group"]
            keys["report"] = {"cell": ["Group", "One"]}
        return pool(folder, dimensions=dimensions, tables=tables, **keys), [persons_of(0), persons_of(1)]
    return Study.small(folder, persons_of(0), dimensions=dimensions, tables=tables, **keys), [persons_of(0)]


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 12))])
def test_releases_that_mix_the_features(tmp_path, seed):
    study, years = mixed_release(tmp_path, np.random.default_rng(seed))
    text = text_of(study, "finish" if seed % 3 == 2 else "page_and_workbook")
    everybody = pd.concat(years)
    withheld = [mean(persons.query("group == 3")) for persons in (everybody, *years)]
    own = study.table("estimates").query("table == 'Group' and cell == 'Rare' and item == 'y'").iloc[0]
    withheld += [own.se, own.ci_low, own.ci_high, *study.table("differences").estimate]
    assert own.estimate == pytest.approx(withheld[0])
    assert [value for value in withheld if is_in(text, value)] == []
    assert is_in(text, mean(everybody.query("group == 1")))
