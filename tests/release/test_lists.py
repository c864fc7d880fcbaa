import pytest
import yaml
from advice import single
from samples import KEYS, B

from surveycells import InputError, analyse
from surveycells.release.load import load_release

HEAD = """\
title: <b>Title</b>
date: 2026-01-15
inputs: {persons: {path: p.csv, id: [id]}}
design: {stratum: s, psu: p, weight: w}
dimensions: {all: {All: {}}}
"""
LISTS = """\
lists:
  nutrient: {FAT: {label: Fat, high: {from: 90}}, IRON: {label: Iron, high: [7, 8]}}
  day: [1, 2]
"""
REPEATED = """\
variables:
  <nutrient>_<day>: {formula: "D<day><nutrient> / 2"}
  first: {cases: [{when: {D<day>FAT: {from: 1}}, then: 0}], label: <script>}
items:
  high <nutrient>: {label: High <nutrient.label>, share: {<nutrient>_1: <nutrient.high>}}
tables: {T: {dimensions: all, items: [high <nutrient>]}}
"""
WRITTEN_OUT = """\
variables:
  FAT_1: {formula: D1FAT / 2}
  FAT_2: {formula: D2FAT / 2}
  IRON_1: {formula: D1IRON / 2}
  IRON_2: {formula: D2IRON / 2}
  first: {cases: [{when: {D1FAT: {from: 1}, D2FAT: {from: 1}}, then: 0}], label: <script>}
items:
  high FAT: {label: High Fat, share: {FAT_1: {from: 90}}}
  high IRON: {label: High Iron, share: {IRON_1: [7, 8]}}
tables: {T: {dimensions: all, items: [high FAT, high IRON]}}
"""


@pytest.fixture
def load(tmp_path):
    def load(text, name="r.yaml"):
        (tmp_path / name).write_text(text)
        return load_release(tmp_path / name)

    return load


def test_it_is_the_same_as_writing_each_out(load):
    assert load(HEAD + LISTS + REPEATED).plain() == load(HEAD + WRITTEN_OUT).plain()


def test_a_file_that_extends_may_change_a_list_and_remove_one_repeat(load):
    load(HEAD + LISTS + REPEATED, "base.yaml")
    release = load("extends: base.yaml\nlists: {day: [1, 3]}\nvariables: {IRON_3: null}")
    assert list(release.variables) == ["FAT_1", "FAT_3", "IRON_1", "first"]


def test_through_analyse():
    keys = yaml.safe_load("{lists: {k: [1, 10]}, variables: {v<k>: {formula: y * <k>}}, items: {v<k>: {}}}")
    assert analyse(B, KEYS | keys).estimates.estimate.tolist() == [4, 40]


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("/ 2", "/ sqr(2)", "line 10: variables.FAT_1.formula: .*'sqrt'"),
        ("<nutrient.label>", "<nutrient.lable>", "line 13: .*FAT has no 'lable'. Did you mean 'label'"),
        ("<nutrient.label>", "<nutrent.label>", "line 13: .*no list 'nutrent'"),
        ("<nutrient.label>", "<nutrient.high>", "line 13: .*must stand alone"),
        ("high <nutrient>: ", "high: ", "line 13: .*not repeated"),
        ("  first:", "  FAT_2:", "line 11: .*makes 'FAT_2', which is there already"),
        ("[1, 2]", "[]", "line 8: lists.day: expected a list"),
    ],
)
def test_an_error_points_to_the_line_that_was_typed(load, before, after, message):
    with pytest.raises(InputError, match=message):
        load((HEAD + LISTS + REPEATED).replace(before, after))


def test_one_slip_in_a_long_repeat_is_one_problem_and_repeats_have_a_limit(load):
    with pytest.raises(InputError, match="59 more like it") as raised:
        load((HEAD + LISTS + REPEATED).replace("[1, 2]", str([*range(30)])).replace("{formula", "{formla"))
    assert len(raised.value.problems) == 1
    lists = f"lists: {{i: &n {[*range(999)]}, j: *n, k: *n}}\n"
    with pytest.raises(InputError, match="limit of 200,000 values"):
        load(HEAD + lists + "items: {x<i>_<j>_<k>: {}}")


@pytest.mark.parametrize(
    ("field", "repeats", "entry", "limit"),
    [
        (str([*range(20_000)]), 5_000, "{share: {Y<n>: <one.field>}}", "200,000 values"),
        ("x" * 500_000, 20_000, "{label: <one.field>}", "10,000,000 characters"),
        ("x" * 500_000, 20_000, "{label: The <one.field>}", "10,000,000 characters"),
        ("x" * 500_000, 1, f"{{label: {'<one.field>' * 20_000}}}", "10,000,000 characters"),
        ("x", 20_000, f"{{label: {'x' * 500_000}}}", "10,000,000 characters"),
    ],
    ids=["codes", "text", "in a text", "in one text", "typed text"],
)
def test_what_a_repeat_holds_counts_toward_the_limits(load, field, repeats, entry, limit):
    lists = f"lists: {{one: {{a: {{field: {field}}}}}, n: {[*range(repeats)]}}}\n"
    with pytest.raises(InputError, match=f"line 7: .*limit of {limit}"):
        load(HEAD + lists + f"items: {{<one><n>: {entry}}}")


def test_so_does_what_an_alias_holds(load):
    with pytest.raises(InputError, match="limit of 10,000,000 characters, aliases"):
        load(HEAD + f"report: {{notes: [&text {'x' * 500_000}{', *text' * 20_000}]}}")


PERSONS = B.assign(id=range(4), y1=B.y, y2=B.y * 10)
NUMBERED = {"n": [1, 2], "only": ["y"]}


@pytest.mark.advice("alike")
@pytest.mark.parametrize(
    "keys",
    [
        lambda column: {"items": {"m_<n>": {"mean": column}}},
        lambda column: {"items": {"m_<n>": {"mean": column, "label": "Day <n>"}}},
        lambda column: {"items": {"<only>_<n>": {"mean": column.replace("y", "<only>")}}},
        lambda column: {"variables": {"v<n>": {"formula": f"{column} + 0"}}, "items": {"v<n>": {"unit": "g"}}},
    ],
)
def test_a_repeat_that_does_not_use_its_list(tmp_path, keys):
    assert "Put <n> in the definition" in single(tmp_path, PERSONS, lists=NUMBERED, **keys("y1")).only("alike")
    assert single(tmp_path, PERSONS, lists=NUMBERED, **keys("y<n>")).sound() == [4, 40]


def test_repeated_levels_that_are_alike_and_accepted(tmp_path):
    keys = {"lists": NUMBERED, "dimensions": {"all": {"Stratum <n>": {"stratum": 1}}}}
    assert "accept: {dimensions.all.Stratum 1: [alike]}" in single(tmp_path, PERSONS, **keys).only("alike")
    assert single(tmp_path, PERSONS, **keys, accept={"dimensions.all.Stratum 1": "alike"}).sound() == [2, 2]
