"""Repeats what is written once over a named list: `out_<nutrient>` is an entry for each nutrient."""

import itertools
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NoReturn

from surveycells import limits
from surveycells.doubts import doubt
from surveycells.errors import InputError, did_you_mean
from surveycells.keys.validation import located
from surveycells.keys.yaml_text import Document, Location
from surveycells.release.definitions import definition_in

Lists = dict[str, dict[str, Mapping[str, Any]]]  # list -> entry -> its fields
_PLACEHOLDER = re.compile(r"<(\w[\w -]*?)(?:\.(\w+))?>")


def lists_of(document: Document, name: str) -> Lists:
    """Takes the `lists` section out of the document."""
    section, lists = document.value.pop("lists", None) or {}, Lists()
    for key, entries in section.items() if isinstance(section, Mapping) else [("", None)]:
        if isinstance(entries, list) and all(isinstance(entry, str | int | float) for entry in entries):
            entries = {str(entry): None for entry in entries}
        if (
            not entries
            or not isinstance(entries, Mapping)
            or not all(isinstance(each or {}, Mapping) for each in entries.values())
        ):
            fault = "expected a list of names such as [a, b], or each name with its fields, such as {a: {label: A}}."
            raise InputError(located(document, name, ("lists", key)[: 1 + bool(key)], fault))
        lists[str(key)] = {str(entry): fields or {} for entry, fields in entries.items()}
    return lists


def repeated(document: Document, lists: Lists, name: str) -> Document:
    """Each repeat keeps the line on which it was typed."""
    if not lists:
        return document
    repeater = _Repeater(document, lists, name)
    return Document(repeater.value(document.value, (), (), {}), repeater.places, repeater.blanks, document.files)


class _Repeater:
    """`typed` is a value's location in the file, `at` that in the result, and `chosen` the entry of each open list."""

    def __init__(self, document: Document, lists: Lists, name: str) -> None:
        self.document, self.lists, self.name = document, lists, name
        self.count = 0
        self.characters = 0
        self.typed_blanks = set(document.blanks)
        self.reviewed: set[Location] = set()
        self.hint = cache(did_you_mean)
        self.places: dict[Location, str] = {}
        self.blanks: list[Location] = []

    def value(self, value: Any, typed: Location, at: Location, chosen: dict[str, str]) -> Any:
        self._grow(typed, values=1)
        if typed in self.document.places:
            self.places[at] = self.document.places[typed]
        if value is None and typed in self.typed_blanks:
            self.blanks.append(at)
        if isinstance(value, Mapping):
            return self._mapping(value, typed, at, chosen)
        if isinstance(value, list | tuple):
            each = (
                (index, entry, choice) for index, entry in enumerate(value) for choice in self._choices(entry, chosen)
            )
            return [
                self.value(entry, (*typed, index), (*at, new), choice)
                for new, (index, entry, choice) in enumerate(each)
            ]
        if isinstance(value, str) and (whole := _PLACEHOLDER.fullmatch(value)) and whole[1] in self.lists:
            field = self._field(whole, typed, chosen)  # which may be a list or a condition
            values, characters = _size(field)
            self._grow(typed, values - 1, characters)
            return field
        return self._text(value, typed, chosen) if isinstance(value, str) else value

    def _mapping(self, entries: Mapping[Any, Any], typed: Location, at: Location, chosen: dict[str, str]) -> Any:
        made: dict[Any, Any] = {}
        for key, entry in entries.items():
            for choice in self._choices(key, chosen):
                new = self._text(key, (*typed, key), choice) if isinstance(key, str) else key
                if new in made:
                    self._fail((*typed, key), f"makes '{new}', which is there already. Rename or remove one.")
                made[new] = self.value(entry, (*typed, key), (*at, new), choice)
                self._doubt_if_alike(entry, (*typed, key), (*at, new), choice.keys() - chosen.keys())
        return made

    def _doubt_if_alike(self, entry: Any, typed: Location, at: Location, repeated_over: set[str]) -> None:
        """Once for each typed entry. It names the first repeat, as `accept` would repeat a placeholder."""
        if not repeated_over or typed in self.reviewed:
            return
        self.reviewed.add(typed)
        definition = definition_in(entry, typed)
        if definition is None:
            return
        used = {name for text in _texts(definition) for name, _ in _PLACEHOLDER.findall(text)}
        unused = sorted(name for name in repeated_over - used if len(self.lists[name]) > 1)
        if unused:
            done = f"is defined in the same way for every entry of the list '{unused[0]}': only the names differ."
            doubt(".".join(map(str, at)), done, f"Put <{unused[0]}> in the definition of {typed[-1]}.", "alike")

    def _grow(self, typed: Location, values: int = 0, characters: int = 0) -> None:
        self.count += values
        self.characters += characters
        if self.count > limits.YAML_VALUES:
            self._fail(typed, f"more than the limit of {limits.YAML_VALUES:,} values, lists written out.")
        if self.characters > limits.YAML_CHARACTERS:
            self._fail(typed, f"more than the limit of {limits.YAML_CHARACTERS:,} characters, lists written out.")

    def _choices(self, value: Any, chosen: dict[str, str]) -> Iterator[dict[str, str]]:
        """A key or a list's entry is repeated for each list that its own text names; a mapping, by its first value."""
        while isinstance(value, Mapping) and value:
            value = next(iter(value.values()))
        found = _PLACEHOLDER.findall(value) if isinstance(value, str) else []
        names = list(dict.fromkeys(name for name, _ in found if name in self.lists and name not in chosen))
        return (
            chosen | dict(zip(names, entries, strict=True))
            for entries in itertools.product(*map(self.lists.__getitem__, names))
        )

    def _text(self, text: str, typed: Location, chosen: dict[str, str]) -> str:
        def filled(found: re.Match[str]) -> str:
            if found[1] not in self.lists:
                if hint := self.hint(found[1], tuple(chosen)):
                    self._fail(typed, f"there is no list '{found[1]}'.{hint}")
                return found[0]
            if not isinstance(field := self._field(found, typed, chosen), str | int | float):
                self._fail(typed, f"{found[0]} is no text for '{chosen[found[1]]}', so it must stand alone.")
            self._grow(typed, characters=len(str(field)))
            return str(field)

        self._grow(typed, characters=len(text))
        return _PLACEHOLDER.sub(filled, text)

    def _field(self, found: re.Match[str], typed: Location, chosen: dict[str, str]) -> Any:
        name, field = found.groups()
        if name not in chosen:
            self._fail(typed, f"{found[0]} stands in an entry that is not repeated. Put <{name}> in the entry's name.")
        fields = self.lists[name][chosen[name]]
        if field and field not in fields:
            self._fail(
                typed, f"lists.{name}.{chosen[name]} has no '{field}'.{did_you_mean(field, fields) or ' Add it.'}"
            )
        return fields[field] if field else chosen[name]

    def _fail(self, typed: Location, fault: str) -> NoReturn:
        raise InputError(located(self.document, self.name, typed, fault))


def _parts(value: Any) -> Iterator[Any]:
    """The value, and every value inside it."""
    yield value
    if isinstance(value, Mapping | list | tuple):
        for entry in value.values() if isinstance(value, Mapping) else value:
            yield from _parts(entry)


def _texts(value: Any) -> Iterator[str]:
    """Its keys among them."""
    for part in _parts(value):
        if isinstance(part, Mapping):
            yield from map(str, part)
        elif isinstance(part, str):
            yield part


def _size(value: Any) -> tuple[int, int]:
    """In values and in characters."""
    return sum(1 for _ in _parts(value)), sum(map(len, _texts(value)))
