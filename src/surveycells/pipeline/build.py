"""A release with its files found: all that a build takes from outside the package."""

import contextlib
import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.doubts import Doubt, doubt, gathered_doubts
from surveycells.errors import InputError, Problems
from surveycells.extracts.finding import raw_file
from surveycells.keys.inputs import Correction, Input
from surveycells.keys.printed import Printed
from surveycells.keys.uses import Reading, reading_of
from surveycells.keys.yaml_text import Document
from surveycells.pools.keys import RELEASE_ID
from surveycells.publishing.printed_tables import printed_tables
from surveycells.release.load import load_corrections, load_release
from surveycells.release.model import Release
from surveycells.release.pooled import part_of
from surveycells.review.settings import doubt_comparison, doubt_settings

SYNTHETIC_FILES = {name: f"{name}.csv" for name in ("persons", "totals", "foods")}


@dataclass(frozen=True)
class Build:
    id: str
    release: Release
    document: Document  # its `files` are the release file and those that it extends
    # These two are by the names of `Release.all_inputs`, and of `Release.parts`. Synthetic inputs have no raw file.
    raw: dict[str, Path]
    corrections: dict[str, list[Correction]]
    # By their name under reports/ID/sources/; and "corrections", and "superseded", the earlier revision's manifest.
    sources: dict[str, Path]
    doubts: list[Doubt] = field(default_factory=list)  # those that show without the data

    @cached_property
    def parts(self) -> dict[str, Release]:
        return self.release.parts()

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return self.release.all_inputs()

    @cached_property
    def printed_tables(self) -> dict[str, Printed]:
        return printed_tables(self.release)

    @property
    def appearance(self) -> list[Path]:
        """The agency's stylesheet and fonts."""
        return [path for name, path in self.sources.items() if name == "style.css" or name.startswith("font-")]

    def reading(self, name: str) -> Reading:
        prefix = part_of(name)
        return reading_of(self.parts[prefix], name.removeprefix(prefix), self.corrections.get(prefix, ()))


def require_usable_id(release_id: str) -> None:
    if not re.fullmatch(RELEASE_ID, release_id) or release_id in ("archive", "index.html"):
        raise InputError(
            f"'{release_id}' cannot name a release. Use letters, digits, dots, - and _, and not archive or index.html."
        )


def locate(
    release: Release, document: Document, data_dir: Path, archives: Path, problems: Problems, download: bool = False
) -> Build:
    """What cannot be found is left out, and reported to `problems`."""
    raw, corrections, file = {}, {}, document.files[0]
    sources = {name: file.parent.parent / path for name, path in release.assets.items()}
    absent = [path for path in sources.values() if not path.is_file()]
    problems.add(*(f"{path}: the release names this file, but it is not there." for path in absent))
    for prefix, part in release.parts().items():
        for name, spec in part.inputs.given().items():
            with problems.gathered():
                if not part.synthetic:
                    raw[prefix + name] = raw_file(prefix + name, spec, data_dir, download)
                elif spec.path != SYNTHETIC_FILES.get(name):
                    raise InputError(
                        f"inputs.{name}: a synthetic release reads only persons.csv, totals.csv and foods.csv, which "
                        "it writes. To read your own files, remove `synthetic`."
                    )
        if part.corrections:
            with problems.gathered():
                corrections[prefix] = load_corrections(data_dir / part.corrections, part)
                sources[f"{prefix}corrections"] = data_dir / part.corrections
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
    corrections = {}
    for prefix, part in release.parts().items():
        if part.corrections:
            sources[f"{prefix}corrections"] = file = raw.pop(f"{prefix}corrections")
            with gathered_doubts():  # those of the text are on record, as the written-out release no longer shows them
                corrections[prefix] = load_corrections(file, part)
        raw = {name: path for name, path in raw.items() if not (part.synthetic and part_of(name) == prefix)}
    doubts = [Doubt(row["about"], row["doubt"], "") for row in archived.doubts() if row["source"] == "release file"]
    document = Document(None, {}, files=[archived.folder / "release.yaml"])
    return Build(archived.manifest["release"], release, document, raw, corrections, sources, doubts)


def require_independent(build: Build, compared: Sequence[Build], digest: Callable[[Path], str]) -> None:
    """Catches the plainest dependence: the same persons file, chosen from in the same way."""

    def samples(of: Build) -> dict[str, Any]:
        files = {prefix: of.raw.get(f"{prefix}persons") for prefix in of.parts}
        return {
            prefix[:-1] or of.id: (part.synthetic or (file and (digest(file) or file)), part.inputs.persons.where)
            for (prefix, part), file in zip(of.parts.items(), files.values(), strict=True)
        }

    ours = samples(build)
    for (first, one), (second, other) in itertools.combinations(ours.items(), 2):
        if one[0] and one == other:
            raise InputError(f"pool: {first} and {second} have the same persons, who would count twice. Remove one.")
    for each in compared:
        if shared := [name for name, sample in samples(each).items() if sample[0] and sample in ours.values()]:
            raise InputError(
                f"differences: {build.id} and {each.id} both have the persons of {shared[0]}, so their samples are not "
                "independent. Compare cells within one release."
            )
