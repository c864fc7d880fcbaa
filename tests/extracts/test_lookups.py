"""Inputs that join another. The data are synthetic, and the expected figures are worked by hand."""

import numpy as np
import pandas as pd
import pytest
import yaml
from advice import pooled, run, single, write_inputs
from needs import blocks
from samples import DESIGN, KEYS, rows, uneven
from studies import Study

from surveycells import InputError, analyse
from surveycells.extracts.readers import typed

PERSONS = rows((1, 1, 1), (1, 2, 3), (2, 1, 5), (2, 2, 7)).assign(id=[1, 2, 3, 4])
FOODS = pd.DataFrame({"id": [1, 1, 2, 3, 4], "code": [11, 26, 11, 63, 26], "g": [100, 20, 60, 8, 40]})
TABLE = pd.DataFrame({"Food code": [63, 26, 11, 99], "salt": [1, 10, 100, 7], "group": [3, 2, 1, 3]})
WITHOUT_MILK = TABLE[TABLE["Food code"] != 11]
GROUPS = pd.DataFrame({"number": [1, 2, 3], "kind": ["Milk", "Fish", "Fruit"]})
INPUTS = {
    "persons": {"id": "id"},
    "table": {"joins": "foods", "by": {"code": "Food code"}},
    "groups": {"joins": "table", "by": {"group": "number"}},
}
VARIABLES = {
    "all_salt": {"from": "foods", "sum": "salt"},
    "fish": {"from": "foods", "sum": "g", "where": {"kind": ["fish"]}},
}
SUMS = {"variables": VARIABLES, "items": {"all_salt": {}, "fish": {}}}
RIGHT = [221 / 4, 60 / 4]

MEMBERS = pd.DataFrame({"home": ["a", "a", "b", "c", "d", "d"], "y": [1, 3, 4, 8, 2, 6]})
HOMES = pd.DataFrame({"home": list("dcba"), "stratum": [2, 2, 1, 1], "psu": [2, 1, 2, 1], "w": [4, 3, 2, 1]})
BY_HOME = {"homes": {"joins": "persons", "by": ["home"]}}


def with_table(folder, inputs=None, keys=None, persons=PERSONS, **frames):
    frames = {"foods": FOODS, "table": TABLE, "groups": GROUPS} | frames
    return single(folder, persons, frames, INPUTS | (inputs or {}), **SUMS | (keys or {}))


def figures(persons, keys, **frames):
    return analyse(persons, KEYS | keys, **frames).estimates[["n", "estimate", "se"]].to_numpy().tolist()


def test_a_table_and_its_own_table_lend_columns_to_the_foods(tmp_path):
    assert with_table(tmp_path).sound() == RIGHT


def test_a_household_file_gives_the_design_to_persons_who_have_no_id():
    assert figures(MEMBERS, {"inputs": BY_HOME}, homes=HOMES) == figures(MEMBERS.merge(HOMES), {})


def test_a_key_that_is_there_twice_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"table.csv, rows 3, 5: Food code 26, 026 is there more than once"):
        with_table(tmp_path, table=TABLE.assign(**{"Food code": ["63", "26", "11", "026"]}))


@pytest.mark.advice("no-match")
def test_rows_with_no_match_are_counted_and_make_a_sum_missing(tmp_path):
    found = with_table(tmp_path, table=WITHOUT_MILK)
    text = found.only("no-match")
    assert "no match for 2 of the 5 rows of foods" in text
    assert "table.csv lacks Food code 11" in text
    assert "The condition of fish" in text  # whose column comes through this table
    assert "11" not in found.doubts[0].public
    assert found.rows[["n", "estimate"]].to_numpy().tolist()[0] == [2, 11 / 2]
    assert with_table(tmp_path).sound() == RIGHT


def test_the_doubt_names_each_where_that_loses_rows(tmp_path):
    found = with_table(tmp_path, groups=GROUPS[GROUPS.kind != "Milk"], table=TABLE.assign(group=[None, 2, 1, 3]))
    text = found.only("no-match")
    assert "inputs.groups: has no match for 3 of the 5 rows of foods (1 with a blank group)" in text
    assert "The condition of fish leaves those rows out" in text


def test_a_blank_key_matches_no_blank_key(tmp_path):
    foods, table = FOODS.assign(code=[11, 26, 11, None, 26]), TABLE.assign(**{"Food code": [None, 26, 11, None]})
    found = with_table(tmp_path, foods=foods, table=table)
    assert "1 of the 5 rows of foods (1 with a blank code)" in found.only("no-match")
    assert found.rows.n.tolist() == [3, 4]


@pytest.mark.advice("blank-in-lookup")
def test_a_where_on_a_column_that_the_table_leaves_blank(tmp_path):
    groups = GROUPS.assign(kind=[None, "Fish", "Fruit"])
    text = with_table(tmp_path, groups=groups).only("blank-in-lookup")
    assert "kind is blank for 2 of the rows of foods, so the condition of fish" in text
    fish = VARIABLES["fish"] | {"where": {"kind": {"in": ["fish"], "missing": False}}}
    assert with_table(tmp_path, keys={"variables": VARIABLES | {"fish": fish}}, groups=groups).sound() == RIGHT


def test_sources_take_a_formula_and_categories_from_tables(tmp_path):
    item = {"sources": {"formula": "g * salt"}, "from": "foods", "by": "kind"}
    keys = {"variables": {}, "items": {"s": item}}
    assert with_table(tmp_path, keys=keys).sound() == pytest.approx([600 / 16608, 8 / 16608, 16000 / 16608])
    keys["items"] = {"s": item | {"by": {"Sea": {"kind": ["Fish"]}}}}
    found = with_table(tmp_path, keys=keys, groups=GROUPS.assign(kind=[None, "Fish", "Fruit"]))
    assert "so the condition of s: Sea leaves them out" in found.only("blank-in-lookup")


def test_a_blank_is_no_doubt_where_another_test_decides(tmp_path):
    fish = VARIABLES["fish"] | {"where": {"kind": ["fish"], "g": {"below": 50}}}
    groups = GROUPS.assign(kind=[None, "Fish", "Fruit"])
    assert with_table(tmp_path, keys={"variables": VARIABLES | {"fish": fish}}, groups=groups).sound() == RIGHT


@pytest.mark.parametrize(
    ("keys", "weights", "counted"),
    [
        ({"population": {"y": [3, 5, 7]}}, [1, 1, 1, 1], "1 of the 3 rows"),
        ({}, [0, 1, 1, 1], "1 of the 3 rows"),
        ({"population": {"y": [5, 7]}}, [1, 1, 1, 1], None),
        ({"population": {"salty": [1]}}, [1, 1, 1, 1], "2 of the 5 rows"),  # they are out for want of the match
    ],
)
def test_only_the_rows_of_persons_who_count_are_counted(tmp_path, keys, weights, counted):
    variables = VARIABLES | {"salty": {"when": {"all_salt": {"above": 0}}}}
    persons = PERSONS.assign(w=weights)
    found = with_table(tmp_path, keys=keys | {"variables": variables}, persons=persons, table=WITHOUT_MILK)
    assert counted in found.only("no-match") if counted else not found.doubts


def test_persons_with_no_household_are_counted_though_it_puts_them_out_of_the_population(tmp_path):
    homes = pd.DataFrame({"home": ["a", "b"], "rural": [1, 0]})
    found = single(tmp_path, PERSONS.assign(home=list("abca")), {"homes": homes}, BY_HOME, population={"rural": [1]})
    assert "no match for 1 of the 4 persons" in found.only("no-match")


def test_a_person_whose_household_has_no_design_is_an_error():
    with pytest.raises(InputError, match=r"persons, column stratum, rows 1, 2 \(no row in homes\): the value is miss"):
        figures(MEMBERS, {"inputs": BY_HOME}, homes=HOMES[:3])


def test_keys_of_several_columns_match_however_they_are_spelled_and_in_every_batch(tmp_path, monkeypatch):
    random = np.random.default_rng(1)
    persons = uneven()
    foods = pd.DataFrame({"id": random.integers(1, 241, 900), "code": random.integers(1, 20, 900) + 11111000.0})
    foods = foods.assign(form=random.choice(["raw", "Boiled "], 900), g=random.integers(1, 500, 900))
    table = foods[["code", "form"]].drop_duplicates()
    table = table.assign(salt=random.integers(1, 60, len(table)), kind=random.choice(["a", "b"], len(table)))
    eaten = foods.merge(table)
    expected = persons.id.map(eaten[eaten.kind == "a"].groupby("id").salt.sum()).fillna(0)

    study = Study(tmp_path)
    spelled = table.assign(code=table.code.map("{:09.0f}".format), form=table.form.str.upper().str.strip())
    inputs = write_inputs(study, "", {"persons": persons, "table": spelled}, {})
    inputs["table"] |= {"joins": "foods", "by": ["code", "form"]}
    foods.to_parquet(study / "data/foods.parquet")
    monkeypatch.setattr(typed, "BATCH_ROWS", 400)
    variables = {"a": {"from": "foods", "sum": "salt", "where": {"kind": ["a"]}}}
    study.describe(inputs=inputs | {"foods": {"path": "foods.parquet"}}, variables=variables, items={"a": {}})
    found = run(study)
    assert len(list(found.extracts["foods"].batches())) == 3
    assert found.doubts == []
    assert found.sample.persons["a"].tolist() == expected.tolist()


def test_lent_text_serves_in_starts_and_distinct(tmp_path):
    variables = {
        "kinds": {"from": "foods", "distinct": "kind"},
        "f": {"from": "foods", "count": "rows", "where": {"kind": {"starts": ["f"]}}},
    }
    assert with_table(tmp_path, keys={"variables": variables, "items": {"kinds": {}, "f": {}}}).sound() == [1.25, 0.75]


@pytest.mark.parametrize("by", [{"code": "Food code"}, {"code": "Food code", "g": "group"}])
def test_a_table_with_no_rows_matches_nothing(tmp_path, by):
    found = with_table(tmp_path, {"table": {"joins": "foods", "by": by}}, table=TABLE[:0])
    assert "no match for 5 of the 5 rows" in "".join(map(str, found.doubts))
    assert found.rows.n[0] == 0


def test_a_key_may_be_a_column_that_an_earlier_table_lends(tmp_path):
    assert with_table(tmp_path, {"groups": {"joins": "foods", "by": {"group": "number"}}}).sound() == RIGHT


def test_a_table_may_join_any_input_with_one_row_a_person(tmp_path):
    others = {"visit": pd.DataFrame({"id": [4, 3, 1], "site": [7, 8, 7]}), "sites": GROUPS.assign(site=[8, 7, 9])}
    inputs = {"sites": {"joins": "visit", "by": "site"}}
    assert single(tmp_path, PERSONS, others, inputs, items={"number": {}}).sound() == [pytest.approx(5 / 3)]


def test_a_key_may_have_the_name_of_another_column():
    inputs = {"persons": {"id": "id"}, "homes": {"joins": "persons", "by": {"home": "id"}}}
    members, keys = MEMBERS.assign(id=range(6)), {"items": {"id": {}}}
    found = figures(members, keys | {"inputs": inputs}, homes=HOMES.rename(columns={"home": "id"}))
    assert found == figures(members.merge(HOMES), keys)


def test_a_column_that_two_files_have_must_agree(tmp_path):
    assert with_table(tmp_path, foods=FOODS.assign(salt=[100, 10, 100, 1, 10])).sound() == RIGHT
    with pytest.raises(InputError, match=r"table.csv, column salt, row 3: holds 10, but foods.csv, column salt, row 6"):
        with_table(tmp_path, foods=FOODS.assign(salt=[100, 10, 100, 1, 4]))
    with pytest.raises(InputError, match=r"groups.csv, column kind, row 3: holds Fish, but table.csv, column kind"):
        with_table(tmp_path, table=TABLE.assign(kind=["fruit", "Cod", "milk", "?"]))
    with pytest.raises(InputError, match=r"homes, column y, rows 4, 3, 2, 1: holds 0, but persons.*rename one"):
        figures(MEMBERS, {"inputs": BY_HOME}, homes=HOMES.assign(y=0))


def test_a_table_has_where_missing_codes_valid_and_labels(tmp_path):
    table = pd.concat([TABLE.assign(year=1, salt=0), TABLE.assign(year=2, salt=[-1, 10, 100, 7])])
    table = table.rename(columns={"Food code": "code"})
    table.attrs["labels"] = {"group": {1: "Milk", 2: "Fish", 3: "Fruit"}}
    spec = {"joins": "foods", "by": "code", "where": {"year": [2]}, "missing_codes": {"salt": [-1]}}
    keys = {"variables": VARIABLES | {"fish": VARIABLES["fish"] | {"where": {"group": ["Fish"]}}}}
    assert with_table(tmp_path, {"table": spec}, keys, table=table).sound() == [pytest.approx(220 / 3), 15]
    with pytest.raises(InputError, match=r"table\.csv, column salt, row 4"):
        with_table(tmp_path, {"table": INPUTS["table"] | {"valid": {"salt": {"to": 50}}}})


def test_a_where_on_persons_is_seen_to_remove_a_psu_of_the_household_file(tmp_path):
    inputs = BY_HOME | {"persons": {"id": [], "where": {"y": {"below": 8}}}}
    single(tmp_path, MEMBERS, {"homes": HOMES}, inputs, design=DESIGN | {"lonely_psu": "remove"}).only("lost-psus")


@pytest.mark.parametrize(
    ("inputs", "keys", "message"),
    [
        (
            {"table": {"joins": "food", "by": "code"}},
            {},
            r"table.joins: there is no input 'food'. Did you mean 'foods'",
        ),
        ({"table": {"joins": "groups", "by": "code"}}, {}, r"circular: table joins groups joins table"),
        ({"table": {"joins": "table", "by": "code"}}, {}, r"circular: table joins table"),
        ({"table": {"joins": "foods"}}, {}, r"`joins` needs `by`"),
        ({"table": {"by": "code"}}, {}, r"`by` needs `joins`"),
        ({"table": INPUTS["table"] | {"rows": "many"}}, {}, r"has one row a key"),
        ({"persons": {"id": []}}, {}, r"persons.id: this key is required, as foods is joined by it"),
        ({"table": {"joins": "foods", "by": "code"}}, {}, r"table.csv: no column 'code', which inputs.table.by names"),
        ({"table": {"joins": "foods", "by": "Food code"}}, {}, r"foods.csv: no column 'Food code'.* foods comes first"),
        ({"foods": {"respondents": "table"}}, {}, r"must name an input with one row a person"),
        ({}, {"items": {"salt": {}}}, r"only in the table file, table.csv, which joins foods.*from: foods, sum: salt"),
        ({}, {"variables": VARIABLES | {"x": {"from": "table", "sum": "salt"}}}, r"Write `from: foods`"),
        ({}, {"variables": VARIABLES | {"x": {"from": "foods", "sum": "slat"}}}, r"or groups.csv: .*mean 'salt'"),
    ],
)
def test_faults_say_what_to_do(tmp_path, inputs, keys, message):
    with pytest.raises(InputError, match=message):
        with_table(tmp_path, inputs, keys)


def test_each_release_of_a_pool_has_its_own_tables_and_persons_need_no_id(tmp_path):
    first, second = uneven(1), uneven(2)
    specs = {"persons": {"id": []}, "groups": {"joins": "persons", "by": {"group": "number"}}}
    for name, persons, third in [("a", first, 3), ("b", second, 4)]:
        member, frames = Study(tmp_path, name), {"persons": persons, "groups": GROUPS.assign(z=[1, 2, third])}
        member.describe(**KEYS, inputs=write_inputs(member, name, frames, specs))
    study = Study(tmp_path, "pool")
    cells = {key: value for key, value in KEYS.items() if key != "design"} | {"items": {"z": {}}}
    keys = {"title": "Synthetic years", "date": "2026-01-15", "pool": {"releases": ["a", "b"]}}
    study.write(study.release_file, yaml.safe_dump(keys | cells))
    both = pd.concat([first, second.replace({"group": {3: 4}})])
    assert run(study).sound() == [pytest.approx(np.average(both.group, weights=both.w))]


def test_persons_with_no_id_are_seen_to_be_in_two_releases(tmp_path):
    own = {name: {"inputs": {"persons": {"id": []}}} for name in "ab"}
    assert "shared-persons" in pooled(tmp_path, {"a": uneven(), "b": uneven().assign(w=2)}, own).kinds


def test_explain_shows_the_matches(tmp_path):
    with_table(tmp_path, table=WITHOUT_MILK)
    _, printed = Study(tmp_path).command("check", "config/releases/small.yaml", "--explain")
    assert "Input table joins foods by code = Food code\n  3 rows, with salt, group\n" in printed
    assert "of the population's 5 rows, 2 found no match" in printed


def test_the_household_example_of_the_manual(tmp_path):
    keys = yaml.safe_load(next(block for block in blocks("inputs.md", "yaml") if "households.csv" in block))
    homes = HOMES.rename(columns={"home": "HHID", "w": "WEIGHT"}).assign(STATE=[1, 1, 2, 3])
    frames = {"homes": homes, "regions": GROUPS.rename(columns={"number": "CODE"})}
    found = figures(MEMBERS.rename(columns={"home": "HHID"}), keys | {"population": {"kind": ["Milk"]}}, **frames)
    assert found[0][:2] == [3, pytest.approx((3 * 8 + 4 * 2 + 4 * 6) / 11)]


def test_two_files_may_differ_in_a_numbers_last_bits_and_no_more():
    persons = rows((1, 1, 1), (1, 2, 3)).assign(id=[1, 2], w=5275.318624)
    keys = {"inputs": {"persons": {"id": "id"}}}
    assert figures(persons, keys, totals=persons[["id"]].assign(w=5275.3186239999995)) == figures(persons, {})
    with pytest.raises(InputError, match="Make the two agree"):
        figures(persons, keys, totals=persons[["id"]].assign(w=5275.318625))
