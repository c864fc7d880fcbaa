"""A pool is reviewed release by release. Each slip raises one doubt, whose remedy gives the right figure."""

import numpy as np
import pytest
from advice import mean, pooled
from samples import uneven
from studies import Study

from surveycells import InputError


def year(seed):
    random = np.random.default_rng([seed, 1])
    return uneven(seed, 400).assign(sex=random.integers(1, 3, 400), status=1, YEAR=2011 + 2 * seed)


A, B, C = year(0), year(1), year(2)
BY_SEX = {"dimensions": {"all": {"Men": {"sex": [1]}, "Women": {"sex": [2]}}}}
MEANS_BY_SEX = [mean([each.query(f"sex == {sex}") for each in (A, B)]) for sex in (1, 2)]


def recoded(column, formula):
    return {"cases": [{"when": {"RELEASE": ["b"]}, "formula": formula}, {"when": {}, "formula": column}]}


def labelled(persons, **labels):
    persons = persons.copy()
    persons.attrs["labels"] = labels
    return persons


def test_like_releases_raise_no_doubt(tmp_path):
    dimensions = {"all": "sex", "year": "YEAR", "cycle": "RELEASE", "period": {"Late": {"YEAR": {"from": 2013}}}}
    items = {"y": {}, "late": {"mean": "y", "among": {"RELEASE": ["b"]}}, "share": {"share": {"group": [3]}}}
    found = pooled(tmp_path, {"a": A, "b": B}, dimensions=dimensions, items=items)
    assert found.sound()[::3] == pytest.approx(MEANS_BY_SEX)


@pytest.mark.advice("empty-in-one")
def test_another_coding_of_sex_in_one_release(tmp_path):
    years = {"a": A, "b": B.assign(sex=B.sex - 1)}
    assert "Women is zero in b" in pooled(tmp_path, years, **BY_SEX).only("empty-in-one")
    levels = {"all": {"Men": {"s": [1]}, "Women": {"s": [2]}}}
    right = pooled(tmp_path, years, variables={"s": recoded("sex", "sex + 1")}, dimensions=levels)
    assert right.sound() == pytest.approx(MEANS_BY_SEX)


def test_nobody_of_one_release_meets_the_population(tmp_path):
    found = pooled(tmp_path, {"a": A, "b": B.assign(status=0)}, population={"status": [1]})
    assert "population: nobody in b" in found.only("empty-in-one")


@pytest.mark.advice("unlike-weights")
def test_weights_that_average_one(tmp_path):
    years = {"a": A, "b": B.assign(w=B.w / B.w.mean(), full=B.w)}
    assert "those of b" in pooled(tmp_path, years).only("unlike-weights")
    own = {"b": {"design": {"stratum": "stratum", "psu": "psu", "weight": "full"}}}
    assert pooled(tmp_path, years, own).sound() == pytest.approx([mean([A, B])])


@pytest.mark.advice("unlike-releases")
@pytest.mark.parametrize("factor", [1000, 4.184, 0.01])
def test_an_item_in_another_unit(tmp_path, factor):
    years = {"a": A, "b": B.assign(y=B.y * factor)}
    pooled(tmp_path, years).only("unlike-releases")
    right = pooled(tmp_path, years, variables={"v": recoded("y", f"y / {factor}")}, items={"v": {}})
    assert right.sound() == pytest.approx([mean([A, B])])


def test_a_level_with_a_threefold_share(tmp_path):
    years = {"a": A, "b": B.assign(sex=np.where(B.id % 20 == 0, 1, 2))}
    assert "Men is over 3 times as large in a" in pooled(tmp_path, years, **BY_SEX).only("unlike-releases")


def test_an_accept_holds_for_the_release_that_states_it(tmp_path):
    years = {"a": A.assign(y=A.y.mask(A.id == 5, 9999)), "b": B.assign(y=B.y.mask(B.id <= 40, 9999))}
    own = {"a": {"accept": {"y": ["special-code"]}}}
    codes = [each for each in pooled(tmp_path, years, own).doubts if each.kind == "special-code"]
    assert [(each.release, each.done[:30]) for each in codes] == [("b", "in b: for 40 of the persons, a")]
    own["b"] = {"inputs": {"persons": {"missing_codes": {"y": [9999]}}}}
    assert pooled(tmp_path, years, own).sound() == pytest.approx([mean([years["a"], B[B.id > 40]])])


@pytest.mark.advice("scaled")
@pytest.mark.parametrize("column", ["YEAR", "RELEASE", "wave"])
def test_totals_in_cells_of_one_release(tmp_path, column):
    years = {name: each.assign(wave=each.YEAR + each.id % 2) for name, each in (("a", A), ("b", B))}
    keys = {"dimensions": {"all": {"All": {}}, "year": column}, "items": {"y": {}, "t": {"total": "y"}}}
    keys["report"] = {"cell": "All"}
    pooled(tmp_path, years, **keys, tables={"T": "all", "Years": "year"}).only("scaled")
    keys |= {"tables": {"T": "all", "Years": {"dimensions": "year", "without": "t"}}}
    right = pooled(
        tmp_path, years, pool={"times": {"a": 1, "b": 2}}, trends={"t": {"items": "t", "tables": "T"}}, **keys
    )
    assert right.kinds == []
    assert right.tables["trends"].estimate[:2].tolist() == pytest.approx([(each.w * each.y).sum() for each in (A, B)])


@pytest.mark.advice("factors")
def test_weights_that_were_made_for_two_releases(tmp_path):
    """As CDC's for 1999-2002, which sum to half the population in each cycle."""
    years = {"a": A.assign(w=A.w / 2), "b": B.assign(w=B.w / 2), "c": C}
    keys = {"items": {"t": {"total": "status"}}}
    pooled(tmp_path, years, pool={"releases": dict.fromkeys(years, 1)}, **keys).only("factors")
    right = pooled(tmp_path, years, pool={"releases": {"a": 2 / 3, "b": 2 / 3, "c": 1 / 3}}, **keys)
    assert right.sound() == pytest.approx([np.mean([each.w.sum() for each in (A, B, C)])])


@pytest.mark.advice("coded-unlike")
def test_a_renamed_column_keeps_its_labels(tmp_path):
    a = labelled(A.assign(q=np.where(A.id % 4 == 0, 1, 2)), q={1: "Yes", 2: "No"})
    b = labelled(B.assign(q2=np.where(B.id % 4 == 0, 2, 1)), q2={2: "Yes", 1: "No"})
    own = {"b": {"variables": {"q": {"formula": "q2"}}}}
    with pytest.raises(InputError, match=r"same label of q to different codes.*`cases`"):
        pooled(tmp_path, {"a": a, "b": b}, own, items={"s": {"share": {"q": ["Yes"]}}})
    expected = mean([each.assign(y=each.id % 4 == 0) for each in (A, B)])
    keys = {"variables": {"yes": recoded("q", "3 - q")}, "items": {"s": {"share": {"yes": [1]}}}}
    assert pooled(tmp_path, {"a": a, "b": b}, own, **keys).sound() == pytest.approx([expected])

    other_words = labelled(b, q2={1: "Never", 2: "Ever"})
    found = pooled(tmp_path, {"a": a, "b": other_words}, own, items={"s": {"share": {"q": [1]}}})
    assert "coded-unlike" in found.kinds
    assert pooled(tmp_path, {"a": a, "b": other_words}, own, **keys).sound() == pytest.approx([expected])


def test_a_renamed_column_may_hold_words(tmp_path):
    words = {1: "man", 2: "woman"}
    years = {"a": A.assign(sex=A.sex.map(words)), "b": B.assign(gender=B.sex.map(words)).drop(columns="sex")}
    found = pooled(tmp_path, years, {"b": {"variables": {"sex": {"formula": "gender"}}}}, dimensions={"all": "sex"})
    assert found.sound() == pytest.approx(MEANS_BY_SEX)


def test_a_variable_on_one_release_is_no_doubt(tmp_path):
    found = pooled(tmp_path, {"a": A, "b": B}, variables={"first": {"when": {"RELEASE": ["a"]}}}, items={"first": {}})
    assert found.sound() == pytest.approx([A.w.sum() / (A.w.sum() + B.w.sum())])


@pytest.mark.advice("one-release-lacks")
@pytest.mark.parametrize(
    "keys",
    [
        {"dimensions": {"all": {"Asian": {"race": [6]}}}},
        {"dimensions": {"all": {"Asian": {"race": [6], "RELEASE": ["b"]}}}},
        {"items": {"z": {"among": {"RELEASE": ["b"], "group": [1]}}}},
    ],
)
def test_a_column_that_only_the_new_release_has(tmp_path, keys):
    years = {"a": A, "b": B.assign(race=np.where(B.group == 1, 6, 1), z=B.y)}
    column = "z" if "items" in keys else "race"
    advice = pooled(tmp_path, years, **keys).only("one-release-lacks")
    assert f"`accept: {{{column}: [one-release-lacks]}}`" in advice
    right = pooled(tmp_path, years, **keys, accept={column: ["one-release-lacks"]})
    assert right.sound() == pytest.approx([mean(B.query("group == 1"))])


def test_an_item_that_one_release_lacks_is_not_pooled_unawares(tmp_path):
    with pytest.raises(InputError, match=r"no column 'z'.*among: \{RELEASE: \{not: \[a\]\}\}"):
        pooled(tmp_path, {"a": A, "b": B.assign(z=B.y)}, items={"z": {}})
    keys = {"items": {"z": {"among": {"RELEASE": {"not": ["a"]}}}}, "accept": {"z": "one-release-lacks"}}
    assert pooled(tmp_path, {"a": A, "b": B.assign(z=B.y)}, **keys).sound() == pytest.approx([mean(B)])


def test_explain_sets_the_releases_side_by_side(tmp_path):
    pooled(tmp_path, {"a": A, "b": B}, **BY_SEX)
    study = Study(tmp_path, "pool")
    lines = [" ".join(line.split()) for line in study.command("check", "--explain", study.release_file)[1].splitlines()]
    assert f"sum of the weights, before its factor {A.w.sum():.6g} {B.w.sum():.6g}" in lines
    assert f"mean of y {mean(A):.6g} {mean(B):.6g}" in lines
    assert f"share in all: Men {A.w[A.sex == 1].sum() / A.w.sum():.6g} {B.w[B.sex == 1].sum() / B.w.sum():.6g}" in lines


@pytest.mark.parametrize(
    ("theirs", "key"),
    [
        ({"items": {"s": {"share": {"group": [1, 2]}}}}, "items.s"),
        ({"items": {"s": {"share": {"group": [1]}, "among": {"sex": [1]}}}}, "items.s.among"),
        ({"population": {"age": {"from": 20}}}, "population"),
        ({"items": {"s": {"share": {"GROUP": ["01"]}}}}, None),
    ],
)
def test_a_difference_from_a_release_that_counts_other_persons(tmp_path, theirs, key):
    ours = {"items": {"s": {"share": {"group": [1]}}}}
    study = Study.small(tmp_path, A, **ours, differences={"d": {"release": "old", "items": "s"}})
    study.write("data/old.csv", B.to_csv(index=False))
    Study(tmp_path, "old").describe(**ours | theirs, inputs={"persons": {"path": "old.csv", "id": "id"}})
    output = study.command("check", study.release_file)[1]
    assert f"differences.d: the condition of {key} is not the same" in output if key else "no problems" in output
