"""Reads and validates release files and corrections files."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from surveycells.doubts import doubt, doubt_again, gathered_doubts
from surveycells.errors import InputError, did_you_mean
from surveycells.keys.inputs import Correction, Inputs
from surveycells.keys.section import Section
from surveycells.keys.validation import few_a_line, located, validated
from surveycells.keys.yaml_text import Document, read_yaml
from surveycells.pools.keys import RELEASE_ID, Member, Pool
from surveycells.publishing.members import withheld_by
from surveycells.release.blanks import doubt_blank_levels
from surveycells.release.consistency import inconsistencies
from surveycells.release.extending import extended
from surveycells.release.lists import lists_of, repeated
from surveycells.release.model import Release, kind_of


def load_release(path: Path) -> Release:
    return release_from(read_release_document(path), str(path))


def release_from(document: Document, name: str) -> Release:
    release = validated(kind_of(document.value), document, name)
    require_consistent(release, document, name)
    doubt_blank_levels(document)
    return release


def require_consistent(release: Release, document: Document, name: str) -> None:
    if faults := inconsistencies(release):
        raise InputError(*few_a_line(located(document, name, at, fault) for at, fault in faults))


def require_tables(release: Release, name: str) -> None:
    if release.only_serves_a_pool:
        raise InputError(
            f"{name}: has no `tables` and no `items`, so it can only serve a pool. Add them, or name the pool."
        )


def read_release_document(path: Path, in_pool: bool = False) -> Document:
    document = extended(path)
    if document.value.get("pool") and in_pool:
        raise InputError(f"{path}: is itself a pool. List its releases under `pool.releases` instead.")
    return _with_members(document, path) if document.value.get("pool") else document


def _with_members(document: Document, path: Path) -> Document:
    """A pool, with what it takes from its releases' own files. An archived one has that already."""
    keys, files = document.value, [*document.files]
    for key in ("inputs", "corrections", "design", "synthetic"):
        if key in keys:
            fault = "a pool takes this from each of its releases. Remove it, or write `null` if it is inherited."
            raise InputError(located(document, str(path), (key,), fault))
    pool = validated(_OfPool, Document({"pool": keys["pool"]}, document.places), str(path)).pool
    if list(pool.members) == list(pool.releases):
        return document
    members = {}
    for name in pool.releases:
        if not re.fullmatch(RELEASE_ID, name) or not (file := path.with_name(f"{name}.yaml")).is_file():
            hint = did_you_mean(name, (other.stem for other in path.parent.glob("*.yaml")))
            raise InputError(located(document, str(path), ("pool", "releases"), f"there is no release '{name}'.{hint}"))
        with gathered_doubts() as doubts:
            own = read_release_document(file, in_pool=True)
            member = release_from(own, str(file))
        doubt_again(doubts, name)
        if member.population and "population" not in keys:
            done = "the pool has none, and does not take that of its releases, so everybody with a weight is in it."
            doubt(
                "population",
                done,
                "Give the pool its `population`; `{}` is everybody.",
                "no-population",
                acceptable=False,
            )
        members[name] = {key: value for key, value in member.plain().items() if key in Member.model_fields}
        members[name]["withheld"] = withheld_by(member.with_likely_members(), member.least_sizes)
        files += own.files
    pooled = {**keys["pool"], "members": members}
    return Document(keys | {"pool": pooled}, document.places, files=list(dict.fromkeys(files)))


class _OfPool(Section):
    pool: Pool


def given_document(keys: Mapping[str, Any]) -> Document:
    own = Document(dict(keys), {})
    return repeated(own, lists_of(own, "release"), "release")


def load_corrections(path: Path, inputs: Inputs) -> list[Correction]:
    document = read_yaml(path)
    corrections = validated(list[Correction], Document(document.value or [], document.places), str(path))
    faults = [
        located(
            document,
            str(path),
            (index, "input"),
            f"the release has no {correction.input} input.{did_you_mean(correction.input, inputs.given())}",
        )
        for index, correction in enumerate(corrections)
        if correction.input not in inputs.given()
    ]
    if faults:
        raise InputError(*faults)
    for index, *keys in document.blanks:
        if str(keys[0]).lower() == "set" and len(keys) == 2:
            done = f"entry {int(index) + 1} leaves the new value of {keys[1]} blank, so it is set to missing."
            doubt("corrections", done, "Fill in `set`, or write `null`.", "blank", acceptable=False)
    return corrections
