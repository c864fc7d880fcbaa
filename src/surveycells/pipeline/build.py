"""A release with its files found: all that a build takes from outside the package."""

import contextlib
import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from surveycells.audit.bundle import Bundle
from surveycells.doubts import Doubt, doubt, gathered_doubts
from surveycells.errors import InputError, Problems
from surveycells.extracts.finding import raw_file
from surveycells.keys.inputs import Correction, Input, input_name, own_name, release_of
from surveycells.keys.printed import Printed
from surveycells.keys.survey import Reading, Survey
from surveycells.keys.yaml_text import Document
from surveycells.pools.keys import RELEASE_ID
from surveycells.release.doubts import doubt_settings
from surveycells.release.load import load_corrections, load_release, require_consistent
from surveycells.release.model import Release
from surveycells.release.surveys import inputs_of, surveys_of

if TYPE_CHECKING:
    from surveycells.extracts.codebook import AboutPersons

SYNTHETIC_FILES = {name: f"{name}.csv" for name in ("persons", "totals", "foods")}


@dataclass(frozen=True)
class Build:
    id: str
    release: Release
    document: Document  # its `files` are the release file and those that it extends
    raw: dict[str, Path]  # by `input_name`. Synthetic inputs have none
    corrections: dict[str, list[Correction]]  # by the names of `surveys`
    # By their name under reports/ID/sources/; and "corrections", and "superseded", the earlier revision's manifest.
    sources: dict[str, Path]
    doubts: list[Doubt] = field(default_factory=list)  # those that show without the data

    @cached_property
    def surveys(self) -> dict[str, Survey]:
        return surveys_of(self.release)

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return inputs_of(self.surveys)

    @cached_property
    def printed_tables(self) -> dict[str, Printed]:
        return self.release.printed_tables

    @property
    def appearance(self) -> list[Path]:
        """The agency's stylesheet and fonts."""
        return [path for name, path in self.sources.items() if name == "style.css" or name.startswith("font-")]

    def require_known_members(self, about: "AboutPersons") -> None:
        """A name such as `salt: Pizza` can be checked only once the data have given the levels."""
        if about.item_levels:
            require_consistent(self.release.completed(about), Document(None, {}), f"release {self.id}")

    def reading(self, name: str) -> Reading:
        release = release_of(name)
        return self.surveys[release].reading(own_name(name), self.corrections.get(release, ()))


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
    for member, survey in surveys_of(release).items():
        for name, spec in survey.inputs.given().items():
            with problems.gathered():
                if not survey.synthetic:
                    raw[input_name(member, name)] = raw_file(input_name(member, name), spec, data_dir, download)
                elif spec.path != SYNTHETIC_FILES.get(name):
                    raise InputError(
                        f"inputs.{name}: a synthetic release reads only persons.csv, totals.csv and foods.csv, which "
                        "it writes. To read your own files, remove `synthetic`."
                    )
        if survey.corrections:
            with problems.gathered():
                corrections[member] = load_corrections(data_dir / survey.corrections, survey.inputs)
                sources[input_name(member, "corrections")] = data_dir / survey.corrections
    with problems.gathered():
        sources |= _superseded(release, archives / file.stem)
    doubt_settings(release)
    for other in release.other_releases():
        with contextlib.suppress(InputError):  # its own build reports that
            with gathered_doubts():
                theirs = load_release(file.with_name(f"{other}.yaml"))
            for analysis, keys in release.analyses():
                analysis.doubt_other_release(keys, release, other, theirs)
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
    names = [*release.assets, *(f"compared/{other}.parquet" for other in release.other_releases())]
    sources = {name: archived.source(name) for name in names}
    if (superseded := archived.source("superseded/manifest.json")).is_file():
        sources["superseded"] = superseded
    corrections = {}
    for member, survey in surveys_of(release).items():
        if survey.corrections:
            sources[input_name(member, "corrections")] = file = raw.pop(input_name(member, "corrections"))
            with gathered_doubts():  # those of the text are on record, as the written-out release no longer shows them
                corrections[member] = load_corrections(file, survey.inputs)
        raw = {name: path for name, path in raw.items() if not (survey.synthetic and release_of(name) == member)}
    doubts = [
        Doubt(row["about"], row["doubt"], remedy="", kind=row.get("code", ""), acceptable=False)
        for row in archived.doubts()
        if row["source"] == "release file"
    ]
    document = Document(None, {}, files=[archived.folder / "release.yaml"])
    return Build(archived.manifest["release"], release, document, raw, corrections, sources, doubts)


def require_independent(build: Build, compared: Sequence[Build], digest: Callable[[Path], str]) -> None:
    """Catches the plainest dependence: the same persons file, chosen from in the same way."""

    def samples(of: Build) -> dict[str, Any]:
        found = {}
        for member, survey in of.surveys.items():
            file = of.raw.get(input_name(member, "persons"))
            content: Any = survey.synthetic
            if file and not content:
                content = digest(file) or file  # one that is yet to be downloaded has no digest
            found[member or of.id] = (content, survey.inputs.persons.where)
        return found

    ours = samples(build)
    for (first, one), (second, other) in itertools.combinations(ours.items(), 2):
        if one[0] and one == other:
            raise InputError(f"pool: {first} and {second} have the same persons, who would count twice. Remove one.")
    for each in compared:
        if shared := [name for name, sample in samples(each).items() if sample[0] and sample in ours.values()]:
            raise InputError(
                f"{build.release.key_that_needs(each.id)}: {build.id} and {each.id} both have the persons of "
                f"{shared[0]}, so their samples are not independent. Compare cells within one release."
            )
