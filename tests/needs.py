"""What some tests need from outside the project. Without it they skip, or fail under CI=true."""

import functools
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"


def _absent(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared(path):
    if not (SHARED / path).exists():
        _absent(f"../shared/{path} is absent")
    return SHARED / path


def program(name):
    return shutil.which(name) or _absent(f"{name} is not installed")


@functools.cache
def _has_r_package(name):
    script = f"quit(status = !nzchar(system.file(package = '{name}')))"
    return subprocess.run(["Rscript", "-e", script], capture_output=True).returncode == 0


def r_packages(*names):
    program("Rscript")
    for name in names:
        if not _has_r_package(name):
            _absent(f"the R package {name} is not installed")


def run_r(script, cwd, packages=()):
    """Run R code in `cwd`, and return what it prints."""
    r_packages(*packages)
    done = subprocess.run(["Rscript", "--vanilla", "-"], input=script, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def blocks(page, language):
    """The examples of a page of the manual."""
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)
