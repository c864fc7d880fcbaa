"""The geometry of estimates with their intervals, beside the rows of a table."""

import math
from dataclasses import dataclass, field

from surveycells.printing.charts import LARGEST, Axis, linear_axis, shortened
from surveycells.printing.model import Entry, Panel, TableRow

WIDTH, TOP = 680, 46
ABREAST = 6
_ROW_HEIGHT = 11.5
_ROWS = 54  # on a page
_LABEL_CHARACTERS = 30


@dataclass
class Strip:
    """One item's part of a sheet."""

    title: list[str]  # its lines
    axis: Axis
    intervals: list[tuple[float, float, float]] = field(default_factory=list)
    points: dict[str, list[tuple[float, float]]] = field(default_factory=dict)


@dataclass(frozen=True)
class Sheet:
    height: float
    labels: list[tuple[float, float, str, bool]]  # x, y, text, and whether it is a heading
    strips: list[Strip]


def _drawn(entry: Entry) -> tuple[float, ...]:
    return entry.values if all(abs(value) < LARGEST for value in entry.values) else ()


def sheets(panel: Panel) -> list[Sheet]:
    """The panel's columns are each item's estimate and interval. The sheets share their axes."""
    filled = [row for row in panel.rows if row.entries]
    values = {
        at: drawn
        for at in range(0, len(panel.columns), 2)
        if (drawn := [value for row in filled for entry in row.entries[at : at + 2] for value in _drawn(entry)])
    }
    if not values:
        return []
    left = max(4.7 * min(len(row.label), _LABEL_CHARACTERS) + 8 * row.depth for row in filled) + 10
    width = min((WIDTH - left) / len(values), 300)
    axes = {
        at: linear_axis(own, left + place * width + 13, left + (place + 1) * width - 13, 2 + int(width / 110))
        for place, (at, own) in enumerate(values.items())
    }
    found = []
    for rows in (page.rows for page in panel.cut(math.ceil(len(panel.rows) / _ROWS))):
        ys = [round(TOP + (at + 0.5) * _ROW_HEIGHT, 1) for at in range(len(rows))]
        strips = []
        for at, axis in axes.items():
            column, most = panel.columns[at], int(width / 4.6)
            unit = column.subhead if len(column.subhead) <= most else column.subhead.split(", ", 1)[-1]
            strip = Strip([shortened(text, most) for text in (column.heads[-1].text, unit)], axis)
            for row, y in zip(rows, ys, strict=True):
                if row.entries and (estimate := _drawn(row.entries[at])):
                    style = "warning" if "*" in row.entries[at].marks else "main"
                    strip.points.setdefault(style, []).append((axis.place(estimate[0]), y))
                if row.entries and (limits := _drawn(row.entries[at + 1])):
                    strip.intervals.append((axis.place(limits[0]), axis.place(limits[1]), y))
            strips.append(strip)
        labels = [
            (8.0 * row.depth, y, shortened(row.label, _LABEL_CHARACTERS if row.entries else 120), not row.entries)
            for row, y in zip(rows, ys, strict=True)
        ]
        found.append(Sheet(TOP + len(rows) * _ROW_HEIGHT + 2, labels, strips))
    return found


class Plot:
    """On the web page: one more column of an item's table, which the stylesheet draws from percentages."""

    def __init__(self, panel: Panel, estimate: int, interval: int) -> None:
        self._at = estimate, interval
        values = [value for row in panel.rows if row.entries for at in self._at for value in _drawn(row.entries[at])]
        self._axis = linear_axis(values or [0], 9, 91, 3)
        self.ticks = self._axis.ticks if values else []

    def cell(self, row: TableRow) -> str:
        if not row.entries or not (estimate := _drawn(row.entries[self._at[0]])):
            return "<td></td>"
        at, low, high = map(self._axis.place, [*estimate, *(_drawn(row.entries[self._at[1]]) or estimate * 2)])
        flagged = " flagged" * ("*" in row.entries[self._at[0]].marks)
        return f'<td class="plot{flagged}" style="--e:{at}%;--l:{low}%;--h:{high}%"><i></i><b></b></td>'
