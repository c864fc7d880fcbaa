"""The published estimates, and how each figure of one is printed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from surveycells.estimation.notes import CENSUS, FEW_CARRY, NOTES
from surveycells.estimation.statistics import STATISTICS
from surveycells.estimation.statistics.modelled import INTERVAL as MODELLED_INTERVAL
from surveycells.estimation.tables import HIDDEN
from surveycells.printing.footnotes import BELOW_ZERO, FLAG_SYMBOLS, Footnotes
from surveycells.printing.model import Entry
from surveycells.printing.numbers import ABSENT, ItemFormat, fixed, never_zero
from surveycells.printing.significance import Significance
from surveycells.printing.stubs import Stubs
from surveycells.publishing.printed_tables import spread_of
from surveycells.publishing.withholding import WITHHELD
from surveycells.results.notes import has_note, notes_in

OF_THE_SAMPLE = ("n", "df", "effective_df")  # the figures that tell nothing of the estimate
_NOTES = [*NOTES, *(note for kind in STATISTICS.values() for note in kind.notes)]


@dataclass(frozen=True)
class Figures:
    cells: Stubs
    estimates: pd.DataFrame  # with nothing that is withheld
    formats: Mapping[str, ItemFormat]
    significance: Significance = field(default_factory=Significance)

    @cached_property
    def _positions(self) -> dict[str, Any]:
        return dict(self.estimates.groupby("item", sort=False).indices)

    @cached_property
    def _rows(self) -> list[Any]:
        as_objects = dict.fromkeys(self.estimates.select_dtypes("str"), object)  # Arrow's text is slow to go through
        return list(self.estimates.astype({"n": float, **as_objects}).itertuples(index=False))

    def of_item(self, item: str) -> dict[tuple[str, str], Any]:
        """Its rows, by table and cell."""
        rows = self._rows
        return {(rows[at].table, rows[at].cell): rows[at] for at in self._positions.get(item, ())}

    def sd_entry(self, row: Any) -> Entry:
        """Of the values whose mean is in the row, to the mean's digits."""
        spread = row and math.isfinite(row.estimate) and spread_of(self.cells.release, row.item)
        own = self.of_item(spread).get((row.table, row.cell)) if spread else None
        return entry(own, "estimate", self.formats[row.item], leads=False) if own else Entry()


def number(value: Any, decimals: int = 0, marks: str = "") -> Entry:
    text = fixed(value, decimals)
    return Entry(text, marks, () if text == ABSENT else (value,), decimals)


def entry(row: Any, figure: str, item: ItemFormat, leads: bool = True) -> Entry:
    """Without its marks. The first figure of an estimate `leads`."""
    if row is None:
        return Entry()
    if figure in OF_THE_SAMPLE:
        return number(getattr(row, figure), 0 if figure == "n" else 1)
    if row.flag == HIDDEN:
        return Entry(FLAG_SYMBOLS[HIDDEN] if leads else "")
    if figure == "interval":
        text, limits = item.interval(row.ci_low, row.ci_high), (row.ci_low * item.factor, row.ci_high * item.factor)
        return Entry(text, "", () if text == ABSENT else limits, item.digits)
    falsely_certain = figure == "se" and row.se == 0 and not has_note(row.note_codes, CENSUS)
    if falsely_certain or not math.isfinite(value := getattr(row, figure) * item.factor):
        return Entry(ABSENT)
    decimals = item.se_digits(row.se) if figure == "se" else item.digits
    return Entry(never_zero(value, decimals), "", (value,), decimals)


def is_biased(row: Any, figure: str, max_bias: float) -> bool:
    """Whether the figure rests on a variance whose bias must be marked."""
    return bool(figure in ("se", "interval") and row and abs(row.rel_bias) > max_bias and math.isfinite(row.se))


def marks(row: Any, figure: str, leads: bool, notes: Footnotes) -> str:
    """The figure that leads carries the estimate's flag and note."""
    if row is None or figure in OF_THE_SAMPLE:
        return ""
    if row.flag == HIDDEN:
        notes.symbol(FLAG_SYMBOLS[HIDDEN], meaning=row.note)
        return ""
    below_zero = notes.symbol(BELOW_ZERO) if figure == "interval" and row.ci_low < 0 <= row.estimate else ""
    if not leads:
        return below_zero
    unexplained = row.flag not in WITHHELD and (not row.se > 0 or math.isnan(row.ci_low))
    if row.interval == MODELLED_INTERVAL:
        return notes.flag(row.flag) + below_zero + notes.mark(row.note)
    shown = notes_in(row.note_codes, _NOTES if unexplained else [FEW_CARRY])
    return notes.flag(row.flag) + below_zero + notes.mark_notes(shown)
