"""The JSON Schema for editors."""

import json

import jsonschema
import pytest
import yaml
from needs import ROOT
from studies import Study

from surveycells.release.schema import schema_text

FILES = sorted([*ROOT.glob("config/releases/**/*.yaml"), *ROOT.glob("src/**/releases/my-survey.yaml")])


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(schema_text())
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


def as_json(text):
    return json.loads(json.dumps(yaml.safe_load(text), default=str))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_shipped_release_file_is_valid(validator, path):
    assert [
        f"{each.json_path}: {each.message[:200]}" for each in validator.iter_errors(as_json(path.read_text("utf-8")))
    ] == []


@pytest.mark.parametrize(
    "slip",
    [
        "titel: A",
        "design: {wieght: W}",
        "items: {a: {digits: two}}",
        "items: {a: {share: {AGE: {form: 2}}}}",
        "intervals: {method: skewed}",
        "inputs: {foods: {pth: a.csv}}",
        "inputs: {homes: {path: a.csv, join: persons}}",
        "printed: {t: {columns: [{haed: A}]}}",
    ],
)
def test_a_slip_is_not_valid(validator, slip):
    assert not validator.is_valid(as_json(slip))


def test_init_sets_it_up(tmp_path):
    assert Study(tmp_path).command("init", "new")[0] == 0
    release_file = tmp_path / "new/config/releases/my-survey.yaml"
    named = release_file.read_text().splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    assert not jsonschema.Draft7Validator(json.loads((release_file.parent / named).read_text())).is_valid({"titel": 1})
