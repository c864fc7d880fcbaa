"""The analysis file: one row a sampled person, with every column that the release uses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from surveycells import limits
from surveycells.columnar import Columns, spelled
from surveycells.errors import InputError, Problems, did_you_mean, warn
from surveycells.extracts.coded import shown
from surveycells.extracts.design_columns import ANALYSED, DesignColumns
from surveycells.extracts.joining import Join
from surveycells.extracts.matching import Matcher
from surveycells.release.codes import canonical_code, is_number
from surveycells.release.columns import person_columns, person_conditions
from surveycells.release.model import Release


@dataclass(frozen=True)
class AnalysisFile:
    frame: pd.DataFrame
    about: dict[str, Any]  # labels, aliases, the levels that the data gave, and counts of records
    dropped_with_person: list[dict[str, Any]]


def analysis_file(release: Release, extracts: Mapping[str, Columns], problems: Problems) -> AnalysisFile:
    """Finds as many faults as it can, and leaves them in `problems`; the result is then of use only for warnings."""
    join = Join(release, extracts, problems)
    if not join.length:
        raise InputError(f"{extracts['persons'].about['file']}: has no person. Check the file, and its `where`.")
    found = {use.column: (use, join.column(use)) for use in person_columns(release)}
    absent = {use.by for use, column in found.values() if column is None}
    blank = pd.Series(np.full(join.length, np.nan))
    columns = {name: blank if column is None else column for name, (_, column) in found.items()}
    columns |= join.food_groups()
    columns |= {
        name: columns.get(spelled(item.mean, columns) or "", blank)
        for name, item in release.items.items()
        if item.mean and not spelled(name, columns)
    }
    about = _codebook(extracts)
    matcher = Matcher(lambda name: columns.get(spelled(name, columns) or "", blank), join.length, about["aliases"], "")
    if not absent:
        _warn_of_unknown_words(release, matcher, about["value_labels"])
    in_population = matcher.holds(release.population)
    columns[ANALYSED] = pd.Series(in_population)
    if not any(by.startswith("design") for by in absent):
        design = DesignColumns(release.design, matcher, join, problems)
        columns |= {name: pd.Series(values) for name, values in design.derive(in_population).items()}
        for name, icc in release.icc.items():
            for column in filter(join.has, [] if icc.by_psu else icc.cluster):
                design.labels(column, columns[ANALYSED].to_numpy(), f"icc.{name}.cluster")

    about["levels"] = {
        name: _levels_of(name, column, matcher.column(column)[columns[ANALYSED]], about["value_labels"])
        for name, column in release.dimensions.items()
        if isinstance(column, str) and f"dimensions.{name}" not in absent
    }
    about["in_population"] = int(in_population.sum())
    about["records"] = {name: dict(extract.about["records"]) for name, extract in extracts.items()}
    for record in join.dropped_with_person:
        about["records"][record["input"]]["dropped"] += 1
    return AnalysisFile(pd.DataFrame(columns, copy=False), about, join.dropped_with_person)


def _warn_of_unknown_words(release: Release, matcher: Matcher, value_labels: Mapping[str, Any]) -> None:
    """A misspelt label would quietly match nobody. A number that nobody has is usual, and passes."""
    for by, condition in person_conditions(release):
        for column, test in condition.items():
            labels = list(value_labels.get(spelled(column, value_labels) or "", {}).values())
            for value in [*(test.one_of or []), *(test.none_of or [])]:
                code = canonical_code(value)
                if not (is_number(code) or code in map(canonical_code, labels) or matcher.is_in(column, [value]).any()):
                    known = labels or map(shown, matcher.column(column).dropna().unique()[: limits.COLUMN_LEVELS])
                    warn(f"{by}: column {column} has no value '{value}'.{did_you_mean(value, known)}")


def _codebook(extracts: Mapping[str, Columns]) -> dict[str, Any]:
    """Where inputs label the same column, the earlier input wins."""
    sources = [extract.about for name, extract in reversed(list(extracts.items())) if name != "foods"]
    return {
        key: {column: entry for source in sources for column, entry in source[key].items()}
        for key in ("labels", "value_labels", "aliases")
    }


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
