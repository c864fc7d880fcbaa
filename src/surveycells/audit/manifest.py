"""The manifest: what a build was made from and with, and what it made. It holds no absolute path."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from surveycells.errors import InputError
from surveycells.files import file_digest, read_json

FORMAT = 2  # of the manifest and the archive. Raise it only together with a reader for every earlier one.


def read_manifest(path: Path) -> dict[str, Any]:
    try:
        manifest = read_json(path)
        newer = manifest["format"] > FORMAT
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is damaged. Restore it from a backup, or build it again.") from None
    if newer:
        raise InputError(
            f"{path}: has format {manifest['format']}, and this version reads {FORMAT}. Upgrade surveycells."
        )
    return dict(manifest)


def with_outputs(manifest: Mapping[str, Any], folder: Path, outputs: Sequence[Path]) -> dict[str, Any]:
    digests = {path.relative_to(folder).as_posix(): file_digest(path) for path in outputs}
    return {**manifest, "outputs": dict(sorted((manifest["outputs"] | digests).items()))}


def pinned_requirements(manifest: Mapping[str, Any]) -> str:
    environment = manifest["environment"]
    header = (
        f"# What surveycells {manifest['code']['version']} ran on, with Python {environment['system']['python']}.\n"
    )
    return header + "".join(f"{name}=={version}\n" for name, version in environment["packages"].items())
