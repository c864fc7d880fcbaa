"""Jobs that have little to do load little."""

import subprocess
import sys
import threading

import pytest
from dry_run import planned_jobs
from snakemake.scheduling.job_scheduler import JobScheduler
from studies import Study

from surveycells.analyses import ANALYSES
from surveycells.columnar import write_table
from surveycells.errors import InputError
from surveycells.pipeline.handlers import Run
from surveycells.pipeline.job import run
from surveycells.results.empty import write_empty
from surveycells.results.frames import result_frame

_JOB = "import sys; from surveycells.pipeline import job; job.run(*sys.argv[1:], say=repr); print(*sys.modules)"


def loaded_by(*job):
    modules = subprocess.check_output([sys.executable, "-c", _JOB, *job], text=True).split()
    return [name for name in ("pandas", "pydantic") if name in modules]


@pytest.mark.parametrize("table", [table for each in ANALYSES for table in each.tables], ids=lambda table: table.name)
def test_an_empty_table_has_the_same_bytes_with_and_without_pandas(tmp_path, table):
    write_empty(tmp_path / "without.parquet", table)
    write_table(tmp_path / "with.parquet", result_frame(table))
    assert (tmp_path / "without.parquet").read_bytes() == (tmp_path / "with.parquet").read_bytes()


def test_an_unused_analysis_imports_no_pandas(tmp_path, monkeypatch):
    study = Study.small(tmp_path)
    monkeypatch.chdir(tmp_path)
    [job] = planned_jobs({"releases": ["small"]}, {"results/small/differences.parquet"})
    assert loaded_by(*job) == ["pydantic"]
    assert study.table("differences").empty


def test_the_last_jobs_load_neither_pandas_nor_the_release_files_model(tmp_path, monkeypatch):
    Study.small(tmp_path, icc={"y": {"of": "y", "cluster": "psu"}}).build("table_pdf")
    monkeypatch.chdir(tmp_path)
    jobs = dict(planned_jobs({"releases": ["small"]}, {"reports"}))
    for function in ("pdf.text_pdf", "pdf.finish", "housekeeping.index"):
        assert loaded_by(function, jobs[function]) == []


def test_a_job_that_does_not_read_the_release_file_still_refuses_a_stale_input(tmp_path, monkeypatch):
    study = Study.small(tmp_path)
    study.build("publish")
    study.describe(intervals={"level": 0.9})
    monkeypatch.chdir(tmp_path)
    jobs = dict(planned_jobs({"releases": ["small"]}, {"reports"}))
    with pytest.raises(InputError, match="was made before `release` changed"):
        run("pdf.text_pdf", jobs["pdf.text_pdf"])


def test_no_timer_of_snakemakes_outlives_the_run_and_a_users_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    own = threading.Timer(600, lambda: None)
    own.start()
    JobScheduler._schedule_reevalutation(None, 600)
    [theirs] = [each for each in threading.enumerate() if isinstance(each, threading.Timer) and each is not own]
    try:
        Run().end()
        assert (theirs.finished.is_set(), own.finished.is_set()) == (True, False)
    finally:
        own.cancel()
        theirs.cancel()
