"""A release written out on its own: nothing inherited, every default stated, and no path of this machine."""

from pathlib import PurePath
from typing import Any

import yaml

from surveycells.release.model import Release


def resolved_yaml(release: Release) -> str:
    plain = release.plain()
    for part in plain["pool"]["members"].values() if release.pool else [plain]:
        for spec in part["inputs"].values():
            _shorten(spec, "path")
        _shorten(part, "corrections")
    for reference in plain["reference"]:
        _shorten(reference, "file")
    for key in ("logo", "stylesheet"):
        _shorten(plain["report"], key)
    plain["report"]["fonts"] = [_relative(font) for font in plain["report"]["fonts"]]
    return yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, default_flow_style=None, width=120)


def _shorten(section: dict[str, Any], key: str) -> None:
    if key in section:
        section[key] = _relative(section[key])


def _relative(path: str) -> str:
    return PurePath(path).name if PurePath(path).is_absolute() else path
