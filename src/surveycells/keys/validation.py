"""Turns pydantic's findings into messages that give the place, the fault and the remedy."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from surveycells.errors import InputError, Problem, as_problem, counted, did_you_mean
from surveycells.keys.yaml_text import Document, Fault, Location

T = TypeVar("T")

_MOST_OF_A_LINE = 3
_EXPECTED = {
    "model_type": "a mapping such as {{key: value}}",
    "dict_type": "a mapping such as {{key: value}}",
    "list_type": "a list such as [a, b]",
    "tuple_type": "a list such as [a, b]",
    "string_type": "text",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "float_parsing": "a number with a decimal point, such as 1.5",
    "float_type": "a number",
    "int_from_float": "a whole number",
    "int_parsing_size": "a smaller number",
    "finite_number": "a finite number",
    "greater_than": "a number above {gt:,}",
    "greater_than_equal": "a number of at least {ge:,}",
    "less_than": "a number below {lt:,}",
    "less_than_equal": "a number of at most {le:,}",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "literal_error": "{expected}",
    "none_required": "nothing",
}
_FORMS = {  # each `pattern` that a key has, in words
    "^https?://": "an address that starts with http:// or https://",
    "^[0-9a-fA-F]{64}$": "a digest of 64 hexadecimal digits",
    r"(?i)\.(png|jpe?g|svg)$": "a .png, .jpg or .svg file",
    r"^\w+$": "digits or letters only, such as 26",
}
_LONGEST_SHOWN = 80  # characters of a faulty value


def validated(kind: type[T], document: Document, name: str) -> T:
    try:
        return TypeAdapter(kind).validate_python(document.value)
    except ValidationError as error:
        by_key: dict[Location, list[Mapping[str, Any]]] = {}  # a key that takes two forms has a finding for each
        for found in error.errors():
            by_key.setdefault(_without_tags(found["loc"]), []).append(found)
        problems = [located(document, name, at, Problem(_fault(found), "invalid-key")) for at, found in by_key.items()]
        raise InputError(*few_a_line(problems)) from None


def few_a_line(problems: Iterable[Problem]) -> list[Problem]:
    """One slip in an entry that is repeated over a list is one problem."""
    by_line: dict[str, list[Problem]] = {}
    for problem in dict.fromkeys(problems):
        by_line.setdefault(problem.place or problem, []).append(problem)
    kept = []
    for first, *others in by_line.values():
        if len(others) > _MOST_OF_A_LINE:
            kept.append(first.reworded(f"{first} ({len(others):,} more like it from this line.)"))
        else:
            kept += [first, *others]
    return kept


@contextmanager
def at_their_lines(document: Document) -> Iterator[None]:
    """Put the file and line before each problem of the data that is about a variable, an item or a dimension."""
    try:
        yield
    except InputError as error:
        problems = []
        for problem in error.problems:
            is_entry = problem.at[:1] in (("variables",), ("items",), ("dimensions",))
            place = document.places.get(problem.at) if is_entry and not problem.place else None
            problems.append(problem.placed(place) if place else problem)
        raise InputError(*few_a_line(problems)) from None


def located(document: Document, name: str, at: Location, fault: str) -> Problem:
    """`fault`, after the file, line and keys that lead to it."""
    keys = ".".join(part if isinstance(part, str) else f"entry {part + 1}" for part in at)
    text = f"{keys}: {fault}" if keys else fault
    problem = as_problem(fault).reworded(text)
    if place := _place(document, at):
        return problem.placed(place)
    return problem.reworded(f"{name}: {text}")


def _place(document: Document, at: Location) -> str | None:
    """Of the entry, or else of the nearest one above it."""
    places = document.places
    if at not in places:  # a key may have been typed in capitals
        places = {_folded(keys): place for keys, place in places.items()} | places
    for length in range(len(at), 0, -1):
        if place := places.get(at[:length]) or places.get(_folded(at[:length])):
            return place
    return None


def unknown_name(kind: str, name: str, known: Iterable[str]) -> Problem:
    advice = did_you_mean(name, known) or " Define it, or remove it here."
    return Problem(f"there is no {kind} '{name}'.{advice}", "unknown-name", unknown=name)


def unknown_names(at: Location, kind: str, names: Collection[str], known: Collection[str]) -> Iterator[Fault]:
    for name in names:
        if name not in known:
            yield at, unknown_name(kind, name, known)


def _folded(at: Location) -> Location:
    return tuple(part.lower() if isinstance(part, str) else part for part in at)


def _without_tags(at: Location) -> Location:
    """Pydantic adds the tag of a union's member, which we write in brackets, and a mark for a mapping's key."""
    return tuple(part for part in at if not re.fullmatch(r"\([a-z ]+\)|\[key\]", str(part)))


def _fault(findings: list[Mapping[str, Any]]) -> str:
    """Of one key, in our own words whatever the finding."""
    found = findings[0]
    kind, context = found["type"], found.get("ctx", {})
    if kind == "missing" and isinstance(found["loc"][-1], int):
        return "is missing from the list. Add it."
    if kind == "missing":
        return "this key is required. Add it."
    if kind == "unknown_key":
        return str(context["advice"])
    if kind == "value_error":
        return f"{context['error']}."
    if kind == "string_too_short":
        return "is empty. Fill it in."
    if kind == "too_short":
        return f"needs at least {context['min_length']} of its entries."
    if kind == "too_long":
        return f"takes at most {context['max_length']} entries, and has {len(found['input']):,}. Remove the others."
    given = _in_words(found["input"])
    if expected := " or ".join(dict.fromkeys(filter(None, map(_expected, findings)))):
        return f"expected {expected}, found {given}."
    return f"cannot take {given}. See this key in docs/release-keys.md."


def _expected(found: Mapping[str, Any]) -> str:
    kind = found["type"]
    context = {key: _plain_number(value) for key, value in found.get("ctx", {}).items()}
    if kind.startswith("date"):
        return "a date as YYYY-MM-DD"
    if kind == "string_too_long":
        return f"at most {counted(context['max_length'], 'character')}"
    if kind == "string_pattern_mismatch":
        return _FORMS.get(context["pattern"], "")
    return _EXPECTED.get(kind, "").format(**context)


def _plain_number(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _in_words(value: object) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, Mapping):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list"
    text = str(value)
    return f"'{text}'" if len(text) <= _LONGEST_SHOWN else f"'{text[:_LONGEST_SHOWN]}...'"
