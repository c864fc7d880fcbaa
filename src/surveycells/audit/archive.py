"""Freezes a build as an archive, once, and checks one."""

import hashlib
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from surveycells.audit import bag
from surveycells.audit.bundle import Bundle
from surveycells.audit.environment import code_files
from surveycells.audit.manifest import FORMAT
from surveycells.audit.wheel import own_wheel, wheel_digests
from surveycells.errors import InputError, listed
from surveycells.files import file_digest, replacing
from surveycells.keys.codes import column_key
from surveycells.keys.survey import Survey
from surveycells.keys.uses import condition_uses
from surveycells.release.surveys import surveys_of

Content = dict[str, tuple[Path | bytes, str]]  # name -> a file or its bytes, and its digest


def archive(build: Path, revisions: Path, inputs: Mapping[str, Path]) -> str:
    """Returns what was done. The archive is no rule's output, so Snakemake never removes it."""
    bundle = Bundle(build)
    manifest, release = bundle.manifest, bundle.release
    if manifest["code"]["files"] != code_files() or not bundle.wheel:
        raise InputError(f"{build}: was built with other code than is installed now. Run snakemake again.")
    content: Content = {name: (build / name, digest) for name, digest in manifest["outputs"].items()}
    wheel = own_wheel()
    content[bundle.wheel] = (wheel, hashlib.sha256(wheel).hexdigest())
    content["manifest.json"] = (build / "manifest.json", file_digest(build / "manifest.json"))
    if release.archive.inputs:
        for name, entry in manifest["inputs"].items():
            content[f"inputs/{name}/{entry['file']}"] = (inputs[name], entry["sha256"])
    else:
        for survey in surveys_of(release).values():
            _require_no_ids(survey)
    target = revisions / f"r{release.revision}"
    if target.exists():
        require_intact(target)
        ours = {f"data/{name}": digest for name, (_, digest) in content.items()}
        theirs = bag.listed_digests(target, bag.MANIFEST)
        if differing := sorted(name for name in ours.keys() | theirs.keys() if ours.get(name) != theirs.get(name)):
            raise InputError(
                f"{target}: revision {release.revision} is already archived with other content ({listed(differing)}). "
                f"An archive is never changed: raise `revision` in the release file. "
                f"`surveycells diff {target} {build}` shows what differs."
            )
        return f"{target} already holds this build."
    _write(target, bundle, content)
    return f"Archived {target}. Keep its fingerprint elsewhere: {fingerprint(target)}"


def fingerprint(folder: Path) -> str:
    """One digest that stands for the whole archive."""
    return file_digest(folder / bag.TAG_MANIFEST)


def archive_faults(folder: Path) -> dict[str, str]:
    """Files are held against the bag's lists and against the build's own manifest."""
    if not any((folder / name).is_file() for name in ("bagit.txt", bag.MANIFEST, bag.TAG_MANIFEST)):
        raise InputError(f"{folder}: is not an archive. Name a folder such as reports/archive/ID/r1.")
    present = bag.present_digests(folder)
    found = bag.faults(folder, present, {})
    if "data/manifest.json" in found:
        return found
    if not (folder / "data/manifest.json").is_file():
        return {**found, "data/manifest.json": "missing"}
    bundle = Bundle(folder / "data")
    found = bag.faults(folder, present, {f"data/{name}": digest for name, digest in bundle.manifest["outputs"].items()})
    if bundle.wheel and (wheel := f"data/{bundle.wheel}") not in found:
        if wheel not in present:
            found[wheel] = "missing"
        elif wheel_digests(folder / wheel) != bundle.manifest["code"]["files"]:
            found[wheel] = "changed"
    return found


def require_intact(folder: Path) -> None:
    if found := archive_faults(folder):
        damage = listed([f"{name} is {fault}" for name, fault in found.items()])
        raise InputError(f"{folder}: the archive is damaged: {damage}. Restore it from a backup.")


def _write(target: Path, bundle: Bundle, content: Content) -> None:
    for abandoned in target.parent.glob(f".{target.name}.*.partial"):  # by a run that was killed
        shutil.rmtree(abandoned)
    scratch = target.with_name(f".{target.name}.{os.getpid()}.partial")
    manifest = bundle.manifest
    info = {
        "Bagging-Date": manifest["date"],
        "External-Description": manifest["title"],
        "External-Identifier": f"{manifest['release']}/{target.name}",
        "Surveycells-Format-Version": str(FORMAT),
    }
    try:
        for name, (source, digest) in content.items():
            with replacing(scratch / "data" / name) as copy:
                if isinstance(source, bytes):
                    copy.write_bytes(source)
                elif file_digest(shutil.copyfile(source, copy)) != digest:
                    raise InputError(f"{source}: has changed since the build. Run snakemake again.")
        bag.seal(scratch, info)
        scratch.rename(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _require_no_ids(survey: Survey) -> None:
    """The release file is archived, so it must not single out persons."""
    uses = list(survey.person_uses())
    for name, spec in survey.inputs.given().items():
        uses += condition_uses(spec.where, f"inputs.{name}")
        uses += survey.record_uses(name)
    ids = {column_key(column) for column in survey.inputs.persons.id}
    conditions = [use for use in uses if use.chooses_values]
    by_key: dict[str, set[str]] = {}
    for use in conditions:
        by_key.setdefault(use.by, set()).add(column_key(use.column))
    if naming := [key for key, columns in by_key.items() if ids and ids <= columns]:
        raise InputError(
            f"{naming[0]}: its condition names persons by id, and the release file is archived. Drop them with a "
            "correction instead, or set `archive: {inputs: true}` if the archive may hold person-level data."
        )
