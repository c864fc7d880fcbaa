"""The JSON Schema for editors."""

import json
import re

import jsonschema
import pytest
import yaml
from needs import ROOT, blocks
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


def test_every_example_of_the_manual_is_valid(validator):
    pages = [page.name for page in ROOT.glob("docs/*.md")]
    examples = [(page, as_json(block)) for page in pages for block in blocks(page, "yaml")]
    of_releases = [(page, keys) for page, keys in examples if isinstance(keys, dict)]
    assert len(of_releases) > 40
    assert [(page, each.json_path) for page, keys in of_releases for each in validator.iter_errors(keys)] == []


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


def test_every_reference_leads_to_a_definition():
    """yaml-language-server follows them all at once, and gives no help at all if one leads nowhere."""
    references = set(re.findall(r'"\$ref": "(.*)"', schema_text()))
    assert references == {f"#/definitions/{name}" for name in json.loads(schema_text())["definitions"]}


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/releases/**/*.yaml")), ids=lambda path: path.stem)
def test_every_shipped_release_file_names_it(path):
    named = path.read_text("utf-8").splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    assert (path.parent / named).resolve() == ROOT / "config/release.schema.json"


def test_init_sets_it_up(tmp_path):
    assert Study(tmp_path).command("init", "new")[0] == 0
    release_file = tmp_path / "new/config/releases/my-survey.yaml"
    named = release_file.read_text().splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    assert not jsonschema.Draft7Validator(json.loads((release_file.parent / named).read_text())).is_valid({"titel": 1})
