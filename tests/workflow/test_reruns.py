"""What runs again is decided by content, and the same inputs give the same bytes."""

import contextlib
import os
import random
import re
import shutil
import signal
import subprocess
import time

import pytest
from needs import ROOT
from samples import uneven
from studies import SMALL, Study, run

from surveycells import analyse
from surveycells.extracts.synthetic import synthetic_extracts

PRESENTING = {"publish", "page_and_workbook", "text_pdf", "table_pdf", "finish", "index"}
KEYS = {"icc": {"y": {"of": "y", "cluster": "psu"}}}

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("reruns")]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    study = Study.small(tmp_path_factory.mktemp("original"), **KEYS)
    study.snakemake()
    return study


@pytest.fixture
def built(original, tmp_path):
    return original.copy(tmp_path / "copy")


def pending(study, *arguments, **settings):
    """The rules that would run, and their releases."""
    output = study.snakemake("--dry-run", *arguments, **settings)
    return set(re.findall(r"rule (\w+):", output)) - {"all", "confirm"}, set(re.findall(r"release=([\w-]+)", output))


def test_a_new_date_on_an_input_changes_nothing(built):
    os.utime(built / "data/persons.csv", (2e9, 2e9))
    assert pending(built)[0] == set()


def test_an_edit_of_the_same_size_and_date_is_seen(built):
    path = built / "data/persons.csv"
    before, stamp = path.read_text(), path.stat()
    path.write_text(before[:-2] + "12"[before[-2] == "1"] + "\n")
    os.utime(path, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert pending(built)[0] > {"ingest", "estimates", "finish"}


def test_a_new_title_or_label_recomputes_no_statistic(built):
    built.describe(title="New", items={"y": {"label": "New"}}, **KEYS)
    assert pending(built)[0] == PRESENTING


def test_a_new_level_of_confidence_reads_no_raw_file_and_joins_nothing_again(built):
    built.describe(**KEYS, intervals={"level": 0.9, "method": "skew"})
    assert pending(built)[0] == {"estimates", "icc", "comparisons", *PRESENTING}


def test_a_new_difference_recomputes_no_estimate(built):
    built.describe(**KEYS, differences={"d": {"cells": ["One", "Two"], "items": ["y"]}})
    assert pending(built)[0] - {"table_pdf"} == {"comparisons", *PRESENTING} - {"table_pdf"}


def test_a_new_year_recomputes_no_other(built):
    Study(built.folder, "next").describe(title="Next year")
    built.write("config/config.yaml", "releases: [small, next]")
    assert pending(built)[1] == {"next"}


def test_a_damaged_result_is_rebuilt_once(original, built):
    path = built / "results/small/estimates.parquet"
    stamp = path.stat()
    path.write_bytes(path.read_bytes()[:-20] + bytes(20))
    os.utime(path, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert pending(built)[0] == {"estimates", *PRESENTING}
    built.snakemake("results/small/estimates.parquet")
    assert path.read_bytes() == (original / "results/small/estimates.parquet").read_bytes()
    assert pending(built)[0] <= PRESENTING


def test_a_change_in_our_code_is_seen(built, tmp_path):
    root = tmp_path / "checkout"
    for name in ("src", "workflow", "profiles"):
        shutil.copytree(ROOT / name, root / name)
    shutil.copy(ROOT / "Snakefile", root)
    for name, reruns in [("report/templates/base.css", PRESENTING.__eq__), ("formulas/kott.py", {"estimates"}.__lt__)]:
        with (root / "src/surveycells" / name).open("a") as file:
            file.write("\n")
        assert reruns(pending(built, root=root)[0])


def test_the_same_bytes_elsewhere_with_one_core_in_another_locale(original, tmp_path):
    study = Study.small(tmp_path / "a földer with spaces", **KEYS)
    study.snakemake(
        cores=1, LC_ALL="C", LANG="tr_TR.UTF-8", TZ="Pacific/Kiritimati", SOURCE_DATE_EPOCH="5", PYTHONHASHSEED="7"
    )
    assert study.digests() == original.digests()


def test_killed_runs_leave_nothing_that_passes_for_finished(original, tmp_path):
    study, chance = Study.small(tmp_path, **KEYS), random.Random(5)
    for jobs in (1, 2, 2, 2, 2, 1):
        with subprocess.Popen(
            study.snakemake_command("archive"), stderr=subprocess.PIPE, text=True, start_new_session=True
        ) as process:
            starts = (line for line in process.stderr if line.startswith("Execute"))
            for _ in zip(range(jobs), starts, strict=False):
                pass
            time.sleep(chance.uniform(0.2, 0.9))
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert (
        not (study / "reports/archive/small/r1").exists() or study.command("verify", "reports/archive/small/r1")[0] == 0
    )
    study.snakemake()
    ours = {name: digest for name, digest in study.digests().items() if name.split("/")[1] == "small"}
    assert ours == {name: digest for name, digest in original.digests().items() if name.split("/")[1] == "small"}


def test_a_write_that_finds_no_room_is_a_plain_error_and_is_redone(original, built):
    """A limit on the size of files fails a write part-way, as a full disk does."""
    (built / "results/small/psu_totals.parquet").unlink()
    job = re.search(r"env .* estimation.estimates '.*", built.snakemake("--dry-run", "--printshellcmds"))[0]
    limited = f"ulimit -f 1; PYTHONDONTWRITEBYTECODE=1 {job}"
    assert "Check free space" in run(["bash", "-c", limited], built.folder, succeeds=False)
    assert not list((built / "results/small").glob("*psu_totals*"))
    built.snakemake("results/small/psu_totals.parquet")
    assert built.digests() == original.digests()


def test_a_cut_input_leaves_no_result_that_passes_for_new(built):
    built.write("data/persons.csv", (built / "data/persons.csv").read_text()[:-30])
    before = built.table("estimates")
    assert "persons.csv, row 241" in built.snakemake(succeeds=False)
    assert built.table("estimates").equals(before)
    assert "persons.csv, row 241" in built.snakemake("archive", succeeds=False)
    assert not (built / "reports/archive").exists()


def test_snakemake_never_harms_an_archive(built):
    assert "Archived reports/archive/small/r1" in built.snakemake("archive")
    frozen = {name: digest for name, digest in built.digests().items() if name.startswith("reports/archive")}
    assert "already holds this build" in built.snakemake("archive", "--forcerun", "finish")
    built.describe(**KEYS, title=SMALL["title"] + "!")
    assert "raise `revision`" in built.snakemake("archive", succeeds=False)
    built.snakemake("archive", "--delete-all-output")
    assert not (built.reports / "report.pdf").exists()
    assert {name: digest for name, digest in built.digests().items() if name.startswith("reports/archive")} == frozen


def edit(study, keeping_the_date=False):
    """Doubles every weight of the first stratum. Returns the right estimates."""
    path = study / "data/persons.csv"
    stamp, persons = path.stat(), uneven()
    persons.loc[persons.stratum == 1, "w"] *= 2
    persons.to_csv(path, index=False)
    if keeping_the_date:
        os.utime(path, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    return analyse(persons, SMALL).estimates.estimate.tolist()


def test_an_edit_has_a_reason_that_a_snakemake_user_understands(built):
    edit(built)
    assert "Updated input files: data/persons.csv" in built.snakemake("--dry-run")
    assert re.search(r"extracts/persons.parquet\t.*\tupdated input files\tupdate pending", built.snakemake("--summary"))
    edit(built, keeping_the_date=True)
    os.utime(built / "data/persons.csv", (1e9, 1e9))
    assert re.search(r"Params have changed.*raw:persons", built.snakemake("--dry-run"))


def test_without_snakemakes_records_an_edit_is_still_seen(built):
    shutil.rmtree(built / ".snakemake")
    assert pending(built)[0] == set()
    built.describe(**KEYS, intervals={"level": 0.9})
    assert pending(built, "results/small/estimates.parquet")[0] == {"estimates"}
    edit(built)
    assert "ingest" in pending(built, "results/small/estimates.parquet", "--rerun-triggers", "mtime")[0]


def test_where_snakemake_cannot_see_an_edit_the_run_stops(built):
    shutil.rmtree(built / ".snakemake")
    edit(built, keeping_the_date=True)
    for arguments in (["archive"], ["reports/small/report.html", "--forcerun", "page_and_workbook"]):
        last_line = built.snakemake(*arguments, succeeds=False).splitlines()[-1]
        assert re.match("error: .* was made before `raw:persons` changed.*--forceall", last_line)
    assert not (built / "reports/archive").exists()


def test_touch_publishes_nothing_stale(built):
    expected = edit(built)
    assert "Report:" not in built.snakemake("--touch")
    assert "--forceall" in built.snakemake("archive", succeeds=False).splitlines()[-1]
    assert not (built / "reports/archive").exists()
    built.snakemake("results/small/estimates.parquet", "--forceall")
    assert built.table("estimates").estimate.tolist() == expected


@pytest.mark.parametrize("overruling", [["--touch"], ["--rerun-triggers", "mtime"]])
def test_a_refused_archive_confirms_no_later_run(built, overruling):
    built.snakemake("archive")
    built.describe(**KEYS, title="New")
    assert "raise `revision`" in built.snakemake("archive", succeeds=False)
    edit(built, keeping_the_date=True)
    os.utime(built.release_file, (1e9, 1e9))  # or its new date would have everything rebuilt
    if overruling == ["--touch"]:
        built.snakemake("--touch", "--forceall")
        overruling = []
    last_line = built.snakemake(*overruling, succeeds=False).splitlines()[-1]
    assert re.match("error: .* was made before `raw:persons` changed.*--forceall", last_line)


def test_touch_does_not_pass_off_an_edited_export(built):
    built.write("reports/small/data/estimates.csv", "edited by hand\n")
    built.snakemake("--touch")
    last_line = built.snakemake(succeeds=False).splitlines()[-1]
    assert re.match("error: reports/small/data/estimates.csv has changed since it was made.*--forceall", last_line)


def test_the_graph_has_the_raw_files_and_the_release_file(built):
    untracked = built.snakemake("--list-untracked")
    assert not re.search("data/persons.csv|small.yaml|results/|reports/", untracked), untracked
    assert "ingest" in built.snakemake("--dag")
    (built / "reports/run").mkdir()
    built.snakemake("--report", "reports/run/log.html")
    assert (built / "reports/run/log.html").stat().st_size > 10**5


def test_a_release_that_stops_being_synthetic_reads_its_own_file(tmp_path):
    design = {"stratum": "VARSTRAT", "psu": "VARUNIT", "weight": "WEIGHT"}
    keys = {"inputs": {"persons": {"path": "persons.csv"}}, "design": design, "items": {"AGE": {}}}
    keys["dimensions"] = {"group": {"All": {}}}
    study = Study.small(tmp_path, synthetic_extracts(4)["persons"].assign(AGE=33), **keys)
    means = []
    for synthetic in ({"synthetic": {"seed": 3}}, {}):
        study.describe(**keys, **synthetic)
        study.snakemake("results/small/estimates.parquet")
        means.append(study.table("estimates").estimate[0])
    assert means[0] != pytest.approx(33) == means[1]
