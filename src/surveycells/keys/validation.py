"""Turns pydantic's findings into messages that give the place, the fault and the remedy."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from surveycells.errors import InputError, Problem, as_problem, did_you_mean
from surveycells.keys.yaml_text import Document, Fault, Location

T = TypeVar("T")

_MOST_OF_A_LINE = 3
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
        problems = [
            located(document, name, tuple(found["loc"]), Problem(_fault(found), "invalid-key"))
            for found in error.errors()
        ]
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
    at = tuple(part for part in at if not str(part).startswith("("))  # the tags of unions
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
