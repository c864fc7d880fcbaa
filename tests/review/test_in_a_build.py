"""Where doubts are shown, and what `check --explain` tabulates."""

import re

import pytest
from needs import ROOT, nhanes_folder
from samples import B, uneven
from studies import Study, pdf_text

from surveycells import InputError, InputWarning
from surveycells.audit.archive import archive
from surveycells.release.load import load_release
from surveycells.release.surveys import inputs_of, surveys_of

DOUBTFUL = {
    "dimensions": {"group": {"One": {"group": [1]}, "Adults": None}},
    "items": {"y": {}, "s": {"share": {"name": [1]}}},
    "inputs": {"persons": {"path": "persons.csv", "id": "id", "missing_codes": {"y": ["7-9"]}}},
}
NAMED = uneven().assign(name=lambda frame: "Secret" + frame.id.astype(str))


@pytest.mark.slow
def test_open_doubts_are_on_the_first_page_without_values_and_reproduce(tmp_path):
    study = Study.small(tmp_path, NAMED, **DOUBTFUL)
    with pytest.warns(InputWarning) as caught:
        study.build("finish")
    assert sum("Secret" in str(each.message) for each in caught) == 1
    first_page = pdf_text(study.reports / "report.pdf", "-l", "1")
    for words in ("3 open doubts", "everybody is in this level", "'7-9' can never match", "'1' can never match"):
        assert words in first_page
    assert not [path for path in study.reports.rglob("*.*") if b"Secret" in path.read_bytes()]
    archive(study.reports, study / "reports/archive/small", {})
    assert "files are identical" in study.command("reproduce", "reports/archive/small/r1")[1]


def test_strict_stops_a_build_before_any_estimate(tmp_path):
    study = Study.small(tmp_path, NAMED, items=DOUBTFUL["items"], strict=True)
    with pytest.raises(InputError, match=r"can never match.*strict"):
        study.build()
    assert not (study / "results/small/estimates.parquet").exists()
    status, output = study.command("check", study.release_file)
    assert (status, output.startswith("error: items.s")) == (1, True)


def shipped_releases():
    for path in sorted((ROOT / "config/releases").glob("*.yaml")):
        yield pytest.param(path.stem, marks=[pytest.mark.slow] if path.stem.startswith("nhanes") else [])


@pytest.mark.parametrize("release_id", list(shipped_releases()))
def test_a_shipped_release_is_strict_and_raises_no_doubt(tmp_path, release_id):
    study = Study.shipped(tmp_path, release_id)
    release, data = load_release(study.release_file), "data"
    assert release.strict
    if release_id.startswith("nhanes"):
        patterns = [each.path for each in inputs_of(surveys_of(release)).values()]
        data = nhanes_folder(*(pattern.removesuffix(".*") for pattern in patterns))
    status, output = study.command("check", study.release_file, "--data-dir", data)
    assert (status, output.endswith(": no problems found.\n")) == (0, True), output


def test_explain(tmp_path):
    study = Study(tmp_path)
    persons = B.assign(id=[1, 2, 3, 4], sex=[1, 2, 2, 2], now=[1, 2, None, 2], y=[1, 3, None, 9999], w=[1, 2, 3, 4])
    persons.to_stata(study / "data/persons.dta", write_index=False, value_labels={"sex": {1: "Male", 2: "Female"}})
    levels = {"Women": {"sex": ["Female"]}}
    study.describe(dimensions={"group": levels}, items={"y": {}, "s": {"share": {"now": [1]}}})
    status, output = study.command("check", "--explain", study.release_file)
    assert status == 0
    for expected in (
        "2 strata, by stratum",
        "4 PSUs, by psu; 2 to 2 in a stratum, which gives 2 degrees of freedom",
        "weight w: 1 to 4, median 2.5, sum 10",
        "Dimension group: 1 person in no level Women: 3 persons sex = 2 (Female): 3",
        "Share s yes: 1 person now = 1: 1 no: 2 persons now = 2: 2 left out: 1 person now = missing: 1",
        "y 3 1 1 3 9999 9999: 1",
    ):
        assert expected in re.sub(r"\s+", " ", output)
    assert not (study / "reports").exists()


def test_check_finds_reference_rows_that_match_nothing(study):
    study.write("config/reference/r.csv", "table,cell,item,n\nGroup,One,y,1\nGroup,Tow,y,1\n")
    study.describe(reference="r.csv")
    assert "warning: reference: 1 rows match nothing" in study.command("check", study.release_file)[1]


def test_strict_refuses_a_pdf_with_missing_characters(tmp_path):
    study = Study.small(tmp_path, title="摂取量", strict=True)
    with pytest.raises(InputError, match="no font has"):
        study.build("finish")
    assert not (study.reports / "report.pdf").exists()
