"""Fingerprints of our code and of the libraries under it. Every Snakemake run takes them, so they are cheap."""

import re
import sys
from functools import cache
from pathlib import Path

from surveycells.files import file_digest, files_under, value_digest
from surveycells.places import PACKAGE, SHIPPED, WORKFLOW

_PRESENTATION = re.compile(r"(report|printing|publishing|audit)/|analyses/.*/(chapter|charts|formats)\.")
_COMPUTING_LIBRARIES = {"numpy", "scipy", "pandas", "pyarrow", "pydantic", "pyreadstat", "python_calamine"}


def code_paths() -> dict[str, Path]:
    """Each file of the package and the workflow, under the same name in a checkout and a wheel."""
    named = {path.relative_to(PACKAGE).as_posix(): path for path in files_under(PACKAGE)}
    named |= {path.relative_to(SHIPPED).as_posix(): path for path in files_under(WORKFLOW)}
    return {
        name: path
        for name, path in sorted(named.items())
        if not (name.startswith("config/") or "__pycache__" in name or "/." in f"/{name}")
    }


@cache
def code_files() -> dict[str, str]:
    return {name: file_digest(path) for name, path in code_paths().items()}


@cache
def code_digest(with_presentation: bool = True) -> str:
    """Without presentation, it covers only the code on which statistics depend."""
    files = code_files().items()
    return value_digest([entry for entry in files if with_presentation or not _PRESENTATION.match(entry[0])])


def software_digest(with_presentation: bool) -> str:
    """Of our code, Python and the libraries."""
    installed = sorted(
        {path.name.lower() for folder in sys.path if folder for path in Path(folder).glob("*.dist-info")}
    )
    counted = [name for name in installed if with_presentation or name.partition("-")[0] in _COMPUTING_LIBRARIES]
    return value_digest([code_digest(with_presentation), sys.version_info[:3], counted])
