"""The entries of analyses that printed tables name under `p_values` and `letters`."""

from collections.abc import Iterable, Iterator
from typing import Any

from surveycells.keys.printed import Printed
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.publishing.printed_tables import items_in
from surveycells.release.model import Release


def entries_named(release: Release, tables: Iterable[Printed]) -> dict[str, dict[str, Any]]:
    """By the key of their analysis."""
    tables, found = list(tables), {}
    for analysis, keys in release.analyses():
        names = {name for each in tables if analysis.printed_as for name in getattr(each, analysis.printed_as)}
        if entries := {name: keys[name] for name in sorted(names) if name in keys}:
            found[analysis.key] = entries
    return found


def naming_faults(release: Release) -> Iterator[Fault]:
    """An entry that is about none of a table's figures would leave it looking as if nothing differed."""
    if not any(each.p_values or each.letters for each in release.printed.values()):
        return
    for name, printed in release.printed_tables.items():
        for key, noun in (("p_values", "test or trend"), ("letters", "difference")):
            at = ("printed", name, key)
            entries = [
                each for analysis, keys in release.analyses() if analysis.printed_as == key for each in keys.items()
            ]
            yield from unknown_names(at, noun, getattr(printed, key), dict(entries))
            for entry_name, entry in entries:
                if entry_name in getattr(printed, key) and (fault := _misfit(release, printed, key, entry)):
                    yield at, f"'{entry_name}' {fault}"


def _misfit(release: Release, printed: Printed, key: str, entry: Any) -> str:
    if not set(entry.items) & set(items_in(release, printed)):
        return "has none of this table's items. Add them there, or remove it here."
    if entry.tables and not set(entry.tables) & set(printed.tables):
        return f"is about the table {entry.tables[0]}, which is not printed here. Add that to `tables`, or remove it."
    if key == "p_values" and printed.rows and entry.across in printed.leaves()[0][1]:
        return (
            f"compares the levels of {entry.across}, which run down the page. Remove `levels`, so that they run across."
        )
    return ""
