"""Entries whose name is only a name: what they hold defines them, so repeats that hold the same are the same."""

from collections.abc import Mapping
from typing import Any

from surveycells.analyses import ANALYSES
from surveycells.estimation.items import DEFINING_KEYS, PRESENTATION_KEYS
from surveycells.keys.yaml_text import Location

_SECTIONS = {"inputs", "variables", "items", "printed", *(each.key for each in ANALYSES if each.section)}
_WORDING = {*PRESENTATION_KEYS, "called", "source", "title", "number", "notes"}


def definition_in(entry: Any, at: Location) -> Any:
    """The entry without its labels. None where its name may be a column, a level or a table, and so has a meaning."""
    section, *keys = (str(part).lower() for part in at)
    if section == "dimensions" and len(keys) in (1, 2):  # a dimension, or a level
        return entry
    if section == "inputs" and keys[1:-1] == ["layout", "columns"]:
        return entry
    if section not in _SECTIONS or len(keys) != 1 or not isinstance(entry, Mapping):
        return None
    given = {str(key).lower(): value for key, value in entry.items() if value is not None}
    if section == "items" and not given.keys() & DEFINING_KEYS:
        return None
    return {key: value for key, value in given.items() if key not in _WORDING}
