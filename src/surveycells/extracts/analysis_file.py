"""The analysis file: one row a sampled person, with every column that the release uses."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from surveycells import limits
from surveycells.columnar import Columns
from surveycells.errors import InputError, Problem, Problems
from surveycells.extracts.codebook import AboutPersons, Ingested, Persons
from surveycells.extracts.coded import shown
from surveycells.extracts.design_columns import ANALYSED, DesignColumns
from surveycells.extracts.joining import Join
from surveycells.extracts.left_out import doubt_lost_psus, doubt_persons_without_records
from surveycells.extracts.names import NamedColumns
from surveycells.formulas.arrays import Bools
from surveycells.keys.codes import canonical_code
from surveycells.keys.survey import Survey


@dataclass(frozen=True)
class AnalysisFile:
    frame: pd.DataFrame
    about: AboutPersons
    dropped_with_person: list[dict[str, Any]]

    @property
    def persons(self) -> Persons:
        return Columns.of_frame(self.frame, self.about)


def analysis_file(
    survey: Survey,
    extracts: Mapping[str, Ingested],
    problems: Problems,
    constants: Mapping[str, str | None] | None = None,
) -> AnalysisFile:
    """Finds as many faults as it can, and leaves them in `problems`; the result may then lack columns."""
    join = Join(survey, extracts, problems)
    if not join.length:
        raise InputError(f"{extracts['persons'].about.file}: has no person. Check the file, and its `where`.")
    about = _codebook(survey, join)
    named = NamedColumns(survey, join, about, problems, constants or {})
    columns, matcher = named.columns, named.matcher
    has_population = all(use.by != "population" for use in named.absent)
    in_population = matcher.holds(survey.population) if has_population else np.zeros(join.length, dtype=bool)
    columns[ANALYSED] = pd.Series(in_population)
    if all(use.role != "design" for use in named.absent):
        design = DesignColumns(survey.design, matcher, join, problems)
        columns |= {name: pd.Series(values) for name, values in design.derive(in_population).items()}
        for use in survey.later_uses:
            if use.role == "unit" and use not in named.absent:
                design.labels(use.column, columns[ANALYSED].to_numpy(), use.by)
        doubt_lost_psus(survey.design, join)
        if has_population:
            about.matches = {name: review.finish(matcher) for name, review in join.reviews.items()}
    analysed = columns[ANALYSED].to_numpy()
    doubt_persons_without_records(survey, join, analysed)

    # Someone for whom a formula failed may be out of the population for that very reason.
    concerned = analysed | np.isnan(matcher.truth(survey.population)) if has_population else True
    about.undefined = {name: int((failed & concerned).sum()) for name, failed in named.undefined.items()}
    about.item_columns = named.item_columns
    about.item_levels = {name: {level: [] for level in levels} for name, levels in named.item_levels.items()}
    about.variables = list(survey.variables)
    about.in_population = int(in_population.sum())
    about.records = {name: replace(extract.about.records) for name, extract in extracts.items()}
    for record in join.dropped_with_person:
        about.records[record["input"]].dropped += 1
    return AnalysisFile(pd.DataFrame(columns, copy=False), about, join.dropped_with_person)


def _codebook(survey: Survey, join: Join) -> AboutPersons:
    """Where inputs label the same column, the earlier input wins. A variable's words keep the order of its cases."""
    about = AboutPersons()
    for extract in reversed(join.of_persons):
        about.add(extract.about)
    for name, variable in survey.variables.items():
        if variable.has_words:
            words = [case.then for case in variable.cases or [] if case.then]
            about.value_labels[name] = {canonical_code(word): word for word in words}
    return about


def levels_of_column(persons: Persons, column: str, among: Bools) -> dict[str, list[str]]:
    """A level for each value that these persons have, named by its label: ascending, or in the order of a factor."""
    distinct = persons[column][among].dropna().drop_duplicates()
    labels = persons.about.value_labels_of(column)
    codes = [shown(value) for value in distinct.sort_values()]
    if distinct.dtype == "str":
        order = {code: position for position, code in enumerate(labels)}
        codes.sort(key=lambda code: order.get(canonical_code(code), len(order)))
    levels: dict[str, list[str]] = {}
    for code in codes:
        levels.setdefault(labels.get(canonical_code(code), code), []).append(code)
    return levels


def require_few_values(persons: Persons, column: str, among: Bools, at: tuple[str, str]) -> None:
    count = persons[column][among].nunique()
    if not 0 < count <= limits.COLUMN_LEVELS:
        text = (
            f"{'.'.join(at)}: column {column} has {count:,} values, and a dimension made from a column "
            f"takes 1 to {limits.COLUMN_LEVELS}. Write its levels as conditions."
        )
        raise InputError(Problem(text, "too-many-levels", at))
