"""What a name in the release file stands for: an input's column or a variable, and only failing that an item."""

from collections.abc import Mapping
from functools import cached_property

import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import Problem, Problems
from surveycells.extracts.codebook import Codebook
from surveycells.extracts.ingest import no_such_column
from surveycells.extracts.joining import Join
from surveycells.extracts.matching import Matcher
from surveycells.extracts.variables import made_variable, summed_records
from surveycells.formulas.arrays import Bools, Floats
from surveycells.keys.codes import column_key, spelled
from surveycells.keys.survey import Survey
from surveycells.keys.uses import Use, distinct, variable_uses


class NamedColumns:
    """Every column of the analysis file that the release names. Those that cannot be had are in `absent`."""

    def __init__(
        self, survey: Survey, join: Join, codebook: Codebook, problems: Problems, constants: Mapping[str, str | None]
    ) -> None:
        """`constants` are columns with one text for everybody, or with none. They replace any of the same name."""
        self._survey, self._join, self._problems = survey, join, problems
        self._codebook = codebook
        self.columns: dict[str, pd.Series] = {}
        for use in survey.person_columns():
            if join.has(use.column) and not spelled(use.column, constants):
                self.columns[use.column] = join.column(use.column)
        for name, text in constants.items():
            self.columns[name] = pd.Series(text, range(join.length), dtype="float64" if text is None else "str")
        self.item_columns: dict[str, str] = {}  # item -> the column of its variable
        self.item_levels: dict[str, list[str]] = {}  # item -> the categories of its records
        self.undefined: dict[str, Bools] = {}  # variable -> those for whom its formula had no result
        self.matcher = Matcher(lambda name: self.columns[self._held(name) or name], join.length, codebook.aliases, "")
        self._taken = {column_key(name) for name in (*self.columns, *survey.variables)}
        self._doubt_namesakes()
        self._add_variables()
        self.absent = [use for use in survey.person_uses() if not self._held(use.column)]
        self._report_absent()

    def _held(self, name: str) -> str | None:
        return name if name in self.columns else spelled(name, self.columns)

    def _is_free(self, name: str) -> bool:
        return column_key(name) not in self._taken and not column_key(name).startswith("sc_")

    def _add_variables(self) -> None:
        survey = self._survey
        sums: dict[str, Floats] = {}
        for source, spec in survey.inputs.given().items():
            if spec.has_records and source in self._join.extracts:
                summed = summed_records(survey, self._join, source, self._problems)
                sums |= summed.variables
                for name, categorized in summed.categories.items():
                    self.item_levels[name] = categorized.levels
                    self.columns |= categorized.columns
        for number, name in enumerate(survey.item_variables, 1):
            if f"items.{name}" in sums:
                column = name if self._is_free(name) else f"sc_foods_{number}"
                self.item_columns[name] = column
                self.columns[column] = pd.Series(sums[f"items.{name}"], copy=False)
        self._add_other_names()
        for name, variable in survey.variables.items():
            self._require_new(name)
            if f"variables.{name}" in sums:
                self.columns[name] = pd.Series(sums[f"variables.{name}"], copy=False)
            elif not variable.source and all(self._held(use.column) for use in variable_uses(name, variable)):
                self.columns[name], self.undefined[name] = made_variable(variable, self.matcher)
                if variable.renames:
                    self._codebook.describe_alike(name, variable.renames)
            self._add_other_names()

    @cached_property
    def _other_names(self) -> dict[str, str]:
        """Of items that are the mean of a column with another name."""
        columns = {name: item.column for name, item in self._survey.items.items() if item.column}
        return {name: column for name, column in columns.items() if column != name and self._is_free(name)}

    def _add_other_names(self) -> None:
        by_key = {column_key(name): name for name in reversed(self.columns)}
        for name, column in self._other_names.items():
            source = column if column in self.columns else by_key.get(column_key(column))
            if source and name not in self.columns:
                self.columns[name] = self.columns[source]

    def _require_new(self, name: str) -> None:
        for extract in self._join.of_persons:
            if column := spelled(name, extract.about.header):
                text = f"variables.{name}: {extract.about.file} has a column {column}. Rename the variable."
                self._problems.add(Problem(text, "name-taken", ("variables", name)))
                return

    def _report_absent(self) -> None:
        """Not where the name is of something that could not be made, for a fault that is reported."""
        survey = self._survey
        unmade = {*survey.variables, *survey.item_variables}
        unmade |= {name for name, column in self._other_names.items() if not spelled(column, self._other_names)}
        for use in distinct(use for use in self.absent if not spelled(use.column, unmade)):
            self._problems.add(self._absence(use))

    def _absence(self, use: Use) -> Problem:
        survey = self._survey
        item = survey.items.get(spelled(use.column, survey.items) or "")
        if item and use.by != f"items.{use.column}" and not item.stands_for_values:
            fault = f"'{use.column}' is a {item.statistic}, not a value of each person. Name a column or a variable."
            return Problem(f"{use.by}: {fault}", "no-column", use.at, unknown=use.column)
        for source, extract in self._join.extracts.items():
            base = survey.inputs.base_of(source)
            if survey.inputs.given()[base].has_records and spelled(use.column, extract.about.header):
                has = "has" if base == source else f"joins {base}, with"
                example = f"sum: {use.column}" if use.numeric else f"count: rows, where: {{{use.column}: [CODE]}}"
                fault = (
                    f"the column '{use.column}' is only in the {source} file, {extract.about.file}, which {has} "
                    f"several rows a person, so it has many values a person. Make a variable that has one, such as "
                    f"{{from: {base}, {example}}}."
                )
                return Problem(f"{use.by}: {fault}", "many-rows", use.at, unknown=use.column)
        headers = {each.about.file: each.about.header for each in self._join.of_persons}
        return no_such_column(use, headers, survey.variables)

    def _doubt_namesakes(self) -> None:
        """The design can only mean the column. A condition or another item may mean the item."""
        users: dict[str, str] = {}
        for use in self._survey.person_uses():
            if use.chooses_values:
                users.setdefault(column_key(use.column), use.by)
        for name, item in self._survey.items.items():
            key = column_key(name)
            is_that_column = column_key(item.column or "") == key
            if item.stands_for_values and key in self._taken and key in users and not is_that_column:
                done = f"there is a column of the same name, and {users[key]} takes that column, not this item."
                doubt(f"items.{name}", done, "Rename the item; its `label` can stay.", "namesake")
            for taken in item.takes_items:
                if spelled(taken, [*self._survey.variables, *self._codebook.header]):
                    done = f"takes the item '{taken}', though there is a column or a variable of the same name."
                    doubt(f"items.{name}", done, "Rename that item; its `label` can stay.", "namesake")
