"""What a name in the release file stands for: an input's column, and only failing that an item."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from surveycells.columnar import spelled
from surveycells.doubts import doubt
from surveycells.errors import Problems
from surveycells.extracts.ingest import no_such_column
from surveycells.extracts.joining import Join
from surveycells.release.codes import column_key
from surveycells.release.columns import Use, distinct, person_columns, person_uses
from surveycells.release.model import Release


@dataclass(frozen=True)
class Named:
    columns: dict[str, pd.Series]
    food_groups: dict[str, str]  # item -> its column, which has another name if the item's is taken
    absent: list[Use]


def named_columns(release: Release, join: Join, problems: Problems) -> Named:
    columns = {use.column: join.column(use.column) for use in person_columns(release) if join.has(use.column)}
    _doubt_namesakes(release, columns)
    taken = {column_key(name) for name in columns}

    def is_free(name: str) -> bool:
        return column_key(name) not in taken and not column_key(name).startswith("sc_")

    food_groups = {}
    for number, (name, amounts) in enumerate(join.food_groups().items(), 1):
        food_groups[name] = name if is_free(name) else f"sc_foods_{number}"
        columns[food_groups[name]] = amounts
    for name, item in release.items.items():
        stated = item.statistic.source_column(name)
        if stated and stated != name and is_free(name) and (source := spelled(stated, columns)):
            columns[name] = columns[source]
    absent = [use for use in person_uses(release) if not spelled(use.column, columns)]
    # These have a fault of their own.
    unmade = {column_key(name) for name, item in release.items.items() if item.statistic.food_prefixes()}
    unmade |= {column_key(use.by.removeprefix("items.")) for use in absent if _is_source(use, release)}
    for use in distinct(absent):
        if column_key(use.column) in unmade and not _is_source(use, release):
            continue
        named = release.items.get(spelled(use.column, release.items) or "")
        if not named or use.by == f"items.{use.column}" or named.statistic.stands_for_values(use.column):
            problems.add(_absence(use, join))
        else:
            kind = named.statistic.name
            problems.add(f"{use.by}: '{use.column}' is a {kind}, not a value of each person. Name a column.")
    return Named(columns, food_groups, absent)


def _is_source(use: Use, release: Release) -> bool:
    """Whether an item asks for the column to give it another name."""
    item = release.items.get(name := use.by.removeprefix("items."))
    return item is not None and item.statistic.source_column(name) == use.column != name


def _absence(use: Use, join: Join) -> str:
    headers = {name: {of.about["file"]: of.about["header"]} for name, of in join.extracts.items()}
    for file, header in headers.pop("foods", {}).items():
        if spelled(use.column, header):
            return (
                f"{use.by}: the column '{use.column}' is only in the foods file, {file}, which has several rows a "
                "person. Sum its rows with `food_codes`."
            )
    return no_such_column(use, {file: header for each in headers.values() for file, header in each.items()})


def _doubt_namesakes(release: Release, columns: Mapping[str, pd.Series]) -> None:
    """The design can only mean the column. A condition or another item may mean the item."""
    for name, item in release.items.items():
        is_that_column = column_key(item.statistic.source_column(name) or "") == column_key(name)
        if item.statistic.stands_for_values(name) and spelled(name, columns) and not is_that_column:
            users = [
                use.by
                for use in person_uses(release)
                if column_key(use.column) == column_key(name) and not use.by.startswith(("design.", "icc."))
            ]
            if users:
                done = f"an input has a column of the same name, and {users[0]} takes that column, not this item."
                doubt(f"items.{name}", done, "Rename the item; its `label` can stay.", "namesake")
