"""Jobs that have little to do load little."""

import json
import subprocess
import sys
import threading
import warnings

import numpy as np
import pandas as pd
import pytest
import yaml
from dry_run import planned_jobs
from snakemake.scheduling.job_scheduler import JobScheduler
from studies import Study

from surveycells.analyses import ANALYSES
from surveycells.columnar import write_table
from surveycells.errors import InputError
from surveycells.extracts.synthetic import synthetic_extracts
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


SYNTHETIC = {
    "synthetic": {"seed": 3},
    "inputs": {"persons": {"path": "persons.csv", "id": ["HHID", "SPNUM"]}},
    "design": {"stratum": "VARSTRAT", "psu": "VARUNIT", "weight": "WEIGHT"},
    "dimensions": {"all": {"All": {}}},
    "tables": {"All": ["all"]},
    "items": {"AGE": {}},
}


def test_one_job_makes_and_ingests_synthetic_files_and_sees_their_corrections(tmp_path, monkeypatch):
    study = Study.small(tmp_path, **SYNTHETIC, corrections="corrections.yaml")
    monkeypatch.chdir(tmp_path)
    digests = []
    for number in (2, 3):
        entry = {"input": "persons", "where": {"SPNUM": [number]}, "drop": True, "date": "2026-01-10", "reason": "R"}
        study.write("data/corrections.yaml", yaml.safe_dump([entry]))
        jobs = dict(planned_jobs({"releases": ["small"]}, {"results/small/persons.parquet"}))
        assert list(jobs) == ["extracts.synthesize", "extracts.persons"]
        digests.append(json.loads(jobs["extracts.synthesize"])["depends"])
        study.build()
        kept = pd.read_csv(study / "results/small/raw/persons.csv").query(f"SPNUM != {number}")
        expected = np.average(kept.AGE, weights=kept.WEIGHT)
        assert study.table("estimates").estimate[0] == pytest.approx(expected)
    assert digests[0] != digests[1]


def test_a_pool_synthesizes_one_release_and_ingests_the_other(tmp_path):
    real = synthetic_extracts(4)["persons"]
    common = {key: SYNTHETIC[key] for key in ("inputs", "design")} | {"title": "T", "date": "2026-01-15"}
    cells = {key: SYNTHETIC[key] for key in ("dimensions", "tables", "items")} | {"title": "T", "date": "2026-01-15"}
    study = Study(tmp_path, "pool")
    study.write("data/persons.csv", real.to_csv(index=False))
    study.write("config/releases/a.yaml", yaml.safe_dump(common | {"synthetic": {"seed": 3}}))
    study.write("config/releases/b.yaml", yaml.safe_dump(common))
    study.write(study.release_file, yaml.safe_dump(cells | {"pool": {"releases": ["a", "b"]}}))
    with warnings.catch_warnings(action="ignore"):
        study.build()
    both = pd.concat([synthetic_extracts(3)["persons"], real])
    assert study.table("estimates").estimate[0] == pytest.approx(np.average(both.AGE, weights=both.WEIGHT))
