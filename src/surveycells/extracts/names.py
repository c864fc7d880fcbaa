"""What a name in the release file stands for: an input's column or a variable, and only failing that an item."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from surveycells.columnar import spelled
from surveycells.doubts import doubt
from surveycells.errors import Problems
from surveycells.extracts.ingest import no_such_column
from surveycells.extracts.joining import Join
from surveycells.extracts.matching import Matcher
from surveycells.extracts.variables import Sums, made_variable, summed_records
from surveycells.formulas.arrays import Bools
from surveycells.keys.codes import column_key
from surveycells.keys.uses import Use, distinct, person_columns, person_uses, variable_uses
from surveycells.pools.keys import RELEASE
from surveycells.release.model import Release


class Named:
    """Every column of the analysis file that the release names. Those that cannot be had are in `absent`."""

    def __init__(
        self, release: Release, join: Join, aliases: Mapping[str, Any], problems: Problems, member: str
    ) -> None:
        self._release, self._join, self._problems = release, join, problems
        self.columns = {use.column: join.column(use.column) for use in person_columns(release) if join.has(use.column)}
        if member:
            self.columns = {name: each for name, each in self.columns.items() if not spelled(name, [RELEASE])}
            self.columns[RELEASE] = pd.Series(member, range(join.length), dtype="str")
        self.food_groups: dict[str, str] = {}  # item -> its column, which has another name if the item's is taken
        self.undefined: dict[str, Bools] = {}  # variable -> those for whom its formula had no result
        self.matcher = Matcher(lambda name: self.columns[self._held(name) or name], join.length, aliases, "")
        self._taken = {column_key(name) for name in (*self.columns, *release.variables)}
        self._doubt_namesakes()
        sums = self._add_food_groups()
        self._add_other_names()
        for name, variable in release.variables.items():
            self._require_new(name)
            if name in sums:
                self.columns[name] = pd.Series(sums[name], copy=False)
            elif not variable.source and all(self._held(use.column) for use in variable_uses(name, variable)):
                self.columns[name], self.undefined[name] = made_variable(variable, self.matcher)
            self._add_other_names()
        self.absent = [use for use in person_uses(release) if not self._held(use.column)]
        self._report_absent()

    def _held(self, name: str) -> str | None:
        return name if name in self.columns else spelled(name, self.columns)

    def _is_free(self, name: str) -> bool:
        return column_key(name) not in self._taken and not column_key(name).startswith("sc_")

    def _add_food_groups(self) -> Sums:
        """Returns the variables that are made from records, in the same pass."""
        sums: Sums = {}
        for source, spec in self._release.inputs.given().items():
            if spec.has_records and source in self._join.extracts:
                variables, groups = summed_records(self._release, self._join, source, self._problems)
                sums |= variables
                for number, (name, amounts) in enumerate(groups.items(), 1):
                    self.food_groups[name] = name if self._is_free(name) else f"sc_foods_{number}"
                    self.columns[self.food_groups[name]] = pd.Series(amounts, copy=False)
        return sums

    @cached_property
    def _other_names(self) -> dict[str, str]:
        """Of items that are the mean of a column with another name."""
        stated = {name: item.statistic.source_column(name) for name, item in self._release.items.items()}
        return {name: column for name, column in stated.items() if column and column != name and self._is_free(name)}

    def _add_other_names(self) -> None:
        held = {column_key(name): name for name in reversed(self.columns)}
        for name, column in self._other_names.items():
            if name not in self.columns and (
                source := column if column in self.columns else held.get(column_key(column))
            ):
                self.columns[name] = self.columns[source]

    def _require_new(self, name: str) -> None:
        for extract in self._join.of_persons:
            if column := spelled(name, extract.about["header"]):
                self._problems.add(
                    f"variables.{name}: {extract.about['file']} has a column {column}. Rename the variable."
                )
                return

    def _report_absent(self) -> None:
        """Not where the name is of something that could not be made, for a fault that is reported."""
        release = self._release
        unmade = {*release.variables, *(name for name, item in release.items.items() if item.statistic.food_prefixes())}
        unmade |= {name for name, column in self._other_names.items() if not spelled(column, self._other_names)}
        for use in distinct([use for use in self.absent if not spelled(use.column, unmade)]):
            item = release.items.get(spelled(use.column, release.items) or "")
            if item and use.by != f"items.{use.column}" and not item.statistic.stands_for_values(use.column):
                fault = f"'{use.column}' is a {item.statistic.name}, not a value of each person."
                self._problems.add(f"{use.by}: {fault} Name a column or a variable.")
            else:
                self._problems.add(self._absence(use))

    def _absence(self, use: Use) -> str:
        for source, spec in self._release.inputs.given().items():
            about = self._join.extracts[source].about if spec.has_records and source in self._join.extracts else None
            if about and spelled(use.column, about["header"]):
                return (
                    f"{use.by}: the column '{use.column}' is only in the {source} file, {about['file']}, which has "
                    f"several rows a person. Make a variable of it, such as {{from: {source}, sum: {use.column}}}."
                )
        headers = {each.about["file"]: each.about["header"] for each in self._join.of_persons}
        return no_such_column(use, headers, self._release.variables)

    def _doubt_namesakes(self) -> None:
        """The design can only mean the column. A condition or another item may mean the item."""
        uses = [use for use in person_uses(self._release) if not use.by.startswith(("design.", "icc."))]
        users = {column_key(use.column): use.by for use in reversed(uses)}
        for name, item in self._release.items.items():
            is_that_column = column_key(item.statistic.source_column(name) or "") == (key := column_key(name))
            if item.statistic.stands_for_values(name) and key in self._taken and key in users and not is_that_column:
                done = f"there is a column of the same name, and {users[key]} takes that column, not this item."
                doubt(f"items.{name}", done, "Rename the item; its `label` can stay.", "namesake")
