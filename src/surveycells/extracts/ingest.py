"""One raw extract to typed columns: corrections, then missing codes, then `where` and `valid`, then numbers."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np
import pandas as pd

from surveycells.columnar import Columns
from surveycells.errors import InputError, Problem, Problems, did_you_mean, rows_named
from surveycells.extracts.codebook import AboutExtract, Ingested
from surveycells.extracts.corrections import Corrector, log_table
from surveycells.extracts.matching import Matcher
from surveycells.extracts.named_codes import CodeWatch, NamedCode, codes_in
from surveycells.extracts.readers.extract import Extract, Wanted
from surveycells.extracts.readers.numbers import to_numbers
from surveycells.extracts.readers.text_values import MISSING
from surveycells.extracts.record_review import WhereReview
from surveycells.extracts.valid_values import ValidValues
from surveycells.keys.codes import spelled
from surveycells.keys.survey import Reading
from surveycells.keys.uses import Use, distinct
from surveycells.keys.valid import states_each_value
from surveycells.progress import progress

ROW = "sc_row"  # the row of the raw file
# Persons who were left out stay in the table, so that their other records are known not to be strays.
LEFT_OUT = "sc_left_out"  # 0 if kept, UNSELECTED, or the number of the correction that dropped the row
UNSELECTED = -1

# What to write in place of a use that needs numbers, by its section.
_FOR_CATEGORIES = {
    "variables": " For categories, use `when` or `cases`; for the percentage in one, an item with `share`.",
    "items": " For the percentage in a category, give the item `share: {COLUMN: [CATEGORY]}`.",
}

Opener = Callable[[Wanted], Extract]


class Ingestion:
    """`about` and `log` are complete once `batches` has run out. Faults in values go to `problems`."""

    def __init__(self, reading: Reading, open_file: Opener, problems: Problems) -> None:
        self.name, self.spec, self.problems = reading.name, reading.spec, problems
        uses = distinct(reading.required + reading.optional)
        self.extract = extract = open_file({use.column: use.numeric for use in uses})
        if absent := [use for use in distinct(reading.required) if spelled(use.column, extract.columns) is None]:
            raise InputError(*(no_such_column(use, {extract.name: extract.header}) for use in absent))
        self._numeric = {use.column: use for use in uses if use.numeric and use.column in extract.columns}
        self._faulty: set[str] = set()
        self._corrector = Corrector(reading, extract, problems)
        self.about = AboutExtract(
            file=extract.name,
            header=extract.header,
            labels=extract.labels,
            value_labels=extract.value_labels,
            aliases=extract.aliases,
            dated=extract.dated,
            stated_valid=[column for column, tests in self.spec.valid.items() if states_each_value(tests)],
        )
        self._valid = ValidValues(self.name, self.spec, extract.name)
        self._codes = CodeWatch(list(_named_codes(reading)), self.about)
        self._where = WhereReview({f"inputs.{self.name}.where": self.spec.where}, self.about)

    @property
    def log(self) -> pd.DataFrame:
        return log_table(self._corrector.log)

    def batches(self) -> Iterator[pd.DataFrame]:
        for batch in self.extract.batches():
            yield self._typed(batch.copy(deep=False))
            progress(f"{self.extract.name}: {self.about.records.read:,} rows read")
        self._corrector.finish()
        self.problems.add(*self._valid.problems(skipped=self._faulty))
        self._where.finish(skipped=self._codes.finish())
        if 0 < self.about.records.unselected == self.about.records.read:
            self.problems.add(f"{self.extract.name}: no row meets inputs.{self.name}.where. Check its values.")

    def in_memory(self) -> Ingested:
        batches = list(self.batches())
        return Columns.of_frame(batches[0] if len(batches) == 1 else pd.concat(batches), self.about)

    def _typed(self, batch: pd.DataFrame) -> pd.DataFrame:
        left_out = self._corrector.correct(batch)
        matcher = Matcher.of_batch(batch, self.extract.aliases, self.extract.name)
        self._codes.see(matcher)
        for column, codes in self.spec.missing_codes.items():
            batch[spelled(column, batch.columns)] = matcher.column(column).mask(matcher.is_in(column, codes))
        self._where.see(matcher, left_out == 0)
        left_out[(left_out == 0) & ~matcher.holds(self.spec.where)] = UNSELECTED
        self.about.records.read += len(left_out)
        self.about.records.unselected += int((left_out == UNSELECTED).sum())
        self.about.records.dropped += int((left_out > 0).sum())

        kept = left_out == 0
        self._valid.see(matcher, kept, undropped=left_out <= 0)
        columns = {
            name: self._kept_numbers(column, kept) if name in self._numeric else column
            for name, column in batch.items()
        }
        typed = pd.DataFrame({**columns, ROW: batch.index.to_numpy(dtype=np.int64), LEFT_OUT: left_out}, copy=False)
        return typed if self.name == "persons" or kept.all() else typed[kept]

    def _kept_numbers(self, column: pd.Series, kept: np.ndarray) -> pd.Series:
        """A row that is left out may hold anything. A person's keeps what numbers it has, as one may be the PSU."""
        if kept.all():
            return self._numbers(column)
        others = pd.to_numeric(column[~kept], errors="coerce").astype(np.float64) if self.name == "persons" else np.nan
        return self._numbers(column.where(kept)).fillna(others)

    def _numbers(self, column: pd.Series) -> pd.Series:
        """A column's first fault is reported; after it, reading goes on only to find the other columns' faults."""
        try:
            numbers = to_numbers(column, self.extract.name)
            if (infinite := np.isinf(numbers.to_numpy())).any():
                raise InputError(
                    f"{self.extract.name}, column {column.name}, {rows_named(column.index[infinite].tolist())}: "
                    "the value is infinite. Correct it, or declare it under `missing_codes`."
                )
        except InputError as error:
            if column.name not in self._faulty:
                use = self._numeric[str(column.name)]
                advice = _FOR_CATEGORIES.get(str(use.at[0]), "")
                for problem in error.problems:
                    self.problems.add(
                        Problem(f"{problem} {use.by} needs numbers there.{advice}", "not-numbers", use.at)
                    )
            self._faulty.add(str(column.name))
            return pd.to_numeric(column, errors="coerce").astype(np.float64)
        return numbers


def _named_codes(reading: Reading) -> Iterator[NamedCode]:
    yield from codes_in(f"inputs.{reading.name}.where", reading.spec.where)
    for column, codes in reading.spec.missing_codes.items():
        about = f"inputs.{reading.name}.missing_codes"
        yield from (NamedCode(about, column, code) for code in codes if code not in MISSING)


def no_such_column(use: Use, headers: dict[str, list[str]], variables: Iterable[str] = ()) -> Problem:
    hint = did_you_mean(use.column, chain(*headers.values(), variables)) or " Check its spelling."
    text = f"{' or '.join(headers)}: no column '{use.column}', which {use.by} names.{hint}"
    return Problem(text, "no-column", use.at, unknown=use.column)
