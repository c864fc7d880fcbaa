import re

import numpy as np
import pandas as pd
import pytest
import yaml
from needs import r_packages, run_r
from samples import DESIGN, KEYS, B, estimate, tables, uneven
from studies import SMALL, Study

from surveycells import InputError, InputWarning, analyse
from surveycells.audit.archive import archive
from surveycells.extracts.readers import typed

PERSONS = B.assign(id=[1, 2, 3, 4])
INPUTS = {"persons": {"path": "persons.csv", "id": "id"}, "pills": {"path": "pills.*", "rows": "many"}}


def records(seed, count=900):
    random = np.random.default_rng(seed)
    amounts = np.where(random.random(count) < 0.01, np.nan, random.normal(50, 30, count).round(1))
    columns = {"id": random.integers(1, 230, count), "kind": random.integers(1, 5, count), "mg": amounts}
    return pd.DataFrame(columns).assign(time=random.choice(["8:00", "12:30", "18:00"], count))


def values_of(persons, variable, **frames):
    """Each person's value, as the mean of a cell of their own."""
    keys = {"inputs": INPUTS, "variables": {"v": variable}, "dimensions": {"all": "id"}, "items": {"v": {}}}
    return analyse(persons, KEYS | keys, **frames).estimates.estimate.tolist()


@pytest.mark.parametrize("seed", range(3))
def test_sums_and_counts_over_several_batches_against_brute_force(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(typed, "BATCH_ROWS", 100)
    where = [{"kind": [1]}, {"kind": [2, 3], "time": {"not": ["8:00"]}}]
    variables = {
        "mg": {"from": "pills", "sum": "mg", "where": where},
        "rows": {"from": "pills", "count": "rows", "where": where},
        "times": {"from": "pills", "distinct": "time", "where": where},
        "all": {"from": "pills", "count": "rows"},
    }
    inputs = {**INPUTS, "asked": {"path": "asked.csv"}, "pills": {**INPUTS["pills"], "respondents": "asked"}}
    study, pills = Study.small(tmp_path, inputs=inputs, variables=variables), records(seed)
    pills.to_parquet(study / "data/pills.parquet")
    study.write("data/asked.csv", "id\n" + "\n".join(map(str, range(1, 236))))
    study.build("persons")
    for person in study.table("persons").itertuples():
        own = [row for row in pills.itertuples() if row.id == person.id]
        met = [row for row in own if row.kind == 1 or (row.kind in (2, 3) and row.time != "8:00")]
        expected = [sum(row.mg for row in met), len(met), len({row.time for row in met}), len(own)]
        assert [person.mg, person.rows, person.times, person.all] == pytest.approx(
            expected if person.id < 236 else [np.nan] * 4, nan_ok=True
        )


def test_when_cases_and_lists_of_conditions_follow_r(tmp_path):
    grid = pd.DataFrame([(a, b) for a in (1, 0, None) for b in (1, 0, None)], columns=["a", "b"])
    persons = uneven()[:9].assign(a=grid.a, b=grid.b, stratum=1, psu=range(9))
    defined = {
        "a == 1 & b != 0": {"when": {"a": [1], "b": {"not": [0]}}},
        "a == 1 | b >= 1": {"when": [{"a": [1]}, {"b": {"from": 1}}]},
        "is.na(a) | b == 1": {"when": [{"a": {"missing": True}}, {"b": [1]}]},
        "ifelse(a == 1, 5, ifelse(b == 1, a + 7, 9))": {
            "cases": [
                {"when": {"a": [1]}, "then": 5},
                {"when": {"b": [1]}, "formula": "a + 7"},
                {"when": {}, "then": 9},
            ]
        },
    }
    script = "a <- rep(c(1, 0, NA), each = 3); b <- rep(c(1, 0, NA), 3)\n"
    printed = run_r(script + "\n".join(f"cat(as.numeric({text}), '\\n')" for text in defined), tmp_path)
    for variable, line in zip(defined.values(), printed.replace("NA", "nan").splitlines(), strict=True):
        assert values_of(persons, variable) == pytest.approx([*map(float, line.split())], nan_ok=True)


def test_a_list_of_conditions_serves_wherever_a_condition_does():
    persons, either = B.assign(a=[1, None, None, 0], b=[None, 1, 0, 0]), [{"a": [1]}, {"b": [1]}]
    assert estimate(persons, either).estimate == estimate(persons, population=either).estimate == 2
    assert estimate(persons, items={"s": {"share": either}})[["estimate", "n"]].tolist() == [pytest.approx(2 / 3), 3]
    assert estimate(persons, items={"s": {"share": either, "if_missing": "drop"}}).n == 1


def test_words_name_levels_in_the_order_of_their_cases():
    cases = [{"when": {"y": {"below": 2}}, "then": "Small"}, {"when": {}, "then": "Large"}]
    found = tables(B, variables={"size": {"cases": cases}}, dimensions={"all": "size"}).estimates
    assert found[["cell", "estimate"]].to_numpy().tolist() == [["Small", 1], ["Large", 5]]


@pytest.mark.slow
def test_another_input_and_variables_from_raw_files_to_the_archive(tmp_path):
    r_packages("survey")
    inputs = INPUTS | {"body": {"path": "body.csv", "missing_codes": {"kg": [999]}}}
    variables = {
        "half": {"formula": "w / 2"},
        "unit": {"formula": "psu * 10"},
        "dose": {"from": "pills", "sum": "mg", "where": {"kind": {"to": 2}}},
        "per_kg": {"formula": "dose / kg", "label": "Dose for each kilogram"},
    }
    items = {"per_kg": {}, "any": {"share": [{"dose": {"above": 99}}, {"kg": {"below": 60}, "y": {"from": 20}}]}}
    keys = {
        "design": DESIGN | {"weight": "half", "psu": "unit"},
        "corrections": "fix.yaml",
        "archive": {"inputs": True},
    }
    study = Study.small(tmp_path, inputs=inputs, variables=variables, items=items, **keys)
    study.write("data/pills.csv", records(0).to_csv(index=False))
    study.write("data/body.csv", "id,kg\n1,999\n" + "".join(f"{n},{40 + n % 50}\n" for n in range(2, 241)))
    study.write(
        "data/fix.yaml", "- {input: body, where: {id: 2}, set: {kg: 4}, was: {kg: 42}, date: 2026-01-01, reason: x}"
    )
    study.build("finish", ["r_check"])
    dose = records(0).query("kind <= 2").groupby("id").mg.sum(skipna=False)
    persons = study.table("persons").set_index("id")
    assert persons.per_kg[[1, 2, 3]].tolist() == pytest.approx([np.nan, dose[2] / 4, dose[3] / 43], nan_ok=True)
    assert float(run_r("cat(readRDS('results/small/persons.rds')$dose[3])", tmp_path)) == pytest.approx(dose[3])
    page = (study.reports / "report.html").read_text("utf-8")
    assert "The sum of mg over the person’s rows of pills where kind is at most 2." in page
    assert "<summary>Dose for each kilogram" in page
    assert re.search(
        r"Variable dose: The sum .*\n  dose = .*median", study.command("check", "--explain", study.release_file)[1]
    )
    archive(
        study.reports,
        study / "reports/archive/small",
        {path.stem.replace("fix", "corrections"): path for path in (study / "data").iterdir()},
    )
    assert (study / "reports/archive/small/r1/data/inputs/pills/pills.csv").exists()


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ("a: {formula: b}\n  b: {formula: a + 1}", "line 2: variables.a: .*circular: a needs b needs a"),
        ("a: {when: {a: [1]}}", "line 2: .*circular: a needs a"),
        ("a: {formula: b}\n  b: {formula: y}", "line 2: .*defined further down"),
        ("abc: {formula: y}\n  a: {formula: abd * 2}", "line 3: .*no column 'abd'.*Did you mean 'abc'"),
        ("a: {formula: 'sqr(y)'}", "line 2: .*Did you mean 'sqrt'"),
        ("a: {formula: word * 2}", "line 2: persons.csv, column word.*'x' is not a number.*`when` or `cases`"),
        ("b: {cases: [{when: {}, then: x y}]}\n  a: {formula: b * 2}", "line 3: variables.a: needs numbers"),
        ("a: {cases: [{when: {y: 1}, then: y}, {when: {}, then: 0}]}", "line 2: .*write `formula`"),
        ("a: {formula: y}\n  AGE: {formula: y}", "line 3: variables.AGE: persons.csv has a column age"),
        ("a: {from: pils, count: rows}", "line 2: .*Did you mean 'pills'"),
        ("a: {from: persons, sum: y}", "line 2: .*one row a person"),
        ("a: {from: pills, sum: mgg}", "line 2: pills.csv: no column 'mgg'.*Did you mean 'mg'"),
        ("a: {from: pills, count: rows, where: {age: [1]}}", "line 2: .*to choose persons"),
        ("a: {formula: mg}", "line 2: .*only in the pills file.*sum: mg"),
        ("a: {sum: y}", "line 2: .*needs `from`"),
    ],
)
def test_a_fault_is_one_problem_at_its_line(tmp_path, variables, message):
    study = Study.small(tmp_path, uneven().assign(word="x"))
    study.write("data/pills.csv", records(0).to_csv(index=False))
    study.write(
        study.release_file,
        f"variables:\n  {variables}\n" + yaml.safe_dump(SMALL | {"inputs": INPUTS, "items": {"a": {}}}),
    )
    output = study.command("check", study.release_file)[1]
    assert re.fullmatch(f"error: .*small.yaml, {message}.*\n.*1 problem found.\n", output), output
    with pytest.raises(InputError, match=message.replace(".csv", "")):
        analyse(uneven().assign(word="x"), study.release_file, pills=records(0))


PILLS = pd.DataFrame({"id": [1, 1, 2, 3], "mg": [10, 20, 5, 9999], "time": [1, None, 2, 2], "form": "tablet"})


@pytest.mark.parametrize(
    ("variable", "message", "expected"),
    [
        ({"formula": "6 / (y - 1)"}, "missing for 1 of the persons, through a division", [np.nan, 3, 1.5, 1]),
        ({"formula": "kg * 1"}, "kg: .*looks like a code.*variables.v", [50, 60, 70, 9999]),
        ({"when": {"kg": {"from": 65}}}, "kg: .*looks like a code", [0, 0, 1, 1]),
        ({"when": {"y": ["7-9"]}}, "can never match", [0] * 4),
        ({"from": "pills", "sum": "mg"}, "mg: 1 of the rows .*code", [30, 5, 9999, 0]),
        ({"from": "pills", "distinct": "time"}, "1 of its rows have no time", [1, 1, 1, 0]),
        ({"from": "pills", "count": "rows", "where": {"form": [1]}}, "can never match.*tablet", [0] * 4),
        ({"from": "pills", "count": "rows", "where": {"time": [5]}}, "no row of pills meets", [0] * 4),
        (
            {"cases": [{"when": {"y": {"from": 2}}, "then": 1}, {"when": {"y": {"from": 6}}, "then": 2}]},
            "case 2 holds",
            [np.nan, 1, 1, 1],
        ),
    ],
)
def test_doubts(variable, message, expected):
    with pytest.warns(InputWarning, match=message):
        found = values_of(PERSONS.assign(kg=[50, 60, 70, 9999]), variable, pills=PILLS)
    assert found == pytest.approx(expected, nan_ok=True)


def test_an_input_whose_name_misses_a_role():
    with pytest.warns(InputWarning, match="inputs.total: .*role of `totals`"):
        analyse(PERSONS, KEYS | {"inputs": INPUTS}, total=PERSONS[["id"]])
    with pytest.raises(InputError, match="body, rows 1, 2: id 1 is there more than once"):
        analyse(PERSONS, KEYS | {"inputs": INPUTS}, body=PILLS)
