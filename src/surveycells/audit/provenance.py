"""What a build was made from and with: the manifest, before the documents that follow it are added."""

import contextlib
import ctypes
import platform
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from surveycells.audit.environment import code_digest, code_files
from surveycells.audit.manifest import FORMAT, with_outputs
from surveycells.files import file_digest
from surveycells.release.model import Release

# The system's libraries that set the PDF's type: their files on Linux and macOS, and their version functions.
_TYPESETTERS = {
    "pango": (("libpango-1.0.so.0", "libpango-1.0.dylib"), "pango_version_string"),
    "harfbuzz": (("libharfbuzz.so.0", "libharfbuzz.dylib"), "hb_version_string"),
}


def build_manifest(
    release_id: str,
    release: Release,
    folder: Path,
    inputs: Mapping[str, Any],
    evidence: Sequence[str],
    outputs: Sequence[Path],
) -> dict[str, Any]:
    manifest = {
        "format": FORMAT,
        "release": release_id,
        "title": release.title,
        "date": release.date.isoformat(),
        "revision": release.revision,
        "synthetic": release.synthetic is not None,
        "evidence": list(evidence),
        "inputs": dict(inputs),
        "config": {"sha256": file_digest(folder / "release.yaml")},
        "code": {"version": metadata.version("surveycells"), "sha256": code_digest(), "files": code_files()},
        "environment": {"system": _system(), "packages": _packages()},
        "outputs": {},
    }
    return with_outputs(manifest, folder, outputs)


def _system() -> dict[str, str]:
    found = {"python": platform.python_version(), "platform": f"{platform.system()} {platform.machine()}"}
    for name, (files, function) in _TYPESETTERS.items():
        for file in files:
            with contextlib.suppress(OSError):
                version = ctypes.CFUNCTYPE(ctypes.c_char_p)((function, ctypes.CDLL(file)))
                found[name] = version().decode()
    return found


@cache
def _packages() -> dict[str, str]:
    """Everything that surveycells requires, directly or not. Other installed packages do not count."""
    versions: dict[str, str] = {}
    waiting, seen = [("surveycells", "")], set()
    while waiting:
        name, extra = entry = waiting.pop()
        if entry in seen:
            continue
        seen.add(entry)
        with contextlib.suppress(metadata.PackageNotFoundError):
            about = metadata.metadata(name)
            versions[name] = about["Version"]
            for line in about.get_all("Requires-Dist", []):
                if "extra ==" in line and not extra:
                    continue
                needed = Requirement(line)
                if needed.marker is None or needed.marker.evaluate({"extra": extra}):
                    waiting += [(canonicalize_name(needed.name), each) for each in ("", *needed.extras)]
    return {name: versions[name] for name in sorted(versions) if name != "surveycells"}
