"""What some tests need from outside the project. Without it they skip, or fail under CI=true."""

import functools
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
DATA_DIR = ROOT / os.environ.get("DATA_DIR", "data")


def _absent(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared(path):
    if not (SHARED / path).exists():
        _absent(f"../shared/{path} is absent")
    return SHARED / path


@functools.cache
def _links():
    return tempfile.TemporaryDirectory(prefix="surveycells-data-")


def nhanes_folder(*names):
    """A folder that has all these files of NHANES or USDA, such as DEMO_J, whether as they are served or as CSV."""
    folders = [DATA_DIR, *(SHARED / "data" / name for name in ("xpt", "nhanes", "foods", "sources"))]
    for folder in folders:
        if all(any(folder.glob(f"{name}.*")) for name in names):
            return folder
    links = Path(_links().name)
    for name in names:
        path = next((path for folder in folders for path in folder.glob(f"{name}.*")), None)
        if not path:
            _absent(f"neither DATA_DIR nor ../shared has the file {name}: see docs/testing.md")
        if not (links / path.name).exists():
            (links / path.name).symlink_to(path.resolve())
    return links


def read_nhanes(name):
    """An NHANES file as pandas reads it, so that no expected value depends on our readers."""
    [path] = nhanes_folder(name).glob(f"{name}.*")
    if path.suffix.lower() != ".xpt":
        return pd.read_csv(path, engine="pyarrow")
    # pandas reads a transport file's zero as the format's smallest number, 5.4e-79.
    return pd.read_sas(path, format="xport", encoding="latin-1").replace(16.0**-65, 0.0)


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
