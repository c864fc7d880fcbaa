"""A pattern serves wherever items are listed."""

import fnmatch
import itertools

import pytest
from advice import pooled
from samples import KEYS, uneven

from surveycells import InputError, analyse
from surveycells.estimation.items import Item
from surveycells.keys.tables import matching
from surveycells.release.load import given_document, release_from

ITEMS = {"x": {}, "all_x": {"total": "x"}, "median_x": {"quantile": "x", "at": 0.5}, "y": {}}
CELLS = {"dimensions": {"g": {"A": {"group": 1}, "B": {"group": 2}}}, "tables": {"T": ["g"]}, "items": ITEMS}
HEAD = {"title": "Synthetic", "date": "2026-01-15", "inputs": {"persons": {"path": "p.csv", "id": "id"}}}


def release(**keys):
    return release_from(given_document(HEAD | KEYS | CELLS | keys), "release")


def difference(items):
    return {"differences": {"d": {"cells": ["A", "B"], "items": items}}}


def test_a_pattern_takes_the_items_that_suit_its_place():
    found = release(**difference("*"), simulation={"items": "*"}, report={"headline": ["y", "*_x", "*"]})
    assert found.differences["d"].items == ["x", "all_x", "y"]
    assert found.simulation.items == ["x", "y"]
    assert found.report.headline == ["y", "all_x", "median_x", "x"]
    assert release(differences={"d": {"release": "old", "items": "*"}}).other_releases() == {"old": list(ITEMS)}


def test_differences_and_trends_are_those_of_the_names(tmp_path):
    by_pattern, by_name = (analyse(uneven(), KEYS | CELLS | difference(each)) for each in ("*x", ["x", "all_x"]))
    assert len(by_name.differences) == 2
    assert by_pattern.differences.equals(by_name.differences)
    trends = {"t": {"items": "*", "tables": "T"}}
    run = pooled(tmp_path, {"a": uneven(1), "b": uneven(2)}, pool={"times": {"a": 1, "b": 3}}, **CELLS, trends=trends)
    assert set(run.tables["trends"]["item"]) == {"x", "all_x", "y"}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (difference(["x", "z*"]), r"differences.d.items: there is no item 'z\*'"),
        ({"report": {"headline": "z*"}}, r"report.headline: there is no item 'z\*'"),
        ({"simulation": {"items": "z*"}}, r"simulation.items: there is no item 'z\*'"),
        (difference("med*"), "'median_x' is a quantile"),
    ],
)
def test_a_pattern_that_gives_nothing_is_an_error(keys, message):
    with pytest.raises(InputError, match=message):
        release(**keys)


def test_patterns_have_a_limit():
    items = {f"i{number}": {} for number in range(500)}
    with pytest.raises(InputError, match="limit of 200,000 values, patterns written out"):
        release(items=items, report={"headline": ["*"] * 500})


def test_every_short_pattern_matches_as_in_a_shell():
    names = ["".join(each) for length in range(6) for each in itertools.product("ab", repeat=length)]
    for pattern in map("".join, itertools.product("ab*", repeat=5)):
        assert matching(pattern, dict.fromkeys(names, Item())) == fnmatch.filter(names, pattern)


def test_many_stars():
    assert matching("*a" * 15 + "*b", dict.fromkeys(["a" * 200, "a" * 15 + "b", "a" * 14 + "b"], Item())) == [
        "a" * 15 + "b"
    ]
