"""What is usable of a faulty release file, so that `check` can go on to the data and report no false problem."""

import copy
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from surveycells.analyses import ANALYSES
from surveycells.errors import Problem, Problems
from surveycells.estimation.items import PRESENTATION_KEYS
from surveycells.keys.validation import validated
from surveycells.keys.yaml_text import Document
from surveycells.release.model import Release, kind_of

_STAND_INS = {"title": "Untitled", "date": "2000-01-01"}
_ROUNDS = 10
_NAMED = ("dimensions", "tables", "items", "variables")  # sections whose entries others refer to
_REFERRING = ("printed", "unpublished", "report", "reference", *(analysis.key for analysis in ANALYSES))
_SHAPING_THE_DATA = ("inputs", "corrections", "synthetic")


@dataclass(frozen=True)
class Salvaged:
    release: Release
    lost: list[tuple[str, ...]]  # the keys that had to be left out

    def explains(self, problem: Problem) -> bool:
        """Whether a later problem may only follow from an entry that was left out."""
        return any(problem.unknown == at[1] for at in self.lost if at[0] in _NAMED and len(at) > 1)


def salvaged(document: Document, name: str, problems: Problems) -> Salvaged | None:
    """Report the faults; then read misspelt keys as meant, and leave out whatever else is faulty."""
    with problems.gathered():
        return Salvaged(validated(kind_of(document.value), document, name), [])
    if document.value.get("pool"):
        return None
    keys, lost = copy.deepcopy(document.value), []
    for _ in range(_ROUNDS):
        keys = _STAND_INS | keys
        try:
            return Salvaged(_with_stand_ins(Release.model_validate(keys), lost), lost)
        except ValidationError as error:
            faults = error.errors()
        for fault in [fault for fault in faults if fault["type"] == "unknown_key"] or faults:
            if at := _mend(keys, fault["loc"], str(fault.get("ctx", {}).get("meant", ""))):
                lost.append(at)
        if any(at[0] in _SHAPING_THE_DATA for at in lost):
            return None
        if any(at[0] in _NAMED and at[-1] not in PRESENTATION_KEYS for at in lost):
            keys = {key: value for key, value in keys.items() if key not in _REFERRING}
    return None


def _mend(keys: dict[str, Any], at: tuple[str | int, ...], meant: str) -> tuple[str, ...]:
    """Rename the key at the fault to `meant`. Without that, take it out, or its whole entry, and return which."""
    parent, path, inner = keys, list[str](), keys
    whole_item = at[:1] in (("items",), ("variables",)) and not meant and at[-1] not in PRESENTATION_KEYS
    for part in map(str, at[:2] if whole_item else at):
        spellings = [key for key in inner if part in (key, key.lower())] if isinstance(inner, dict) else []
        if spellings:
            path.append(part if part in spellings else spellings[0])
            parent, inner = inner, inner[path[-1]]
    if path:
        del parent[path[-1]]
        if meant:
            parent.setdefault(meant, inner)
    return () if meant else tuple(path)


def _with_stand_ins(release: Release, lost: list[tuple[str, ...]]) -> Release:
    """What was lost may have narrowed the population, or dealt with lonely PSUs."""
    plain = release.plain()
    if any(at[0] == "population" or at[0] not in Release.model_fields for at in lost):
        plain["population"] = {release.design.weight: {"missing": False}}
    if any(at[0] == "design" for at in lost) and not release.design.replicates:
        plain["design"]["lonely_psu"] = "remove"
    return Release.model_validate(plain)
