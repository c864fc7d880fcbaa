"""The workflow beside a user's own rules, other runs, and Snakemake's own commands."""

import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from needs import ROOT, r_packages
from samples import uneven
from studies import Study, run

from surveycells.files import file_digest, files_under
from surveycells.pipeline.receipts import Receipt, read_receipts

# As the first release's `init` wrote it; such a study has no profile.
SNAKEFILE = (ROOT / "src/surveycells/commands/study_template/Snakefile").read_text()
OWN_RULE = """
rule plot:
    input: "results/small/persons.parquet"
    output: "results/figures/plot.txt"
    shell: "echo first {config[colour]} > {output}"
"""


def snakemake(study, *arguments, succeeds=True):
    return run([sys.executable, "-m", "snakemake", *arguments, "--cores", "4"], study.folder, succeeds)


def test_a_users_rule_target_and_config_key(study):
    study.write("config/config.yaml", "releases: [small]\ncolour: red\n")
    for word in ("first", "second"):
        study.write("Snakefile", SNAKEFILE + OWN_RULE.replace("first", word))
        snakemake(study, "results/figures/plot.txt")
        assert (study / "results/figures/plot.txt").read_text() == f"{word} red\n"
    assert "Did you mean 'data_dir'?" in snakemake(study, "--dry-run", "--config", "datadir=x", succeeds=False)


def test_a_dry_run_beside_a_live_run_changes_nothing(study):
    study.write("test/persons.csv", uneven(1).to_csv(index=False))
    study.write("bin/nice", '#!/bin/sh\ntouch waiting; while [ ! -e go ]; do sleep 0.1; done; exec "$@"\n')
    (study / "bin/nice").chmod(0o755)
    command = ["env", f"PATH={study / 'bin'}:/usr/bin:/bin", *study.snakemake_command("archive")]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as live:
        try:
            held = ("waiting", ".surveycells/small/estimates.json", "logs/small/table_pdf.table-a.log")
            while live.poll() is None and not all((study / name).exists() for name in held):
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
