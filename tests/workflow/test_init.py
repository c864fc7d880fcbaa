"""The study that `init` writes."""

import sys
import zipfile
from pathlib import Path

import pytest
from needs import ROOT
from studies import run

from surveycells.audit.wheel import own_wheel

TEMPLATE = ROOT / "src/surveycells/commands/study_template"
COPIES = [
    "config/reference/kott-table1.csv",
    "config/releases/csfii-1985-synthetic.yaml",
    "config/releases/shared/csfii-1985.yaml",
    "config/releases/shared/food-groups.yaml",
    "profiles/default/config.yaml",
]


@pytest.mark.parametrize("name", COPIES)
def test_the_templates_copy_is_the_checkouts_file(name):
    assert (TEMPLATE / name).read_bytes() == (ROOT / name).read_bytes()


@pytest.mark.slow
def test_an_archives_wheel_writes_a_study_that_can_be_built(tmp_path):
    wheel, installed = tmp_path / "own.whl", tmp_path / "installed"
    wheel.write_bytes(own_wheel())
    with zipfile.ZipFile(wheel) as packed:
        packed.extractall(installed)

    def python(*arguments, cwd=tmp_path):
        return run([sys.executable, *arguments], cwd, PYTHONPATH=str(installed))

    assert Path(python("-c", "import surveycells; print(surveycells.SNAKEFILE)")).is_relative_to(installed)
    python("-m", "surveycells", "init", "study")
    planned = python("-m", "snakemake", "--dry-run", cwd=tmp_path / "study")
    assert "profile profiles/default" in planned
    assert "reports/csfii-1985-synthetic/report.pdf" in planned
