"""The wheel, away from the checkout. Its environment borrows only the dependencies from ours."""

import sys
import sysconfig
import venv

import pytest
from needs import ROOT
from studies import Study, run

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("installed")]

HOST = """\
import surveycells

module survey:
    snakefile: surveycells.SNAKEFILE
    config: {"releases": ["small"]}
    prefix: "survey"

use rule * from survey as survey_*

rule mine:
    default_target: True
    input: "survey/results/small/estimates.parquet", rules.survey_reports.input
    output: "copy.parquet"
    shell: "cp {input[0]} {output}"
"""


@pytest.fixture(scope="module", autouse=True)
def no_checkout_on_the_path():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        yield


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], ROOT)
    venv.create(folder / "env", symlinks=True)
    python = folder / "env/bin/python"
    run(
        [sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", *folder.glob("*.whl")],
        folder,
    )
    (next(folder.glob("env/lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert run([python, "-c", "import surveycells; print(surveycells.SNAKEFILE)"], folder).startswith(str(folder))
    return python


def test_init_writes_a_study_that_builds(python, tmp_path):
    run([python.with_name("surveycells"), "init", "study"], tmp_path)
    assert "report.pdf" in run([python, "-m", "snakemake", "--dry-run"], tmp_path / "study")
    raw = "results/csfii-1985-synthetic/raw/persons.csv"
    run([python, "-m", "snakemake", raw, "--cores", "8"], tmp_path / "study")
    assert (tmp_path / "study" / raw).stat().st_size > 10**4
    assert "nothing was written" in run([python.with_name("surveycells"), "init", "study"], tmp_path, succeeds=False)


def test_another_workflow_uses_ours_as_a_module(python, tmp_path):
    study = Study.small(tmp_path)
    study.write("Snakefile", HOST)
    run([python, "-m", "snakemake", "--cores", "8", "mine", "survey_archive"], tmp_path)
    assert (study / "copy.parquet").read_bytes() == (study / "survey/results/small/estimates.parquet").read_bytes()
    assert study.command("verify", "survey/reports/archive/small/r1")[0] == 0
    assert {path.name for path in tmp_path.iterdir()} == {
        "Snakefile",
        "config",
        "data",
        "survey",
        "copy.parquet",
        ".snakemake",
    }
    study.describe(population={"age": {"from": 20}}, revision=2)
    planned = run([python, "-m", "snakemake", "--dry-run"], tmp_path)
    assert "survey_estimates" in planned
    assert "survey/reports/archive/small/r1/data/manifest.json" in planned
