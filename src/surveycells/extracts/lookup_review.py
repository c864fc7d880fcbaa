"""Doubts about rows to which a lookup gave no value. They are counted by person, until it is known who counts."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import listed
from surveycells.extracts.aligned import Aligned
from surveycells.extracts.codebook import Ingested, Matches
from surveycells.extracts.coded import id_texts, tidied
from surveycells.extracts.lookups import Lenders, Lookup
from surveycells.extracts.matching import Matcher, Spellings
from surveycells.formulas.arrays import Bools, Ints
from surveycells.keys.codes import column_key, spelled
from surveycells.keys.conditions import Condition, alternatives, tests_of
from surveycells.keys.survey import Survey
from surveycells.keys.uses import variable_uses
from surveycells.keys.variables import member_name

_EXAMPLES = 1000  # rows of each batch whose keys are kept, to show a few


class LookupReview:
    def __init__(self, survey: Survey, lookup: Lookup, lenders: Lenders, persons: int) -> None:
        self._lent = set(map(column_key, lenders.lent_names))
        self._survey, self._lookup = survey, lookup
        self._base = survey.inputs.base_of(lookup.name)
        self._has_records = survey.inputs.given()[self._base].has_records
        # How many rows each person has: that look for a match, that find none, and that have no key to look for.
        self._looking, self._unmatched, self._keyless = np.zeros((3, persons), dtype=np.int32)
        self._examples: list[tuple[int, str]] = []  # a person, and a key that was not found
        self._wheres = self._wheres_by_column(lookup.table.names)
        self._wheres_through = self._wheres_by_column(lenders.names_through(lookup))
        self._blank: dict[str, Ints] = {}  # column -> how many of each person's rows a `where` lost to a blank in it
        self._losing: dict[str, dict[str, None]] = {}  # column -> the variables and items that lost them

    def see(self, person: Ints, sources: Mapping[str, Aligned]) -> None:
        """`person` is −1 for a row that does not count. One with no match in an earlier lookup is counted there."""
        looking = person >= 0
        for holder in self._lookup.key_holders.values():
            looking &= sources[holder].record >= 0
        self._looking += self._by_person(person[looking])
        unmatched = np.flatnonzero(looking & (sources[self._lookup.name].record < 0))
        if not len(unmatched):
            return
        keys = self._lookup.keys_along({name: source.at(unmatched) for name, source in sources.items()})
        keyless = np.any([key.isna().to_numpy() for key in keys], axis=0)
        owners = person[unmatched]
        self._unmatched += self._by_person(owners)
        self._keyless += self._by_person(owners[keyless])
        texts = id_texts(key[~keyless].iloc[:_EXAMPLES] for key in keys)
        self._examples += zip(owners[~keyless][:_EXAMPLES].tolist(), texts, strict=True)

    def see_blanks(self, person: Ints, sources: Mapping[str, Aligned], records: Ingested) -> None:
        """Records that found their row, but a blank in it where a `where` needs a value."""
        own = sources[self._lookup.name]
        for column, wheres in self._wheres.items():
            is_blank = np.append(own.extract[column].isna().to_numpy(), False)
            rows = np.flatnonzero(is_blank[own.record] & (person >= 0))
            if not len(rows):
                continue
            matcher, lost = _matcher(records, rows), np.zeros(len(rows), dtype=bool)
            for name, where in wheres.items():
                if (undecided := np.isnan(matcher.truth(where)) & ~matcher.holds(where)).any():
                    lost |= undecided
                    self._losing.setdefault(column, {})[name] = None
            self._blank[column] = self._blank.get(column, 0) + self._by_person(person[rows[lost]])

    def finish(self, matcher: Matcher) -> Matches:
        """Raises the doubts. `matcher` has the persons' columns and variables."""
        concerned = self._concerned(matcher)
        matches = Matches(
            joins=self._survey.inputs.lookups()[self._lookup.name].joins or "",
            by=dict(zip(self._lookup.key_holders, self._lookup.keys, strict=True)),
            lends=self._lookup.columns,
            rows=int(self._looking[concerned].sum()),
            unmatched=int(self._unmatched[concerned].sum()),
        )
        if matches.unmatched:
            self._doubt_unmatched(matches, concerned)
        for column, counts in self._blank.items():
            if lost := int(counts[concerned].sum()):
                doubt(
                    f"inputs.{self._lookup.name}",
                    f"{column} is blank for {lost:,} of the rows of {self._base}, so the condition of "
                    f"{listed(list(self._losing[column]))} leaves them out.",
                    f"Fill it in with a correction; or, to say so, add `missing: false` to the test of {column}.",
                    "blank-in-lookup",
                    acceptable=False,
                )
        return matches

    def _doubt_unmatched(self, matches: Matches, concerned: Bools) -> None:
        rows = f"rows of {self._base}" if self._has_records else "persons"
        done = f"has no match for {matches.unmatched:,} of the {matches.rows:,} {rows}"
        if keyless := int(self._keyless[concerned].sum()):
            done += f" ({keyless:,} with a blank {' or '.join(matches.by)})"
        done += ", so its columns are missing for them."
        if self._has_records:
            persons = int((self._unmatched[concerned] > 0).sum())
            done += f" For {persons:,} of the persons, a sum of such a column is missing where it takes such a row."
        if testing := list(dict.fromkeys(name for wheres in self._wheres_through.values() for name in wheres)):
            done += f" The condition of {listed(testing)} leaves those rows out, unless its test is a `not`."
        keys = list(dict.fromkeys(key for person, key in self._examples if concerned[person]))
        doubt(
            f"inputs.{self._lookup.name}",
            done,
            "Check `by`, and that the file is of the same survey and year; then add the keys, or correct the rows.",
            "no-match",
            private=f"{self._lookup.table.about.file} lacks {' '.join(self._lookup.keys)} {listed(keys)}."
            if keys
            else "",
        )

    def _by_person(self, owners: Ints) -> Ints:
        return np.bincount(owners, minlength=len(self._looking))

    def _wheres_by_column(self, columns: Collection[str]) -> dict[str, dict[str, Condition]]:
        """For each of these that is lent, the conditions that test it and do not say what a missing value means."""
        found: dict[str, dict[str, Condition]] = {}
        for name, where in _record_conditions(self._survey, self._base):
            tests = list(tests_of(where))
            settled = {column_key(column) for column, test in tests if test.missing is not None}
            for column, _ in tests:
                held = spelled(column, columns)
                if held and column_key(column) in self._lent - settled:
                    found.setdefault(held, {})[name] = where
        return found

    def _concerned(self, matcher: Matcher) -> Bools:
        """Those who are analysed, or who might be if the lookups had given them values."""
        survey, affected = self._survey, self._affected_names()
        population = [
            {column: test for column, test in tests.items() if column_key(column) not in affected}
            for tests in alternatives(survey.population)
        ]
        concerned = matcher.holds(population)
        if column_key(survey.design.weight) not in affected:
            concerned &= matcher.column(survey.design.weight).to_numpy() > 0
        return np.asarray(concerned)

    def _affected_names(self) -> set[str]:
        """Of the persons' columns, variables and items that rest on a lent column."""
        survey = self._survey
        if self._has_records:
            keys = {use.by for use in survey.record_uses(self._base) if column_key(use.column) in self._lent}
            affected = {column_key(name) for name in survey.variables if f"variables.{name}" in keys}
        else:
            affected = set(self._lent)
        needs = {name: [item.column] for name, item in survey.items.items() if item.column}
        needs |= {name: [use.column for use in variable_uses(name, each)] for name, each in survey.variables.items()}
        while more := {
            column_key(name)
            for name, columns in needs.items()
            if column_key(name) not in affected and affected.intersection(map(column_key, columns))
        }:
            affected |= more
        return affected


def _record_conditions(survey: Survey, source: str) -> Iterator[tuple[str, Condition]]:
    """Each that chooses rows of the input, with the name of its variable or item."""
    for name, variable in survey.variables.items():
        if variable.source == source:
            yield name, variable.where
    for name, categories in survey.item_categories.items():
        if categories.source == source:
            yield name, categories.where
            if not isinstance(categories.by, str):
                yield from ((member_name(name, level), condition) for level, condition in categories.by.items())


def _matcher(records: Ingested, rows: Ints) -> Matcher:
    def column(name: str) -> pd.Series:
        return records[name].iloc[rows] if name in records else pd.Series(np.nan, rows)  # its absence is reported

    return Matcher(
        cache(lambda name: tidied(column(name))),
        len(rows),
        records.about.aliases,
        records.about.file,
        as_written=lambda name: Spellings.of(column(name)),
    )
