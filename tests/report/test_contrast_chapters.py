"""The tables of the chapters on differences, trends and pooling, for a synthetic pool of ten years."""

import json

import numpy as np
import pytest
import yaml
from advice import mean
from samples import uneven
from studies import Study

from surveycells.audit.bundle import Bundle
from surveycells.report.document import tables_of_chapters

YEARS = {f"survey-{2001 + 2 * seed}": uneven(seed).assign(y=lambda frame: frame.x) for seed in range(10)}
BANDS = {"Young": {"age": {"below": 25}}, "Middle": {"age": {"from": 25, "below": 55}}, "Old": {"age": {"from": 55}}}
ACROSS = {"across": "age", "items": "y"}
KEYS = {
    "title": "Ten synthetic years",
    "date": "2026-01-15",
    "pool": {"releases": list(YEARS), "times": {name: int(name[-4:]) for name in YEARS}},
    "dimensions": {"all": {"Everyone": {}}, "age": BANDS, "group": {"One": {"group": [1]}, "Two": {"group": [2]}}},
    "tables": {"t_age": ["all", "age"], "t_both": ["group", "age"], "t_adjusted": ["all", "group"]},
    "standardize": {"t_adjusted": {"over": "age", "to": {"Young": 1, "Middle": 2, "Old": 1}}},
    "items": {"y": {"label": "Energy", "unit": "kcal"}},
    "differences": {
        "Pairs": ACROSS | {"tables": "t_both", "adjust": "holm"},
        "Gap": {"cells": ["Everyone One", "Everyone Two"], "items": "y"},
    },
    "trends": {
        "By age": ACROSS | {"tables": "t_age", "degree": 2},
        "Over time": {"tables": "t_adjusted", "items": "y", "degree": 2},
    },
}


def ten_years(folder):
    for name, persons in YEARS.items():
        member = Study(folder, name)
        member.write(f"data/{name}.csv", persons.to_csv(index=False))
        member.describe(inputs={"persons": {"path": f"{name}.csv", "id": "id"}})
    study = Study(folder, "pool")
    study.write(study.release_file, yaml.safe_dump(KEYS, sort_keys=False))
    return study


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    study = ten_years(tmp_path_factory.mktemp("ten"))
    study.build("page_and_workbook")
    tables = tables_of_chapters(Bundle(study.reports), json.loads((study / "results/pool/provenance.json").read_text()))
    wanted = ("Pairs", "Gap", "By age", "Over time", "Sample size and effective")
    return {name: table for name in wanted for table in tables if table.title.startswith(name)}


def figures(table, label):
    """Of the first row with this label, through all panels."""
    rows = [next(row for row in panel.rows if row.label == label) for panel in table.panels]
    return [entry.values[0] for row in rows for entry in row.entries]


def mean_of(query):
    return mean([persons.query(query) for persons in YEARS.values()])


@pytest.mark.slow
def test_ten_releases_are_split_into_panels(shown):
    pooling = shown["Sample size and effective"]
    assert len(pooling.panels) > 1
    assert len(shown["Over time"].panels) > 1
    sizes = [(persons.age < 25).sum() for persons in YEARS.values()]
    assert figures(pooling, "Young")[::2] == [*sizes, sum(sizes)]


@pytest.mark.slow
def test_each_contrast_stands_beside_its_estimates(shown):
    old, young = mean_of("group == 1 and age >= 55"), mean_of("group == 1 and age < 25")
    assert figures(shown["Pairs"], "Old minus Young")[:3] == pytest.approx([old, young, old - young])
    levels = [mean_of(query) for query in ("age < 25", "25 <= age < 55", "age >= 55")]
    found = figures(shown["By age"], "Energy (kcal)")
    assert [*found[:4], found[8]] == pytest.approx([*levels, *(np.polyfit([1, 2, 3], levels, n)[0] for n in (1, 2))])


@pytest.mark.slow
def test_no_name_of_a_table_is_printed_and_a_standard_is_named_once(shown):
    assert shown["Gap"].title == "Gap: One minus Two"
    assert "Everyone" not in repr(shown["By age"])
    for name, table in shown.items():
        assert "t_a" not in repr(table)
        assert "t_both" not in repr(table)
        assert repr(table).count("Standardized over age") == (name not in ("Pairs", "By age"))
