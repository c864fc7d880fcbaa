"""reports/index.html: every release that is built or archived, with every revision."""

from pathlib import Path
from typing import Any

from surveycells.audit.manifest import read_manifest
from surveycells.errors import InputError
from surveycells.files import write_text
from surveycells.report.plain_templating import plain_environment


def write_index(index: Path, archives: Path) -> None:
    archived = sorted(archives.glob("*/r*/data/manifest.json"), key=_revision_order, reverse=True)
    releases: dict[str, list[dict[str, Any]]] = {}
    for path in [*index.parent.glob("*/manifest.json"), *archived]:
        is_archive = path in archived
        entry = {"folder": path.parent.relative_to(index.parent).as_posix(), "archived": is_archive}
        try:
            manifest = read_manifest(path)
        except InputError:
            manifest = None
        release = path.parts[-4] if is_archive else path.parts[-2]
        releases.setdefault(release, []).append({**entry, "manifest": manifest})
    write_text(index, plain_environment().get_template("index.html").render(releases=sorted(releases.items())))


def _revision_order(manifest: Path) -> tuple[int, Path]:
    """r10 comes after r9."""
    revision = manifest.parts[-3]
    return len(revision), manifest
