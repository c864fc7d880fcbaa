"""How a chapter prints a contrast: its columns, and the estimates that it is made from."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from surveycells.keys.settings import Intervals
from surveycells.printing.chapter_tables import column
from surveycells.printing.figures import number
from surveycells.printing.footnotes import Footnotes
from surveycells.printing.model import Column, Entry
from surveycells.printing.numbers import ABSENT, ItemFormat, p_value, threshold
from surveycells.printing.stubs import Line, Stubs
from surveycells.publishing.withholding import WITHHELD


def lines_by_cell(
    cells: Stubs, tables: Sequence[str], across: str | None = None, headed: bool = True
) -> dict[tuple[str, str], Line]:
    """By table and cell. With `across`, a cell is named by the other dimensions, or is "" where there are none."""
    lines = cells.lines(tables, across=[across] if across else [], headed=headed)
    return {(line.table, cells.name(line.table, line.levels)): line for line in lines}


def needs_no_label(cells: Stubs, lines: Mapping[tuple[str, str], Line]) -> bool:
    """Whether there is one line only, and its levels leave nobody out."""
    if len(lines) > 1:
        return False
    dimensions = cells.release.dimensions
    return all(dimensions[name] == {level: {}} for line in lines.values() for name, level in line.levels.items())


def contrast_columns(intervals: Intervals, name: str, *heads: str) -> list[Column]:
    """`name` is that of the contrast itself, and `heads` span all its columns."""
    return [column(*heads, each) for each in (name, "SE", f"{threshold(intervals.level)} interval", "df", "p")]


def contrast_entries(row: Any, item: ItemFormat, notes: Footnotes) -> list[Entry]:
    se, interval = item.se(row.se), item.interval(row.ci_low, row.ci_high)
    limits = (row.ci_low * item.factor, row.ci_high * item.factor)
    return [
        estimate_entry(row.estimate, item, notes.flag(row.flag)),
        Entry(se, "", () if se == ABSENT else (row.se * item.factor,), item.se_digits(row.se)),
        Entry(interval, "", () if interval == ABSENT else limits, item.digits),
        number(row.df, 1, "" if row.flag in WITHHELD else notes.mark(row.note)),
        p_entry(row.p_value),
    ]


def estimate_entry(value: float, item: ItemFormat, marks: str = "") -> Entry:
    return number(value * item.factor, item.digits, marks)


def p_entry(p: float) -> Entry:
    return Entry(p_value(p), "", () if math.isnan(p) else (p,), 3)
