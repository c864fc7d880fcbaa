"""Pairs of a dimension's levels, and polynomial trends across levels or over releases. The data are synthetic."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from advice import mean, pooled, single
from needs import blocks, read_nhanes
from samples import tables, uneven

from surveycells import InputError, analyse, limits
from surveycells.analyses.differences.tables import DIFFERENCES
from surveycells.analyses.trends.tables import TRENDS
from surveycells.audit.bundle import Bundle
from surveycells.audit.diff import diff
from surveycells.formulas.multiplicity import holm
from surveycells.publishing.withholding import Withholding

PERSONS = uneven(3, 600).assign(sex=lambda frame: 1 + frame.id % 2)
BOUNDS = {"A": (0, 20), "B": (20, 40), "C": (40, 60), "D": (60, 80)}
AGES = {level: {"age": {"from": low, "below": high}} for level, (low, high) in BOUNDS.items()}
SEXES = {"Men": {"sex": [1]}, "Women": {"sex": [2]}}
CELLS = {"dimensions": {"age": AGES, "sex": SEXES}, "tables": {"Age": ["age"], "Both": ["age", "sex"]}}
ACROSS = {"across": "age", "tables": "Age", "items": "y"}


def means(persons=PERSONS):
    return {level: mean(persons[persons.age.between(*bounds, "left")]) for level, bounds in BOUNDS.items()}


def differences(**entry):
    return tables(PERSONS, **CELLS, differences={"d": ACROSS | entry}).differences


def trends(**entry):
    return tables(PERSONS, **CELLS, trends={"t": ACROSS | entry}).trends


def test_all_pairs_are_the_differences_that_could_be_typed_one_by_one():
    pairs = ["BA", "CA", "DA", "CB", "DB", "DC"]
    typed = {pair: {"cells": list(pair), "items": "y"} for pair in pairs}
    rows = tables(PERSONS, **CELLS, differences={"d": ACROSS, **typed}).differences.drop(columns="name")
    pd.testing.assert_frame_equal(rows[:6], rows[6:].reset_index(drop=True), rtol=1e-10)
    assert rows.estimate[:6].tolist() == pytest.approx([means()[later] - means()[earlier] for later, earlier in pairs])
    assert rows.p_adjusted.isna().all()


def test_chosen_levels_against_one_within_the_other_dimensions():
    rows = differences(tables="Both", levels=["D", "A"], against="B")
    assert rows[["cell", "other_cell", "within"]].to_numpy().tolist() == [
        [f"{level} {sex}", f"B {sex}", sex] for sex in SEXES for level in "DA"
    ]
    women = means(PERSONS.query("sex == 2"))
    assert rows.estimate[2] == pytest.approx(women["D"] - women["B"])


def test_holm_is_that_of_r():
    # R 4.2: p.adjust(c(0.04, 0.01, NA, 0.03, 0.01, 0.6, 0.55), "holm")
    found = holm(np.array([0.04, 0.01, np.nan, 0.03, 0.01, 0.6, 0.55]))
    assert found == pytest.approx([0.12, 0.06, np.nan, 0.12, 0.06, 1, 1], nan_ok=True)


def test_a_family_is_the_pairs_of_one_table_item_and_combination():
    entry = ACROSS | {"tables": ["Age", "Both"], "items": ["y", "x"], "adjust": "holm"}
    rows = tables(PERSONS, **CELLS, items={"y": {}, "x": {}}, differences={"d": entry}).differences
    assert len(rows) == 36
    for start in range(0, 36, 6):
        family = rows[start : start + 6]
        assert family.p_adjusted.tolist() == holm(family.p_value.to_numpy()).tolist()


def test_terms_across_levels_are_those_of_least_squares():
    rows = trends(tables=["Age", "Both"], degree=2)
    assert rows.cell.fillna("").tolist() == ["", "", "Men", "Men", "Women", "Women"]
    assert rows.term.tolist() == ["linear", "quadratic"] * 3
    expected = []
    for persons in (PERSONS, PERSONS.query("sex == 1"), PERSONS.query("sex == 2")):
        expected += [np.polyfit([1, 2, 3, 4], list(means(persons).values()), degree)[0] for degree in (1, 2)]
    assert rows.estimate.tolist() == pytest.approx(expected)


def test_the_slope_over_three_levels_is_half_the_difference_of_the_ends():
    slope, ends = trends(levels=["D", "B", "A"]).iloc[0], differences(levels=["D", "A"]).iloc[0]
    assert [2 * slope.estimate, 2 * slope.se, slope.df] == pytest.approx([ends.estimate, ends.se, ends.df])
    assert slope.p_value == pytest.approx(ends.p_value)


def test_a_quadratic_term_over_unevenly_spaced_releases(tmp_path):
    years = {name: uneven(seed) for seed, name in enumerate("abcd")}
    times = dict(zip(years, [2000, 2002, 2004, 2009.5], strict=True))
    entry = {"tables": "T", "items": "y", "degree": 2}
    rows = pooled(tmp_path, years, pool={"times": times}, trends={"t": entry}).tables["trends"]
    assert rows.term.fillna("").tolist() == ["", "", "", "", "linear", "quadratic"]
    for degree in (1, 2):
        factors = np.polyfit(np.array(list(times.values())) - 2000, np.eye(4), degree)[0]
        assert rows.estimate[3 + degree] == pytest.approx(factors @ [mean(each) for each in years.values()])
        assert rows.se[3 + degree] == pytest.approx(np.linalg.norm(factors * rows.se[:4]))
    with pytest.raises(InputError, match="a quadratic term needs three releases"):
        pooled(tmp_path, {"a": PERSONS, "b": years["b"]}, pool={"times": {"a": 1, "b": 2}}, trends={"t": entry})


@pytest.mark.parametrize(
    ("run", "entry", "message"),
    [
        (differences, {"against": "E"}, "against: there is no level 'E'"),
        (differences, {"levels": ["A", "E"]}, "levels: there is no level 'E'"),
        (differences, {"levels": ["A"], "against": "A"}, "one level only"),
        (differences, {"levels": ["A", "B", "A"]}, "listed twice"),
        (differences, {"tables": []}, "`across` needs `tables`"),
        (differences, {"across": "sex"}, "Age lacks the dimension sex"),
        (differences, {"across": "race"}, "there is no dimension 'race'"),
        (differences, {"cells": ["A", "B"]}, "give either"),
        (differences, {"across": None, "tables": [], "cells": ["A", "B"], "adjust": "holm"}, "goes with `across`"),
        (trends, {"levels": ["A", "B"], "degree": 2}, "needs three levels"),
        (trends, {"degree": 3}, "at most 2"),
        (trends, {"across": None, "levels": ["A", "B"]}, "Add `across`"),
    ],
)
def test_a_faulty_entry_is_refused(run, entry, message):
    with pytest.raises(InputError, match=message):
        run(**entry)


@pytest.mark.parametrize("key", ["differences", "trends"])
def test_a_level_that_the_data_do_not_give_is_refused(key):
    with pytest.raises(InputError, match="there is no level '4'"):
        tables(PERSONS, dimensions={"age": "group"}, tables={"Age": "age"}, **{key: {"e": ACROSS | {"levels": [1, 4]}}})


def test_overlapping_levels_make_pairs_but_no_trend():
    cells = {"dimensions": {"age": {"All": {}, **AGES}}, "tables": {"Age": "age"}}
    rows = tables(PERSONS, **cells, differences={"d": ACROSS | {"against": "All"}}).differences
    assert rows.estimate.tolist() == pytest.approx([each - mean(PERSONS) for each in means().values()])
    with pytest.raises(InputError, match="'All' and 'A' of age share persons"):
        tables(PERSONS, **cells, trends={"t": ACROSS})


def test_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "PAIRS", 11)
    with pytest.raises(InputError, match="pairs × items is 12, past the limit of 11"):
        differences(tables="Both")


@pytest.mark.advice("level-order")
def test_a_trend_across_text_in_alphabetical_order(tmp_path):
    order = ["Low", "Middle", "High"]
    persons = PERSONS.assign(income=[order[each % 3] for each in PERSONS.id])
    cells, entry = {"dimensions": {"income": "income"}, "tables": {"Age": "income"}}, ACROSS | {"across": "income"}
    assert "alphabetical order: High, Low" in single(tmp_path, persons, **cells, trends={"t": entry}).only(
        "level-order"
    )
    right = single(tmp_path, persons, **cells, trends={"t": entry | {"levels": order}})
    low, high = (mean(persons[persons.income == level]) for level in ("Low", "High"))
    assert right.kinds == []
    assert right.tables["trends"].estimate.tolist() == pytest.approx([(high - low) / 2])


def published(folder, table, least_n=None, **keys):
    found = single(folder, PERSONS.query("not (sex == 1 and age >= 60 and id > 60)"), **CELLS, **keys)
    least_sizes = {"Both": {"y": least_n}} if least_n else {}
    withholding = Withholding(found.release, least_sizes, found.sample, found.tables["estimates"])
    return withholding.apply(table, found.tables[table.name])


def test_no_adjusted_p_value_is_published_from_a_family_with_a_withheld_pair(tmp_path):
    entry = ACROSS | {"tables": "Both", "adjust": "holm"}
    entries = {"all": entry, "others": entry | {"levels": ["A", "B", "C"]}}
    rows = published(tmp_path, DIFFERENCES, 30, differences=entries)
    in_family = (rows.name == "all") & (rows.within == "Men")
    assert rows.p_value.isna().tolist() == (rows.cell == "D Men").tolist()
    assert rows.p_adjusted.isna().tolist() == in_family.tolist()
    assert rows.note_codes[in_family].tolist() == [
        "joint-figure",
        "joint-figure",
        "too-few",
        "joint-figure",
        *["too-few"] * 2,
    ]
    rows = published(tmp_path, DIFFERENCES, differences={"all": entry}, unpublished={"age": ["D"]})
    assert len(rows) == 6
    assert rows.p_adjusted.isna().all()


def test_a_trend_is_withheld_with_any_of_its_cells(tmp_path):
    entry = ACROSS | {"tables": ["Age", "Both"]}
    entries = {"all": entry, "others": entry | {"levels": ["A", "B", "C"]}}
    rows = published(tmp_path, TRENDS, 30, trends=entries)
    assert rows.loc[rows.estimate.isna(), ["name", "cell", "flag"]].to_numpy().tolist() == [["all", "Men", "hidden"]]
    rows = published(tmp_path, TRENDS, trends=entries, unpublished={"age": ["D"]})
    assert rows.name.tolist() == ["others"] * 3


def test_the_slopes_of_an_earlier_archive_are_read_as_linear_terms():
    earlier = Bundle.at(Path(__file__).parents[1] / "audit/format-2")
    assert earlier.table("trends").term.fillna("").tolist() == ["", "", "linear"] * 2
    assert diff(earlier, earlier).numbers_agree


@pytest.mark.slow
def test_the_example_of_the_manual():
    [release] = [block for block in blocks("tests.md", "yaml") if "adjust: holm" in block]
    found = analyse(read_nhanes("DEMO_J"), yaml.safe_load(release), body=read_nhanes("BMX_J"))
    pairs = found.differences[["cell", "other_cell", "estimate", "se", "df", "p_value", "p_adjusted"]]
    for rows in (pairs, found.trends[["term", "estimate", "se", "df", "p_value"]]):
        assert rows.to_string(index=False, float_format="{:.3f}".format) + "\n" in blocks("tests.md", "text")
