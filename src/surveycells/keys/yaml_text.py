"""YAML read as it was typed: `No`, `On` and `1.10` stay text, and the models give values their types."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from surveycells import limits
from surveycells.errors import InputError
from surveycells.text_encoding import decode_text

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = {"", "~", "null", "Null", "NULL"}
_LOOKALIKES = str.maketrans({"\u00a0": " "})  # a no-break space, from text pasted out of a web page

Location = tuple[str | int, ...]
Fault = tuple[Location, str]


@dataclass(frozen=True)
class Document:
    value: Any
    places: dict[Location, str]  # "file, line N" of each key and list entry
    blanks: list[Location] = field(default_factory=list)  # keys with nothing after them, not even `null`
    files: list[Path] = field(default_factory=list)  # of a release: its own, and then those that it extends


def read_yaml(path: Path) -> Document:
    try:
        with path.open("rb") as file:
            content = file.read(limits.YAML_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the name and the folder.") from None
    if len(content) > limits.YAML_BYTES:
        raise InputError(f"{path}: is larger than the limit of {limits.YAML_BYTES:,} bytes. Is it the right file?")
    return parse_yaml(decode_text(content, str(path)), str(path))


def parse_yaml(text: str, name: str) -> Document:
    try:
        return _Builder(name, yaml.parse(text.translate(_LOOKALIKES), Loader=_PARSER)).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        tabbed = "\t" in "".join(text.splitlines()[line : line + 1])
        advice = "Indent with spaces, not tabs." if tabbed else "Check the indentation, and quote text that has : or #."
        raise InputError(f"{name}, line {line + 1}: not valid YAML ({error.problem}). {advice}") from None
    except yaml.YAMLError:
        raise InputError(f"{name}: is not a text file. Save it as UTF-8 text.") from None


class _Builder:
    """Builds values from parser events, so that the limits hold before anything large or deep exists."""

    def __init__(self, name: str, events: Iterator[Any]) -> None:
        self.name = name
        self.events = events
        self.places: dict[Location, str] = {}
        self.blanks: list[Location] = []
        self.anchors: dict[str, tuple[Any, int, int, int]] = {}  # value, its values, its characters, its height
        self.count = 0
        self.characters = 0
        self.deepest = 0

    def document(self) -> Document:
        values = [self._node(event, ()) for event in self.events if isinstance(event, yaml.NodeEvent)]
        values = [value for value in values if value is not None]
        if len(values) > 1:
            raise InputError(f"{self.name}: holds several YAML documents. Remove the `---` lines between them.")
        return Document(values[0] if values else None, self.places, self.blanks)

    def _place(self, event: Any) -> str:
        return f"{self.name}, line {event.start_mark.line + 1}"

    def _grow(self, event: Any, count: int, depth: int) -> None:
        self.count += count
        self.deepest = max(self.deepest, depth)
        if depth > limits.YAML_DEPTH:
            raise InputError(f"{self._place(event)}: nested deeper than the limit of {limits.YAML_DEPTH} levels.")
        if self.count > limits.YAML_VALUES:
            raise InputError(
                f"{self._place(event)}: more than the limit of {limits.YAML_VALUES:,} values, aliases written out."
            )
        if self.characters > limits.YAML_CHARACTERS:
            limit = f"{limits.YAML_CHARACTERS:,} characters"
            raise InputError(f"{self._place(event)}: more than the limit of {limit}, aliases written out.")

    def _node(self, event: Any, location: Location) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(f"{self._place(event)}: the alias *{event.anchor} has no finished anchor above it.")
            value, count, characters, height = self.anchors[event.anchor]
            self.characters += characters
            self._grow(event, count, len(location) + height)
            return value
        count_before = self.count
        characters_before = self.characters
        deepest_before = self.deepest
        self.deepest = 0
        self._grow(event, 1, len(location))
        if isinstance(event, yaml.ScalarEvent):
            self.characters += len(event.value)
            value = None if not event.style and event.value in _NULLS else event.value
            if value is None and not event.value and location:
                self.blanks.append(location)
        elif isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(location)
        else:
            value = self._sequence(location)
        if event.anchor:
            characters = self.characters - characters_before
            self.anchors[event.anchor] = (value, self.count - count_before, characters, self.deepest - len(location))
        self.deepest = max(self.deepest, deepest_before)
        return value

    def _sequence(self, location: Location) -> list[Any]:
        values: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.places[*location, len(values)] = self._place(event)
            values.append(self._node(event, (*location, len(values))))
        return values

    def _mapping(self, location: Location) -> dict[str, Any]:
        values: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise InputError(f"{self._place(event)}: a key must be plain text. Quote text that starts with {{.")
            key = event.value.strip()
            self.characters += len(key)
            if key in values:
                raise InputError(f"{self._place(event)}: the key '{key}' is repeated. Rename or remove one of the two.")
            self.places[*location, key] = self._place(event)
            value = self._node(next(self.events), (*location, key))
            if key != "<<" or event.style:
                values[key] = value
                continue
            sources = value if isinstance(value, list) else [value]
            for source in sources:
                if not isinstance(source, dict):
                    raise InputError(f"{self._place(event)}: `<<` merges mappings only.")
                merged |= {name: entry for name, entry in source.items() if name not in merged}
        return merged | values
