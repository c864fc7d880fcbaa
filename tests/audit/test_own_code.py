"""An archive's copy of the package, used as an auditor would."""

import os
import shutil
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

import pytest
from needs import ROOT
from studies import Study, run

from surveycells.audit import bag
from surveycells.audit.archive import archive
from surveycells.audit.wheel import own_wheel

R1 = "reports/archive/small/r1"


def clean_environment(folder, requirements):
    """With pip and the listed packages, and nothing else. They are linked from ours, so that no index is needed."""
    venv.create(folder, symlinks=True, with_pip=True)
    ours, theirs = Path(sysconfig.get_path("purelib")), next(folder.glob("lib/*/site-packages"))
    for line in requirements.read_text().splitlines()[1:]:
        for top in {file.parts[0] for file in metadata.files(line.partition("==")[0])} - {"..", "__pycache__"}:
            if not (theirs / top).exists():
                (theirs / top).symlink_to(ours / top)


@pytest.mark.slow
def test_the_printed_commands_rebuild_it_with_its_own_code(tmp_path):
    study, other = Study.small(tmp_path / "study"), tmp_path / "other"
    for name in ("src", "workflow"):
        shutil.copytree(ROOT / name, other / name)
    shutil.copy(ROOT / "Snakefile", other)
    formulas = other / "src/surveycells/formulas/kott.py"
    formulas.write_text(formulas.read_text().replace("divide(variance, 1 + bias)", "divide(variance, 1 - bias)"))
    study.snakemake("archive", root=other, PYTHONPATH=str(other / "src"))

    status, output = study.command("reproduce", R1)
    assert (status, "Numbers: they DIFFER" in output, "formulas/kott.py (changed)" in output) == (1, True, True)
    create, *commands = output.splitlines()[-3:]
    assert create.split() == [f"python3.{sys.version_info.minor}", "-m", "venv", "audit-env"]
    clean_environment(study / "audit-env", study / R1 / "data/requirements.txt")
    output = run(["sh", "-ec", "\n".join(commands)], study.folder, PIP_NO_INDEX="1", PYTHONPATH="", PATH=os.defpath)
    assert "files are identical" in output
    assert "Code: no change" in output
    again = "import sys, surveycells.audit.wheel as w; sys.exit(w.own_wheel() != open(sys.argv[1], 'rb').read())"
    run([study / "audit-env/bin/python", "-c", again, *(study / R1).glob("data/code/*")], study.folder, PYTHONPATH="")


def test_verify_holds_the_wheel_against_the_manifest(study):
    study.build("finish")
    archive(study.reports, study / "reports/archive/small", {})
    [wheel] = (study / R1).glob("data/code/*.whl")
    assert wheel.read_bytes() == own_wheel()
    wheel.write_bytes(own_wheel().replace(b"1 + bias", b"1 - bias"))
    bag.seal(study / R1, {})
    assert study.command("verify", R1)[1].startswith(f"changed: data/code/{wheel.name}")
