"""Each doubt about a level, an item or a variable: its remedy, followed as worded, gives the right figure."""

import numpy as np
import pytest
from advice import mean, single
from samples import DESIGN, B, rows, uneven

PERSONS = uneven()
FOUR = B.assign(id=[1, 2, 3, 4])


def means(*queries):
    return pytest.approx([mean(PERSONS.query(query)) for query in queries])


def levels(folder, persons=PERSONS, **named):
    return single(folder, persons, dimensions={"all": named})


def variable(folder, persons, **keys):
    return single(folder, persons, variables={"v": keys}, items={"v": {}})


@pytest.mark.advice("shared-bound")
def test_levels_that_share_a_bound(tmp_path):
    levels(tmp_path, Young={"age": {"to": 40}}, Old={"age": {"from": 40}}).only("shared-bound")
    below = levels(tmp_path, Young={"age": {"below": 40}}, Old={"age": {"from": 40}})
    above = levels(tmp_path, Young={"age": {"to": 40}}, Old={"age": {"above": 40}})
    assert (below.sound(), above.sound()) == (means("age < 40", "age >= 40"), means("age <= 40", "age > 40"))


@pytest.mark.advice("two-values")
def test_a_range_written_as_a_list(tmp_path):
    assert "`{from: 19, to: 50}`" in levels(tmp_path, **{"19-50": {"age": [19, 50]}}).only("two-values")
    assert levels(tmp_path, **{"19-50": {"age": {"from": 19, "to": 50}}}).sound() == means("19 <= age <= 50")


@pytest.mark.advice("empty-level")
def test_a_level_that_nobody_is_in(tmp_path):
    levels(tmp_path, Old={"age": {"from": 600}}).only("empty-level")
    assert levels(tmp_path, Old={"age": {"from": 60}}).sound() == means("age >= 60")


@pytest.mark.advice("empty")
@pytest.mark.parametrize("keys", [lambda met: {"population": met}, lambda met: {"items": {"y": {"among": met}}}])
def test_a_condition_that_nobody_meets(tmp_path, keys):
    single(tmp_path, PERSONS, **keys({"age": {"from": 600}})).only("empty")
    assert single(tmp_path, PERSONS, **keys({"age": {"from": 60}})).sound() == means("age >= 60")


@pytest.mark.advice("unmatched")
def test_a_word_that_the_column_does_not_have(tmp_path):
    persons = PERSONS.assign(sex=np.where(PERSONS.group == 1, "Male", "Female"))
    assert "Write a value" in levels(tmp_path, persons, Men={"sex": ["Mael"]}).only("unmatched")
    assert levels(tmp_path, persons, Men={"sex": ["Male"]}).sound() == means("group == 1")


@pytest.mark.advice("unmatched")
def test_codes_with_no_commas(tmp_path):
    assert "one by one" in levels(tmp_path, Both={"group": ["1 2"]}).only("unmatched")
    assert levels(tmp_path, Both={"group": [1, 2]}).sound() == means("group < 3")


@pytest.mark.advice("outside")
def test_persons_outside_the_standard(tmp_path):
    ages = {"Child": {"age": {"below": 20}}, "Young": {"age": {"from": 20, "below": 50}}, "Old": {"age": {"from": 50}}}
    by_age = PERSONS.groupby(np.digitize(PERSONS.age, [20, 50])).apply(mean)

    def standardized(*names, **keys):
        standard = {"T": {"over": "ages", "to": dict.fromkeys(names, 1)}}
        return single(tmp_path, PERSONS, dimensions={"all": {"All": {}}, "ages": ages}, standardize=standard, **keys)

    standardized("Young", "Old").only("outside")
    assert standardized(*ages).sound() == pytest.approx([by_age.mean()])
    del ages["Child"]
    narrowed = standardized("Young", "Old", population={"age": {"from": 20}})
    assert narrowed.sound() == pytest.approx([by_age[1:].mean()])


@pytest.mark.advice("undefined")
def test_a_division_by_zero(tmp_path):
    persons = FOUR.assign(meals=[0, 1, 2, 2])
    variable(tmp_path, persons, formula="y / meals").only("undefined")
    cases = [{"when": {"meals": [0]}, "then": 0}, {"when": {}, "formula": "y / meals"}]
    assert variable(tmp_path, persons, cases=cases).sound() == [9 / 4]
    assert variable(tmp_path, persons, formula="coalesce(y / meals, 0)").sound() == [9 / 4]


@pytest.mark.advice("unreached")
def test_a_case_that_earlier_ones_hide(tmp_path):
    cases = [{"when": {"y": {"from": 0}}, "then": 0}, {"when": {"y": {"from": 7}}, "then": 1}]
    variable(tmp_path, FOUR, cases=cases).only("unreached")
    assert variable(tmp_path, FOUR, cases=cases[::-1]).sound() == [1 / 4]


@pytest.mark.advice("word")
def test_a_column_under_then(tmp_path):
    def by_variable(key):
        cases = [{"when": {}, key: "group"}]
        return single(tmp_path, PERSONS, variables={"v": {"cases": cases}}, dimensions={"all": "v"})

    by_variable("then").only("word")
    assert by_variable("formula").sound() == means("group == 1", "group == 2", "group == 3")


@pytest.mark.advice("namesake")
def test_an_item_with_the_name_of_a_column(tmp_path):
    def named(name):
        return single(tmp_path, PERSONS, items={name: {"mean": "y"}}, population={"age": {"from": 60}})

    named("age").only("namesake")
    assert named("amount").sound() == means("age >= 60")


@pytest.mark.advice("skipped")
@pytest.mark.parametrize(("rule", "share"), [("decide", 1 / 4), ("drop", 1 / 2)])
def test_a_share_over_a_skipped_question(tmp_path, rule, share):
    persons, item = FOUR.assign(ever=[1, 2, 2, 1], now=[1, None, None, 2]), {"share": {"ever": [1], "now": [1]}}
    single(tmp_path, persons, items={"s": item}).only("skipped")
    assert single(tmp_path, persons, items={"s": item | {"if_missing": rule}}).sound() == [share]


@pytest.mark.advice("no-part")
def test_a_part_that_is_more_than_its_whole(tmp_path):
    persons = FOUR.assign(whole=10)
    single(tmp_path, persons, items={"p": {"part": "whole", "of": "y"}}).only("no-part")
    assert single(tmp_path, persons, items={"p": {"part": "y", "of": "whole"}}).sound() == pytest.approx([0.4])
    assert single(tmp_path, persons, items={"p": {"ratio": ["whole", "y"]}}).sound() == pytest.approx([2.5])


@pytest.mark.advice("lost-psus")
def test_a_where_that_removes_a_psu(tmp_path):
    persons, chosen = rows((1, 1, 1), (1, 2, 3), (1, 3, 5)).assign(id=[1, 2, 3]), {"y": {"below": 5}}
    single(tmp_path, persons, inputs={"persons": {"where": chosen}}).only("lost-psus")
    right = single(tmp_path, persons, population=chosen)
    assert (right.sound(), right.rows.se[0]) == ([2], pytest.approx(0.75**0.5))


@pytest.mark.advice("same-label")
def test_strata_that_differ_only_in_their_spelling(tmp_path):
    single(tmp_path, FOUR.assign(stratum=["a", "A", "b", "b"]), design=DESIGN).only("same-label")
    right = single(tmp_path, FOUR.assign(stratum=["a", "a", "b", "b"]))
    assert (right.sound(), right.rows.se[0]) == ([4], pytest.approx(0.5**0.5))
