"""A release with its files found: all that a build takes from outside the package."""

import contextlib
import fnmatch
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from surveycells.audit.bundle import Bundle
from surveycells.doubts import Doubt, doubt, gathered_doubts, voice
from surveycells.errors import InputError, Problems, did_you_mean, listed
from surveycells.files import file_digest
from surveycells.pipeline.paths import ARCHIVES, INDEX, RELEASE_ID, SYNTHETIC_INPUTS, Paths
from surveycells.release.inputs import Correction, Input
from surveycells.release.load import load_corrections, load_release
from surveycells.release.model import Release
from surveycells.review.settings import doubt_comparison, doubt_settings


@dataclass(frozen=True)
class Build:
    id: str
    release: Release
    inputs: dict[str, Path]  # by input name, and "corrections"
    corrections: list[Correction]
    assets: dict[str, Path]  # by their name under reports/ID/sources/
    superseded: Path | None = None  # the published files of the revision before
    compared: dict[str, Path] = field(default_factory=dict)  # other releases' estimates, where they are not built
    doubts: list[Doubt] = field(default_factory=list)  # the open ones that show without the data


def find_build(release_id: str, config_dir: Path, data_dir: Path, download: bool = False) -> Build:
    release_file = config_dir / "releases" / f"{release_id}.yaml"
    require_usable_id(release_id)
    if not release_file.exists():
        known = [path.stem for path in sorted(release_file.parent.glob("*.yaml"))]
        hint = did_you_mean(release_id, known) or f" The releases here are: {', '.join(known) or 'none'}."
        raise InputError(f"{release_file}: there is no such release file.{hint}")
    with gathered_doubts() as doubts:
        release, problems = load_release(release_file), Problems()
        build = locate(release_id, release, config_dir, data_dir, problems, download)
    problems.raise_any()
    return replace(build, doubts=voice(doubts, release))


def require_independent(*builds: Build) -> None:
    """Catches the plainest dependence: the same persons."""
    first, second = (
        (each.release.synthetic or file_digest(each.inputs["persons"]), each.release.inputs.persons.where)
        for each in builds
    )
    if first == second:
        raise InputError(
            f"differences: {builds[0].id} and {builds[1].id} have the same persons, so their samples are not "
            "independent. Compare cells within one release."
        )


def require_usable_id(release_id: str) -> None:
    if not re.fullmatch(RELEASE_ID, release_id) or release_id in (ARCHIVES.name, INDEX.name):
        raise InputError(
            f"'{release_id}' cannot name a release. Use letters, digits, dots, - and _, and not archive or index.html."
        )


def locate(
    release_id: str, release: Release, config_dir: Path, data_dir: Path, problems: Problems, download: bool = False
) -> Build:
    """What cannot be found is left out, and reported to `problems`."""
    inputs, corrections = {}, []
    for name, spec in release.inputs.given().items():
        with problems.gathered():
            if release.synthetic:
                inputs[name] = _synthetic_input(release_id, name, spec)
            else:
                inputs[name] = _raw_input(name, spec, data_dir, download)
    if release.corrections:
        with problems.gathered():
            corrections = load_corrections(data_dir / release.corrections, release)
            inputs["corrections"] = data_dir / release.corrections
    assets = {name: config_dir / path for name, path in asset_paths(release).items()}
    problems.add(
        *(
            f"{path}: the release names this file, but it is not there."
            for path in assets.values()
            if not path.is_file()
        )
    )
    superseded = _latest_archive_before(release_id, release.revision)
    if superseded and not (superseded / "manifest.json").is_file():
        problems.add(f"{superseded / 'manifest.json'}: is missing. Restore the archive from a backup.")
    elif superseded and release.date.isoformat() < (earlier := Bundle(superseded).manifest["date"]):
        doubt("date", f"is before {earlier}, the date of the revision that this one supersedes.", "Set it.", "earlier")
    doubt_settings(release)
    for other in release.compared_releases:
        with contextlib.suppress(InputError):  # its own build reports that
            with gathered_doubts():
                theirs = load_release(config_dir / "releases" / f"{other}.yaml")
            doubt_comparison(release, other, theirs)
    return Build(release_id, release, inputs, corrections, assets, superseded)


def asset_paths(release: Release) -> dict[str, Path]:
    """Each file that the report takes from `config/`: its name under sources/, and its path there."""
    report = release.report
    assets = {f"font-{number}{Path(font).suffix}": Path(font) for number, font in enumerate(report.fonts, 1)}
    if release.reference:
        assets["reference.csv"] = Path("reference") / release.reference.file
    if report.logo:
        assets[f"logo{Path(report.logo).suffix.lower()}"] = Path(report.logo)
    if report.stylesheet:
        assets["style.css"] = Path(report.stylesheet)
    return assets


def _synthetic_input(release_id: str, name: str, spec: Input) -> Path:
    path = Paths(release_id).raw(name)
    if name not in SYNTHETIC_INPUTS or spec.path != path.name:
        raise InputError(
            f"inputs.{name}: a synthetic release reads only persons.csv, totals.csv and foods.csv, which it writes. "
            "To read your own files, remove `synthetic`."
        )
    return path


def _raw_input(name: str, spec: Input, data_dir: Path, download: bool) -> Path:
    pattern = data_dir / spec.path
    found = _matching_files(data_dir, spec.path)
    if not found and download and spec.url:
        found = [_downloaded(name, pattern, spec.url, spec.sha256)]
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
    if spec.sha256 and (digest := file_digest(found[0])) != spec.sha256.lower():
        raise InputError(
            f"{found[0]}: its SHA-256 is {digest}, but inputs.{name}.sha256 is {spec.sha256}. "
            "Restore the file, or update the release file if the change is meant."
        )
    return found[0]


def _matching_files(data_dir: Path, pattern: str) -> list[Path]:
    """The name as it stands; failing that, as a pattern; failing that, in any letter case."""
    path = data_dir / pattern
    if path.is_file():
        return [path]
    root, relative = (
        (Path(path.anchor), path.relative_to(path.anchor)) if Path(pattern).is_absolute() else (data_dir, Path(pattern))
    )
    *folders, name = relative.parts or [""]
    files = [file for file in sorted(root.glob("/".join([*folders, "*"]))) if file.is_file()]
    return [file for file in files if fnmatch.fnmatchcase(file.name, name)] or [
        file for file in files if fnmatch.fnmatchcase(file.name.lower(), name.lower())
    ]


def _downloaded(name: str, pattern: Path, url: str, sha256: str | None) -> Path:
    from surveycells.extracts.download import download

    target = pattern
    if any(mark in pattern.name for mark in "*?["):
        target = pattern.with_name(re.split("[?#]", url)[0].rstrip("/").rpartition("/")[2])
        if not fnmatch.fnmatchcase(target.name.lower(), pattern.name.lower()):
            raise InputError(
                f"inputs.{name}: the url's file, {target.name}, does not match `path`. Give `path` a plain name."
            )
    download(url, target, sha256)
    return target


def _latest_archive_before(release_id: str, revision: int) -> Path | None:
    folders = (ARCHIVES / release_id).glob("r*")
    numbers = [int(folder.name[1:]) for folder in folders if folder.name[1:].isdecimal()]
    earlier = [number for number in numbers if number < revision]
    return ARCHIVES / release_id / f"r{max(earlier)}" / "data" if earlier else None
