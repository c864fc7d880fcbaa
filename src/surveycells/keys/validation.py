"""Turns pydantic's findings into messages that give the place, the fault and the remedy."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from surveycells.errors import InputError, did_you_mean
from surveycells.keys.yaml_text import Document, Fault, Location

T = TypeVar("T")

_EXPECTED = {
    "model_type": "a mapping such as {key: value}",
    "dict_type": "a mapping such as {key: value}",
    "list_type": "a list such as [a, b]",
    "tuple_type": "a list such as [a, b]",
    "string_type": "text",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "float_parsing": "a number with a decimal point, such as 1.5",
    "float_type": "a number",
    "bool_parsing": "true or false",
}


def validated(kind: type[T], document: Document, name: str) -> T:
    try:
        return TypeAdapter(kind).validate_python(document.value)
    except ValidationError as error:
        problems = [located(document, name, tuple(found["loc"]), _fault(found)) for found in error.errors()]
        raise InputError(*few_a_line(problems)) from None


def few_a_line(problems: Iterable[str]) -> list[str]:
    """One slip in an entry that is repeated over a list is one problem."""
    by_line: dict[str, list[str]] = {}
    for problem in dict.fromkeys(problems):
        by_line.setdefault(line[0] if (line := re.match(r".*?, line \d+: ", problem)) else problem, []).append(problem)
    return [
        problem
        for first, *others in by_line.values()
        for problem in (
            [f"{first} ({len(others):,} more like it from this line.)"] if len(others) > 3 else [first, *others]
        )
    ]


@contextmanager
def at_their_lines(document: Document) -> Iterator[None]:
    """Put the file and line before each problem of the data that names a variable, an item or a dimension."""
    try:
        yield
    except InputError as error:
        entries = {".".join(map(str, at)): place for at, place in document.places.items() if len(at) == 2}
        keys = sorted((key for key in entries if key.startswith(("variables.", "items.", "dimensions."))), key=len)
        pattern = re.compile(f"({'|'.join(map(re.escape, reversed(keys))) or '(?!)'})(?=:| names| needs)")
        named = (
            (problem, not re.match(r"[^:]*, line \d", problem) and pattern.search(problem))
            for problem in error.problems
        )
        raise InputError(*few_a_line(f"{entries[key[1]]}: {each}" if key else each for each, key in named)) from None


def located(document: Document, name: str, at: Location, fault: str) -> str:
    """`fault`, after the file, line and keys that lead to it."""
    at = tuple(part for part in at if not str(part).startswith("("))  # the tags of unions
    places = document.places
    if at not in places:  # a key may have been typed in capitals
        places = {_folded(keys): place for keys, place in places.items()} | places
    ancestors = (keys for length in range(len(at), 0, -1) for keys in (at[:length], _folded(at[:length])))
    place = next((places[ancestor] for ancestor in ancestors if ancestor in places), name)
    keys = ".".join(part if isinstance(part, str) else f"entry {part + 1}" for part in at)
    return f"{place}: {keys}: {fault}" if keys else f"{place}: {fault}"


def unknown_names(at: Location, kind: str, names: Collection[str], known: Collection[str]) -> Iterator[Fault]:
    for name in names:
        if name not in known:
            yield at, f"there is no {kind} '{name}'.{did_you_mean(name, known) or ' Define it, or remove it here.'}"


def _folded(at: Location) -> Location:
    return tuple(part.lower() if isinstance(part, str) else part for part in at)


def _fault(found: Mapping[str, Any]) -> str:
    kind, value = found["type"], found["input"]
    if kind == "missing":
        return "this key is required. Add it."
    if kind == "unknown_key":
        return str(found["ctx"]["advice"])
    if kind == "value_error":
        return f"{found['ctx']['error']}."
    if kind == "string_too_short":
        return "is empty. Fill it in."
    if kind == "too_short":
        return f"needs at least {found['ctx']['min_length']} of its entries."
    given = "nothing" if value is None else f"'{value}'" if isinstance(value, str) else f"a {_shape(value)}"
    expected = "a date as YYYY-MM-DD" if kind.startswith("date") else _EXPECTED.get(kind)
    return f"expected {expected}, found {given}." if expected else f"{found['msg']}; found {given}."


def _shape(value: object) -> str:
    return "mapping" if isinstance(value, dict) else type(value).__name__
