"""On format-1/ and format-2/, synthetic archives that every later version must open. Never regenerate them."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
from studies import Study

from surveycells import InputError
from surveycells.audit.archive import archive
from surveycells.audit.bundle import Bundle
from surveycells.audit.diff import diff
from surveycells.commands.diff import figure_lines
from surveycells.release.result_tables import TABLES
from surveycells.results.frames import result_frame

KEPT = {number: Path(__file__).parent / f"format-{number}" for number in (1, 2)}
# Named here, so that a table that is wrongly declared to have no figures is noticed.
WITHOUT_FIGURES = {"items", "corrections", "doubts", "reference", "levels", "r_check", "usual_replicates"}
R1 = "reports/archive/small/r1"


@pytest.fixture(params=KEPT, ids="format {}".format)
def archive_format(request):
    return request.param


@pytest.fixture
def study(tmp_path, archive_format):
    study = Study(tmp_path / "a {study}")
    shutil.copytree(KEPT[archive_format], study / R1)
    return study


@pytest.mark.slow
def test_it_verifies_and_its_numbers_reproduce_from_its_own_inputs(study, archive_format):
    assert study.command("verify", R1)[0] == 0
    status, output = study.command("reproduce", R1)
    assert (status, "Numbers: all agree" in output) == (0, True), output
    assert {1: "It has format 1", 2: "made with other code, and holds a copy"}[archive_format] in output
    differing, of_all = map(int, re.search(r"Bytes: (\d+) of (\d+) files differ", output).groups())
    assert differing <= of_all


@pytest.mark.slow
def test_a_revision_can_supersede_it(study):
    for path in (study / R1 / "data/inputs").glob("*/*"):
        shutil.copy(path, study / "data")
    text = (study / R1 / "data/release.yaml").read_text("utf-8")
    study.write(study.release_file, text.replace("revision: 1", "revision: 2").replace("vif: 1.0", "vif: 9.0"))
    study.build("finish")
    assert "reliability.vif" in (study.reports / "report.html").read_text("utf-8")
    output = study.command("diff", R1, "reports/small")[1]
    assert "reliability.vif: 1.0 -> 9.0" in output
    assert "flag '' -> '*'" in output


def with_a_later_table(kept, table, folder):
    """A copy of an archive that is older than the table, with a synthetic row for each of its columns."""
    shutil.copytree(kept.folder, folder)
    numbers = range(1, len(table.columns) + 1)
    columns = {
        name: [f"row {at}" if each.kind == "str" else at for at in numbers] for name, each in table.columns.items()
    }
    result_frame(table, columns).to_parquet(folder / f"data/{table.name}.parquet")
    return Bundle(folder)


def test_a_table_that_an_archive_lacks_is_no_change_unless_it_has_rows(tmp_path, archive_format):
    kept = Bundle(KEPT[archive_format] / "data")
    later = [table for table in TABLES.values() if table.sheet and not kept.has(table.name)]
    assert later
    shutil.copytree(kept.folder, tmp_path / "empty")
    for table in later:
        result_frame(table).to_parquet(tmp_path / f"empty/data/{table.name}.parquet")
    assert diff(kept, Bundle(tmp_path / "empty")).numbers_agree
    assert not diff(kept, with_a_later_table(kept, TABLES["tests"], tmp_path / "filled")).numbers_agree


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(TABLES.keys() - WITHOUT_FIGURES))
def test_a_change_in_any_number_of_any_table_is_noticed(tmp_path, name):
    """`reproduce` and `diff` both judge by `diff`, and print by `figure_lines`."""
    table, kept = TABLES[name], Bundle(KEPT[2] / "data")
    if not kept.has(name):
        kept = with_a_later_table(kept, table, tmp_path / "kept")
    shutil.copytree(kept.folder, tmp_path / "copy")
    path = tmp_path / f"copy/data/{name}.parquet"
    original = pd.read_parquet(path)
    numbers = original.select_dtypes("number").drop(columns=list(table.key), errors="ignore").dropna(axis=1, how="all")
    assert len(numbers.columns) > 0

    # The columns change in different rows as far as the rows go round, so that one comparison shows many.
    waiting = list(numbers.columns)
    while waiting:
        edited, rows = original.copy(), []
        for column in list(waiting):
            free = numbers[column].dropna().index.difference(rows)
            if len(free):
                value = edited.loc[free[0], column]
                is_count = pd.api.types.is_integer_dtype(edited[column])
                edited.loc[free[0], column] = value + (1 if is_count else 1e-7 * (1 + abs(value)))
                rows.append(free[0])
                waiting.remove(column)
        edited.to_parquet(path)
        copy = Bundle(tmp_path / "copy")
        found = diff(kept, copy)
        assert not found.numbers_agree
        assert {each.name: len(changed) for each, changed in found.rows.items() if len(changed)} == {name: len(rows)}
        assert f"{table.title}: {len(rows)} changed" in figure_lines(found, kept, copy)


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


@pytest.mark.slow
def test_reproduce_needs_the_recorded_inputs_and_ids_stay_out_of_an_archive(tmp_path):
    study = Study.small(tmp_path)
    study.build("finish")
    archive(study.reports, study / "reports/archive/small", {})
    assert not list((study / R1).rglob("persons*"))
    study.write("data/persons.csv", (study / "data/persons.csv").read_text().replace("1,1,1,", "1,2,1,", 1))
    assert "persons.csv has changed" in study.command("reproduce", R1)[1]

    study.describe(population={"id": {"not": [7]}}, revision=2)
    study.build("finish")
    with pytest.raises(InputError, match="population: its condition names persons"):
        archive(study.reports, study / "reports/archive/small", {})
