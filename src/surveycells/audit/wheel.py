"""The running package as a wheel. Its bytes depend on the code alone: no date, no compression, no build tool."""

import base64
import hashlib
import io
import zipfile
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from surveycells.audit.environment import code_paths

_PACKAGE = "surveycells/"


def own_wheel() -> bytes:
    about = metadata.metadata("surveycells")
    fields = ["Metadata-Version: 2.1", *(f"{key}: {about[key]}" for key in ("Name", "Version", "Requires-Python"))]
    needed = [each for each in map(Requirement, about.get_all("Requires-Dist") or []) if not each.marker]
    fields += sorted(f"Requires-Dist: {each}" for each in needed)
    info = f"surveycells-{about['Version']}.dist-info"
    files = {f"{_PACKAGE}{name}": path.read_bytes() for name, path in code_paths().items()}
    files |= {
        f"{info}/METADATA": "\n".join([*fields, ""]).encode(),
        f"{info}/WHEEL": b"Wheel-Version: 1.0\nGenerator: surveycells\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/entry_points.txt": b"[console_scripts]\nsurveycells = surveycells.cli:main\n",
    }
    record = [f"{name},sha256={_recorded_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # as on Unix, wherever it is written
            wheel.writestr(entry, content)
    return packed.getvalue()


def wheel_digests(path: Path) -> dict[str, str]:
    """Of its code, named as in the manifest. Empty if it is no wheel."""
    try:
        with zipfile.ZipFile(path) as wheel:
            names = [name for name in wheel.namelist() if not name.partition("/")[0].endswith(".dist-info")]
            return {name.removeprefix(_PACKAGE): hashlib.sha256(wheel.read(name)).hexdigest() for name in names}
    except zipfile.BadZipFile:
        return {}


def _recorded_digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
