"""On format-1/, a synthetic archive that every later version must open. Never regenerate it."""

import shutil
from pathlib import Path

import pytest
from studies import Study

from surveycells import InputError
from surveycells.audit.archive import archive

KEPT = Path(__file__).parent / "format-1"
R1 = "reports/archive/small/r1"


@pytest.fixture
def study(tmp_path):
    study = Study(tmp_path)
    shutil.copytree(KEPT, study / R1)
    return study


def test_it_verifies_and_its_numbers_reproduce_from_its_own_inputs(study):
    assert study.command("verify", R1)[0] == 0
    status, output = study.command("reproduce", R1)
    assert (status, "Numbers: all agree" in output) == (0, True), output
    assert "It has format 1" in output


def test_a_revision_can_supersede_it(study):
    for path in (KEPT / "data/inputs").glob("*/*"):
        shutil.copy(path, study / "data")
    text = (KEPT / "data/release.yaml").read_text("utf-8")
    study.write(study.release_file, text.replace("revision: 1", "revision: 2").replace("vif: 1.0", "vif: 9.0"))
    study.build("manifest")
    assert "reliability.vif" in (study.reports / "report.html").read_text("utf-8")
    output = study.command("diff", R1, "reports/small")[1]
    assert "reliability.vif: 1.0 -> 9.0" in output
    assert "flag '' -> '*'" in output


def test_verify_names_every_changed_missing_and_added_file(study):
    study.write(f"{R1}/data/report.html", "x")
    study.write(f"{R1}/bag-info.txt", "x")
    study.write(f"{R1}/data/data/more.csv", "x")
    (study / R1 / "data/report.pdf").unlink()
    status, output = study.command("verify", R1)
    assert status == 1
    assert output.splitlines()[:-1] == [
        "changed: bag-info.txt",
        "added: data/data/more.csv",
        "changed: data/report.html",
        "missing: data/report.pdf",
    ]
    assert "is damaged" in study.command("reproduce", R1)[1]


@pytest.mark.parametrize("command", [["verify", "data"], ["reproduce", "nowhere"], ["diff", "data", R1]])
def test_what_is_no_archive(study, command):
    status, output = study.command(*command)
    assert (status, "is not an archive" in output) == (1, True)


def test_reproduce_needs_the_recorded_inputs_and_ids_stay_out_of_an_archive(tmp_path):
    study = Study.small(tmp_path)
    study.build("manifest")
    archive(study.reports, study / "reports/archive/small", {})
    assert not list((study / R1).rglob("persons*"))
    study.write("data/persons.csv", (study / "data/persons.csv").read_text().replace("1,1,1,", "1,2,1,", 1))
    assert "persons.csv has changed" in study.command("reproduce", R1)[1]

    study.describe(population={"id": {"not": [7]}}, revision=2)
    study.build("manifest")
    with pytest.raises(InputError, match="population: its condition names persons"):
        archive(study.reports, study / "reports/archive/small", {})
