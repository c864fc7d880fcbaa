"""A release file laid over the files that it `extends`."""

from pathlib import Path
from types import MethodType
from typing import Any, NamedTuple

from surveycells import limits
from surveycells.errors import InputError
from surveycells.keys.validation import located
from surveycells.keys.yaml_text import Document, read_yaml
from surveycells.pools.keys import Pool
from surveycells.release.blanks import doubt_blank_keys
from surveycells.release.lists import Lists, lists_of, repeated
from surveycells.release.model import Release

_REPLACED_WHOLE = {"population", "reference"}


def extended(path: Path) -> Document:
    """A list serves all the files, as the last to give it has it."""
    lists: Lists = {}
    return _merged(_read_with_bases(path, lists, 0), lists)


class _File(NamedTuple):
    path: Path
    own: Document
    bases: list["_File"]


def _read_with_bases(path: Path, lists: Lists, depth: int) -> _File:
    own = read_yaml(path)
    if not isinstance(own.value, dict):
        raise InputError(f"{path}: is not a release file. It must hold keys such as title, inputs and design.")
    own = _with_sections_in_lower_case(own)
    names = own.value.pop("extends", None) or []
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(located(own, str(path), ("extends",), "expected a file name, or a list of them."))
    if depth >= limits.EXTENDS_DEPTH or len(names) > limits.EXTENDS_DEPTH - depth:
        raise InputError(f"{path}: `extends` goes in a circle, or past the limit of {limits.EXTENDS_DEPTH} files.")
    bases = [_read_with_bases(path.parent / name, lists, depth + len(names)) for name in names]
    lists |= lists_of(own, str(path))
    return _File(path, own, bases)


def _merged(file: _File, lists: Lists) -> Document:
    document = Document({}, {}, files=[file.path])
    for layer in [*(_merged(base, lists) for base in file.bases), repeated(file.own, lists, str(file.path))]:
        doubt_blank_keys(layer, inherited=document.value)
        value, places = _laid_over(document.value, layer.value), document.places | layer.places
        document = Document(value, places, files=[*document.files, *layer.files])
    return document


def _with_sections_in_lower_case(own: Document) -> Document:
    """So that `Design` is laid over `design`, and its `PSU` over `psu`. A repeated key stays, to be reported."""

    def lowered(section: dict[str, Any], keys: list[str]) -> dict[str, Any]:
        names = [name.lower() if name.lower() in keys else name for name in section]
        return dict(zip(names, section.values(), strict=True)) if len(set(names)) == len(names) else section

    value = lowered(own.value, ["extends", "lists", *Release.keys()])
    for name, field in Release.model_fields.items():
        keys = getattr(Pool if name == "pool" else field.annotation, "keys", None)
        if isinstance(value.get(name), dict) and isinstance(keys, MethodType):
            value[name] = lowered(value[name], keys())
    return Document(value, own.places, own.blanks)


def _laid_over(base: dict[str, Any], top: dict[str, Any]) -> dict[str, Any]:
    """Sections merge entry by entry; `null` removes an inherited section, table, item, ICC or difference."""
    merged = dict(base)
    for key, value in top.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict) and isinstance(base.get(key), dict) and key not in _REPLACED_WHOLE:
            removed = {name for name in value if value[name] is None and name in base[key] and key != "design"}
            merged[key] = {name: entry for name, entry in (base[key] | value).items() if name not in removed}
        else:
            merged[key] = value
    return merged
