"""The workflow beside a user's own rules, other runs, and Snakemake's own commands."""

import contextlib
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from dry_run import planned_jobs
from needs import ROOT, r_packages
from samples import uneven
from studies import Study, published_text, run

from surveycells import InputError
from surveycells.files import file_digest, files_under
from surveycells.pipeline import study as pipeline_study
from surveycells.pipeline.receipts import Receipt, read_receipts
from surveycells.pipeline.staleness import Staleness

# As the first release's `init` wrote it; such a study has no profile.
SNAKEFILE = (ROOT / "src/surveycells/commands/study_template/Snakefile").read_text()
OWN_RULE = """
rule plot:
    input: "results/small/persons.parquet"
    output: "results/figures/plot.txt"
    shell: "echo first {config[colour]} > {output}"
"""
# Every job starts with `env`. This one holds that of `finish`, beside which no other job runs, until it is told to go.
HOLDING_ENV = f"""\
#!/bin/sh
case "$*" in *pdf.finish*) touch waiting; while [ ! -e go ]; do sleep 0.1; done;; esac
exec {shutil.which("env")} "$@"
"""


def snakemake(study, *arguments, succeeds=True):
    return run([sys.executable, "-m", "snakemake", *arguments, "--cores", "4"], study.folder, succeeds)


@pytest.mark.slow
def test_a_users_rule_target_and_config_key(study):
    study.write("config/config.yaml", "releases: [small]\ncolour: red\n")
    for word in ("first", "second"):
        study.write("Snakefile", SNAKEFILE + OWN_RULE.replace("first", word))
        snakemake(study, "results/figures/plot.txt")
        assert (study / "results/figures/plot.txt").read_text() == f"{word} red\n"
    assert "Did you mean 'data_dir'?" in snakemake(study, "--dry-run", "--config", "datadir=x", succeeds=False)


@pytest.mark.slow
def test_a_dry_run_beside_a_live_run_changes_nothing(study):
    study.write("test/persons.csv", uneven(1).to_csv(index=False))
    study.write("bin/env", HOLDING_ENV)
    (study / "bin/env").chmod(0o755)
    command = ["env", f"PATH={study / 'bin'}:/usr/bin:/bin", *study.snakemake_command("archive")]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as live:
        try:
            while live.poll() is None and not (study / "waiting").exists():
                time.sleep(0.1)
            before = {path: file_digest(path) for path in files_under(study.folder) if ".snakemake" not in path.parts}
            assert "test/persons.csv" in study.snakemake("--dry-run", "--config", "data_dir=test")
            assert "Another run is working" in study.snakemake("--config", "data_dir=test", succeeds=False)
            assert before == {
                path: file_digest(path) for path in files_under(study.folder) if ".snakemake" not in path.parts
            }
        finally:
            (study / "go").touch()
        last_lines = live.communicate()[1].splitlines()[-2:]
    assert last_lines[0] == "Report: reports/small/report.html and reports/small/report.pdf"
    assert last_lines[1].startswith("Archived reports/archive/small/r1")
    assert (
        file_digest(study / "data/persons.csv") in (study / "reports/archive/small/r1/data/manifest.json").read_text()
    )


def test_a_dry_run_in_a_new_study_writes_nothing(study):
    before = files_under(study.folder)
    study.snakemake("--dry-run", "archive")
    assert [path for path in files_under(study.folder) if ".snakemake" not in path.parts] == before


@pytest.mark.parametrize("arguments", [["--forcerun", "r_check"], ["--until", "r_check"], ["mine"]])
def test_every_way_to_ask_for_the_check_runs_r(study, arguments):
    study.write("Snakefile", SNAKEFILE + 'rule mine:\n    input: rules.r_check.input\n    shell: "true"\n')
    planned = snakemake(study, "--dry-run", *arguments)
    assert "rule recompute_in_r:" in planned
    assert re.search(r"rule publish:\n +input: .*r_check.parquet", planned)


@pytest.mark.slow
def test_the_last_lines_and_evidence_that_stays_while_it_holds(study):
    r_packages("survey")
    study.describe(dimensions={"group": {"Adults": None}})
    *_, doubt, report = study.snakemake("r_check").splitlines()
    assert doubt.startswith("warning: dimensions.group.Adults: is blank")
    assert report.startswith("Report: reports/small/report.html")
    assert "Checked in R" in (study.reports / "report.html").read_text()
    assert "Nothing to be done" in study.snakemake()
    study.describe(dimensions={"group": {"Adults": None}}, title="New")
    assert re.search(r"rule publish:\n +input: .*r_check.parquet", study.snakemake("--dry-run"))
    study.describe()
    assert not re.search(r"input: .*r_check.parquet", study.snakemake("--dry-run"))


@pytest.mark.slow
def test_a_release_that_cannot_be_built_stops_no_other(study):
    Study(study.folder, "faulty").describe(inputs={"persons": {"path": "absent.*", "id": "id"}})
    Study(study.folder, "misspelt").describe(titel="x")
    study.write("config/config.yaml", "releases: [faulty, misspelt, small]")
    last_lines = "\n".join(study.snakemake("--keep-going", succeeds=False).splitlines()[-2:])
    assert re.fullmatch("error: .*no file matches.*\nerror: .*unknown key.*", last_lines)
    assert (study.reports / "report.pdf").exists()
    assert not (study / "results/faulty").exists()
    for option in ("--unlock", "--list-rules", "--delete-all-output"):
        study.snakemake(option)
    assert not (study.reports / "report.pdf").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "setting",
    [
        'shell.prefix("export LANG=C; ")',
        'shell.prefix("export LANG=C; ")\nshell.suffix("; echo done")',
        'shell.prefix("export LANG=C; ")\nshell.suffix("| cat")',
        'shell.executable("/bin/sh")',
    ],
)
def test_a_job_that_fails_is_seen_however_the_shell_is_set(study, setting):
    """`confirm` shows it, as Snakemake writes that rule's output itself, and so would miss none."""
    study.write("Snakefile", f"{SNAKEFILE}\n{setting}\n")
    products = ["persons.parquet", "cells.parquet", "psu_totals.parquet", "estimates.parquet"]
    for name in [*products, "persons.rds", "survey.R"]:
        study.write(f"results/small/{name}", "")
    for name in ("release.yaml", "report.html", "report.pdf", "data/tables.xlsx", "manifest.json"):
        study.write(f"reports/small/{name}", "")
    output = snakemake(study, ".surveycells/small/confirmed.0", "--allowed-rules", "confirm", succeeds=False)
    assert output.splitlines()[-1].startswith("error: nothing records how results/small/persons.parquet was made")


@pytest.mark.slow
def test_a_data_dir_with_braces_in_its_name(study):
    folder = "raw {release} {2026}"
    (study / "data").rename(study / folder)
    study.write("config/config.yaml", f"releases: [small]\ndata_dir: '{folder}'\n")
    target = "results/small/extracts/persons.parquet"
    for count in (240, 200):
        study.write(f"{folder}/persons.csv", uneven(count=count).to_csv(index=False))
        study.snakemake(target)
        assert len(study.table("extracts/persons")) == count
    assert "Nothing to be done" in study.snakemake(target)


def test_a_download_to_a_folder_with_braces_is_refused_plainly(study, monkeypatch):
    persons = {"path": "persons.csv", "id": ["id"], "url": "https://127.0.0.1/persons.csv", "sha256": "a" * 64}
    study.describe(inputs={"persons": persons})
    monkeypatch.chdir(study.folder)
    with pytest.raises(InputError, match="cannot download to a path with braces"):
        planned_jobs({"releases": ["small"], "data_dir": "{raw}", "download": True}, {"reports"})


def test_no_job_runs_at_a_lower_priority(study):
    commands = re.findall(r".*surveycells\.pipeline\.job .*", study.snakemake("--dry-run", "--printshellcmds"))
    assert len(commands) > 10
    for command in commands:
        assert re.match(r"(Shell command: )?env (PYTHONPATH=\S+ )?\S+ -P -m surveycells", command)


def test_the_linter_asks_only_for_conda_or_a_container(study):
    titles = set(re.findall(r"^ +\* (.*):$", study.snakemake("--lint", succeeds=False), re.MULTILINE))
    assert titles == {"Specify a conda environment or container for each rule."}


@pytest.mark.slow
def test_a_doubts_private_values_reach_the_last_lines_once_and_no_report(tmp_path):
    persons = uneven()
    persons["town"] = persons.group.map({1: "North", 2: "South", 3: "Zyxwich"})
    levels = {"North": {"town": ["North"]}, "East": {"town": ["East"]}}
    study = Study.small(tmp_path, persons, dimensions={"group": levels})
    last_lines = study.snakemake("archive", "word").partition("Complete log")[2].splitlines()
    warnings = [line for line in last_lines if line.startswith("warning:")]
    [warning] = [line for line in warnings if "'East' can never match" in line]
    assert "zyxwich" in warning.lower()
    assert len({line.partition(". ")[0] for line in warnings}) == len(warnings)

    published = published_text(study) + (study / "reports/index.html").read_text("utf-8")
    assert "can never match" in published
    assert "zyxwich" not in published.lower()
    study.snakemake("--report", "reports/run.html")
    for path in files_under(study / "reports"):
        assert b"zyxwich" not in path.read_bytes().lower(), path


def test_the_workflow_uses_nothing_private():
    for path in [
        *(ROOT / "src/surveycells/pipeline").rglob("*.py"),
        *(ROOT / "workflow").rglob("*.smk"),
        ROOT / "workflow/Snakefile",
    ]:
        assert not re.search(r"\bworkflow\.[a-z_]|dag_settings|\.snakemake", path.read_text()), path


def test_jobs_may_leave_their_receipts_at_the_same_time(tmp_path):
    receipts = [Receipt("small", f"step{k}", {}, {}, {}, 0) for k in range(300)]
    with ThreadPoolExecutor(8) as jobs:
        list(jobs.map(lambda each: each.write(tmp_path), receipts))
    assert len(read_receipts(tmp_path)) == len(receipts)


def test_the_receipt_of_a_rule_that_an_earlier_version_had_gives_way(study):
    study.build("estimates")
    totals = "results/small/psu_totals.parquet"
    depends = {"a_setting_that_is_gone": "1", "code:statistics": "2"}
    Receipt("small", "psu_totals", depends, {}, {totals: file_digest(study / totals)}, 0).write(study.folder)
    with contextlib.chdir(study.folder):
        assert "was made before `code:statistics` changed" in staleness_of(study).why_unfit([totals])
    study.build("estimates")
    with contextlib.chdir(study.folder):
        assert staleness_of(study).why_unfit([totals]) is None


def staleness_of(study):
    releases = pipeline_study.Study(pipeline_study.Config(releases=[study.id]), Path())
    return Staleness(study.folder, releases.files, releases.dependency_digest)
