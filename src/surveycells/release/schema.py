"""A JSON Schema of the release file as it is typed, for editors. `check` remains the judge."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from surveycells.files import write_text
from surveycells.keys.section import Section
from surveycells.release.model import Release

FILE_NAME = "release.schema.json"  # in config/
_ONE_VALUE = ["string", "number", "boolean"]
_INHERITED_OR_LISTED = {"type": ["null", "string"], "pattern": "<.+>"}  # as `extends` and `lists` allow
_BEFORE_THE_MODEL = {
    "extends": {"description": "Release files whose keys this one starts from.", "type": ["array", "string"]},
    "lists": {"description": "Lists over which an entry with <list> in its name is repeated.", "type": "object"},
}


def schema_text() -> str:
    generated = Release.model_json_schema()
    sections = {kind.__name__: kind for kind in _subclasses(Section)}
    definitions = {name: _of_section(each, sections[name]) for name, each in generated.pop("$defs").items()}
    whole = _mapping(generated)
    whole["properties"] |= _BEFORE_THE_MODEL
    schema = {"$schema": "http://json-schema.org/draft-07/schema#", **whole, "definitions": definitions}
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n"


def _subclasses(kind: type[Section]) -> Iterator[type[Section]]:
    for each in kind.__subclasses__():
        yield each
        yield from _subclasses(each)


def _of_section(generated: dict[str, Any], kind: type[Section]) -> dict[str, Any]:
    mapping = _mapping(generated)
    if kind.typed_as:
        return {"anyOf": [mapping, {"type": list(kind.typed_as), "items": {"type": _ONE_VALUE}}]}
    return mapping


def _mapping(generated: dict[str, Any]) -> dict[str, Any]:
    """No key is required, as a file that it extends may have it."""
    others = generated.get("additionalProperties", False)
    return {
        "type": "object",
        "properties": {key: _value(each) for key, each in generated["properties"].items()},
        "patternProperties": {"<.+>": {}},
        "additionalProperties": _value(others) if isinstance(others, dict) else others,
    }


def _value(generated: dict[str, Any]) -> dict[str, Any]:
    described = {key: generated[key] for key in ("description",) if key in generated}
    return described | _any_of(_forms(generated))


def _any_of(forms: list[dict[str, Any]]) -> dict[str, Any]:
    """Text and lists make one schema, because an editor shows stray bars where several alternatives fit a value."""
    types = [each for form in forms for each in _types_of(form)]
    if "string" in types and all(map(_types_of, forms)) and len(set(types)) == len(types):
        return {key: value for form in forms for key, value in form.items()} | {"type": [*types, "null"]}
    return {"anyOf": [*forms, _INHERITED_OR_LISTED]}


def _types_of(form: dict[str, Any]) -> list[str]:
    named = form.get("type", [])
    return [named] if isinstance(named, str) else named


def _forms(generated: dict[str, Any]) -> list[dict[str, Any]]:
    """A list of one may be typed bare, and text without quotes."""
    if "$ref" in generated:
        return [{"$ref": generated["$ref"].replace("$defs", "definitions")}]
    if choices := generated.get("anyOf") or generated.get("oneOf"):
        return [form for each in choices for form in _forms(each)]
    if "enum" in generated or "const" in generated:
        return [{"enum": generated.get("enum") or [generated["const"]]}]
    match generated.get("type"):
        case "null":
            return []
        case "string":
            return [{"type": _ONE_VALUE}]
        case "array":
            entry = generated.get("items") or {"anyOf": generated["prefixItems"]}
            return [{"type": "array", "items": _value(entry)}, *_forms(entry)]
        case "object" if entries := _entries_of(generated):
            return [{"type": "object", "additionalProperties": _value(entries)}, *_as_names(entries)]
    return [{key: value for key, value in generated.items() if key not in ("title", "description", "default")}]


def _entries_of(generated: dict[str, Any]) -> dict[str, Any] | None:
    """What a mapping holds, whether or not its names must fit a pattern."""
    found = [generated.get("additionalProperties"), *generated.get("patternProperties", {}).values()]
    return next((each for each in found if isinstance(each, dict)), None)


def _as_names(entries: dict[str, Any]) -> list[dict[str, Any]]:
    """A mapping of names to plain values, such as `by` or `pool.releases`, may be a list of the names."""
    is_plain = entries.get("type") in _ONE_VALUE
    return [{"type": ["array", "string"]}] if is_plain else []


if __name__ == "__main__":
    write_text(Path(sys.argv[1]) / FILE_NAME, schema_text())
