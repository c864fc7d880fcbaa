"""A release with its files found: all that a build takes from outside the package."""

import contextlib
import re
from dataclasses import dataclass, field
from pathlib import Path

from surveycells.audit.bundle import Bundle
from surveycells.doubts import Doubt, doubt, gathered_doubts
from surveycells.errors import InputError, Problems
from surveycells.extracts.finding import raw_file
from surveycells.release.columns import Reading, reading_of
from surveycells.release.inputs import Correction
from surveycells.release.load import load_corrections, load_release
from surveycells.release.model import Release
from surveycells.release.yaml_text import Document
from surveycells.review.settings import doubt_comparison, doubt_settings

RELEASE_ID = r"[A-Za-z0-9][A-Za-z0-9._-]*"
SYNTHETIC_FILES = {name: f"{name}.csv" for name in ("persons", "totals", "foods")}


@dataclass(frozen=True)
class Build:
    id: str
    release: Release
    document: Document  # its `files` are the release file and those that it extends
    raw: dict[str, Path]  # by input name; a synthetic release has none
    corrections: list[Correction]
    # By their name under reports/ID/sources/; and "corrections", and "superseded", the earlier revision's manifest.
    sources: dict[str, Path]
    doubts: list[Doubt] = field(default_factory=list)  # those that show without the data

    def reading(self, name: str) -> Reading:
        return reading_of(self.release, name, self.corrections)


def require_usable_id(release_id: str) -> None:
    if not re.fullmatch(RELEASE_ID, release_id) or release_id in ("archive", "index.html"):
        raise InputError(
            f"'{release_id}' cannot name a release. Use letters, digits, dots, - and _, and not archive or index.html."
        )


def locate(
    release: Release, document: Document, data_dir: Path, archives: Path, problems: Problems, download: bool = False
) -> Build:
    """What cannot be found is left out, and reported to `problems`."""
    raw, corrections, file = {}, [], document.files[0]
    for name, spec in release.inputs.given().items():
        with problems.gathered():
            if not release.synthetic:
                raw[name] = raw_file(name, spec, data_dir, download)
            elif spec.path != SYNTHETIC_FILES.get(name):
                raise InputError(
                    f"inputs.{name}: a synthetic release reads only persons.csv, totals.csv and foods.csv, which it "
                    "writes. To read your own files, remove `synthetic`."
                )
    sources = {name: file.parent.parent / path for name, path in release.assets.items()}
    absent = [path for path in sources.values() if not path.is_file()]
    problems.add(*(f"{path}: the release names this file, but it is not there." for path in absent))
    if release.corrections:
        with problems.gathered():
            corrections = load_corrections(data_dir / release.corrections, release)
            sources["corrections"] = data_dir / release.corrections
    with problems.gathered():
        sources |= _superseded(release, archives / file.stem)
    doubt_settings(release)
    for other in release.compared_releases:
        with contextlib.suppress(InputError):  # its own build reports that
            with gathered_doubts():
                theirs = load_release(file.with_name(f"{other}.yaml"))
            doubt_comparison(release, other, theirs)
    return Build(file.stem, release, document, raw, corrections, sources)


def _superseded(release: Release, revisions: Path) -> dict[str, Path]:
    numbers = [int(folder.name[1:]) for folder in revisions.glob("r*") if folder.name[1:].isdecimal()]
    if not (earlier := [number for number in numbers if number < release.revision]):
        return {}
    manifest = revisions / f"r{max(earlier)}" / "data" / "manifest.json"
    if not manifest.is_file():
        raise InputError(f"{manifest}: is missing. Restore the archive from a backup.")
    if release.date.isoformat() < (date := Bundle(manifest.parent).manifest["date"]):
        doubt("date", f"is before {date}, the date of the revision that this one supersedes.", "Set it.", "earlier")
    return {"superseded": manifest}


def archived_build(archived: Bundle, data_dir: Path) -> Build:
    """From an archive's payload, with each input's file in a folder of `data_dir` named for it."""
    release = archived.release
    raw = {name: data_dir / name / Path(entry["file"]).name for name, entry in archived.manifest["inputs"].items()}
    names = [*release.assets, *(f"compared/{other}.parquet" for other in release.compared_releases)]
    sources = {name: archived.source(name) for name in names}
    if (superseded := archived.source("superseded/manifest.json")).is_file():
        sources["superseded"] = superseded
    if release.corrections:
        sources["corrections"] = raw.pop("corrections")
    with gathered_doubts():  # those of the text are on record, as the written-out release file no longer shows them
        corrections = load_corrections(sources["corrections"], release) if release.corrections else []
    doubts = [Doubt(row["about"], row["doubt"], "") for row in archived.doubts() if row["source"] == "release file"]
    document = Document(None, {}, files=[archived.folder / "release.yaml"])
    return Build(
        archived.manifest["release"], release, document, {} if release.synthetic else raw, corrections, sources, doubts
    )
