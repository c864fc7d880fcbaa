"""The analysis file: one row a sampled person, with every column that the release uses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from surveycells import limits
from surveycells.columnar import Columns, spelled
from surveycells.errors import InputError, Problems
from surveycells.extracts.coded import shown
from surveycells.extracts.design_columns import ANALYSED, DesignColumns
from surveycells.extracts.joining import Join
from surveycells.extracts.left_out import doubt_lost_psus, doubt_persons_without_records
from surveycells.extracts.names import Named
from surveycells.keys.codes import canonical_code
from surveycells.keys.conditions import tests_of
from surveycells.release.model import Release


@dataclass(frozen=True)
class AnalysisFile:
    frame: pd.DataFrame
    about: dict[str, Any]  # labels, aliases, the levels that the data gave, and counts of records
    dropped_with_person: list[dict[str, Any]]


def analysis_file(
    release: Release, extracts: Mapping[str, Columns], problems: Problems, member: str = ""
) -> AnalysisFile:
    """Finds as many faults as it can, and leaves them in `problems`; the result may then lack columns.

    `member` is the release's name in a pool.
    """
    join = Join(release, extracts, problems)
    if not join.length:
        raise InputError(f"{extracts['persons'].about['file']}: has no person. Check the file, and its `where`.")
    about = _codebook(release, join)
    named = Named(release, join, about["aliases"], problems, member)
    columns, matcher, absent = named.columns, named.matcher, {use.by for use in named.absent}
    in_population = np.zeros(join.length, dtype=bool) if "population" in absent else matcher.holds(release.population)
    columns[ANALYSED] = pd.Series(in_population)
    if not any(by.startswith("design") for by in absent):
        design = DesignColumns(release.design, matcher, join, problems)
        columns |= {name: pd.Series(values) for name, values in design.derive(in_population).items()}
        for name, icc in release.icc.items():
            for column in [] if icc.by_psu or f"icc.{name}.cluster" in absent else icc.cluster:
                design.labels(column, columns[ANALYSED].to_numpy(), f"icc.{name}.cluster")
        doubt_lost_psus(release.design, join)
    doubt_persons_without_records(release, join, columns[ANALYSED].to_numpy())

    # Someone for whom a formula failed may be out of the population for that very reason.
    concerned = columns[ANALYSED].to_numpy() | ("population" in absent or np.isnan(matcher.truth(release.population)))
    about["undefined"] = {name: int((failed & concerned).sum()) for name, failed in named.undefined.items()}
    about["food_groups"] = named.food_groups
    about["variables"] = list(release.variables)
    about["in_population"] = int(in_population.sum())
    about["records"] = {name: dict(extract.about["records"]) for name, extract in extracts.items()}
    for record in join.dropped_with_person:
        about["records"][record["input"]]["dropped"] += 1
    return AnalysisFile(pd.DataFrame(columns, copy=False), about, join.dropped_with_person)


def found_levels(release: Release, persons: Columns) -> dict[str, Any]:
    """Of the dimensions that name a column."""
    if not all(column in persons for column, _ in tests_of(release.population)):
        return {}
    return {
        name: _levels_of(name, column, persons[column][persons[ANALYSED]], persons.about["value_labels"])
        for name, column in release.dimensions.items()
        if isinstance(column, str) and column in persons
    }


def _codebook(release: Release, join: Join) -> dict[str, Any]:
    """Where inputs label the same column, the earlier input wins. A variable's words keep the order of its cases."""
    sources = [extract.about for extract in reversed(join.of_persons)]
    codebook: dict[str, Any] = {
        key: {column: entry for source in sources for column, entry in source[key].items()}
        for key in ("labels", "value_labels", "aliases")
    }
    for name, variable in release.variables.items():
        if variable.has_words:
            words = [case.then for case in variable.cases or [] if case.then]
            codebook["value_labels"][name] = {canonical_code(word): word for word in words}
    return codebook | {key: [column for source in sources for column in source[key]] for key in ("dated", "header")}


def _levels_of(dimension: str, column: str, values: pd.Series, value_labels: Mapping[str, Any]) -> dict[str, Any]:
    """A level for each value, in ascending order or that of a factor, named by its label."""
    distinct = values.dropna().drop_duplicates()
    if not 0 < len(distinct) <= limits.COLUMN_LEVELS:
        raise InputError(
            f"dimensions.{dimension}: column {column} has {len(distinct):,} values, and a dimension made from a column "
            f"takes 1 to {limits.COLUMN_LEVELS}. Write its levels as conditions."
        )
    labels = value_labels.get(spelled(column, value_labels) or "", {})
    levels: dict[str, Any] = {}
    order = {code: position for position, code in enumerate(labels)} if distinct.dtype == "str" else {}
    for code in sorted(
        map(shown, distinct.sort_values()), key=lambda code: order.get(canonical_code(code), len(order))
    ):
        levels.setdefault(labels.get(canonical_code(code), code), {column: []})[column].append(code)
    return levels
