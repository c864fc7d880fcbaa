"""Finds an input's file in the data folder."""

import fnmatch
import re
from pathlib import Path

from surveycells.errors import InputError, did_you_mean, listed
from surveycells.keys.inputs import Input


def raw_file(name: str, spec: Input, data_dir: Path, download: bool) -> Path:
    """With `download`, a file that is not there is where it will be saved."""
    pattern = data_dir / spec.path
    found = _matching_files(data_dir, spec.path)
    if not found and download and spec.url:
        return _download_target(name, pattern, spec.url)
    if not found:
        others = [path.name for path in pattern.parent.iterdir()] if pattern.parent.is_dir() else []
        fetch = " Or fetch it with `snakemake --config download=true`." if spec.url else ""
        raise InputError(
            f"inputs.{name}: no file matches {pattern}.{did_you_mean(pattern.name, others)} "
            f"Put it there, or name its folder (`--config data_dir=DIR`; for surveycells, `--data-dir DIR`).{fetch}"
        )
    if len(found) > 1:
        names = listed([path.name for path in found])
        raise InputError(f"inputs.{name}: {pattern} matches {len(found)} files: {names}. Make `path` name just one.")
    return found[0]


def require_digest(name: str, spec: Input, path: Path, digest: str) -> None:
    if spec.sha256 and digest != spec.sha256.lower():
        raise InputError(
            f"{path}: its SHA-256 is {digest}, but inputs.{name}.sha256 is {spec.sha256}. "
            "Restore the file, or update the release file if the change is meant."
        )


def _matching_files(data_dir: Path, pattern: str) -> list[Path]:
    """The name as it stands; failing that, as a pattern; failing that, in any letter case."""
    path = data_dir / pattern
    if path.is_file():
        return [path]
    if Path(pattern).is_absolute():
        root = Path(path.anchor)
        relative = path.relative_to(root)
    else:
        root = data_dir
        relative = Path(pattern)
    *folders, name = relative.parts or [""]
    files = [file for file in sorted(root.glob("/".join([*folders, "*"]))) if file.is_file()]
    matching = [file for file in files if fnmatch.fnmatchcase(file.name, name)]
    if matching:
        return matching
    return [file for file in files if fnmatch.fnmatchcase(file.name.lower(), name.lower())]


def _download_target(name: str, pattern: Path, url: str) -> Path:
    if not any(mark in pattern.name for mark in "*?["):
        return pattern
    without_query = re.split("[?#]", url)[0]
    file_name = without_query.rstrip("/").rpartition("/")[2]
    target = pattern.with_name(file_name)
    if not fnmatch.fnmatchcase(target.name.lower(), pattern.name.lower()):
        raise InputError(
            f"inputs.{name}: the url's file, {target.name}, does not match `path`. Give `path` a plain name."
        )
    return target
