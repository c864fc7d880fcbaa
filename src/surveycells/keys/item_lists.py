"""Keys that list items. Their patterns are written out once, so that whatever reads such a key sees only names."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, TypeVar, get_args

from surveycells import limits
from surveycells.keys.section import OneOrMore, Section
from surveycells.keys.tables import matching

S = TypeVar("S")


@dataclass(frozen=True)
class ListsItems:
    """Marks such a key. A pattern passes over an item unless `suits(the key's section, the item)`."""

    suits: Callable[[Any, Any], bool] = lambda section, item: True


ItemList = Annotated[OneOrMore[str], ListsItems()]


def with_items_named(keys: S, items: Mapping[str, Any]) -> S:
    """With each entry of each list of items, at any depth, replaced by the names of the `items` that match it.

    An entry that matches none is kept, for the checks to report. It is applied again when families are replaced.
    """
    return _Naming(items).within(keys)


class _Naming:
    def __init__(self, items: Mapping[str, Any]) -> None:
        self.items = items
        self.stands_for = cache(lambda entry: matching(entry, items))
        self.count = 0

    def within(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self.within(entry) for key, entry in value.items()}
        if isinstance(value, list):
            return [self.within(entry) for entry in value]
        if not isinstance(value, Section):
            return value
        marks = _marks(type(value))
        changed = {}
        for key, entry in value:
            new = self._names(entry, marks[key], value) if entry and key in marks else self.within(entry)
            if new != entry:
                changed[key] = new
        return value.model_copy(update=changed) if changed else value

    def _names(self, entries: list[str], mark: ListsItems, section: Section) -> list[str]:
        names = []
        for entry in entries:
            found = self.stands_for(entry)
            self.count += len(found)
            if self.count > limits.YAML_VALUES:
                raise ValueError(
                    f"more than the limit of {limits.YAML_VALUES:,} values, patterns written out. Use narrower ones"
                )
            suited = [name for name in found if mark.suits(section, self.items[name])]
            names += suited or found or [entry]  # where none suits, the checks say why
        return list(dict.fromkeys(names))


@cache
def _marks(kind: type[Section]) -> dict[str, ListsItems]:
    return {
        key: mark for key, field in kind.model_fields.items() for mark in _marks_in(field.annotation, *field.metadata)
    }


def _marks_in(*annotations: Any) -> Iterator[ListsItems]:
    for annotation in annotations:
        if isinstance(annotation, ListsItems):
            yield annotation
        yield from _marks_in(*get_args(annotation))
