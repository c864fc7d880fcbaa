"""The geometry of estimates with their intervals, beside the rows of a table."""

import math
from collections.abc import Sequence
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
    values: dict[int, list[float]] = {}  # by the column of an item's estimate
    for column in range(0, len(panel.columns), 2):
        entries = [entry for row in filled for entry in row.entries[column : column + 2]]
        drawn = [value for entry in entries for value in _drawn(entry)]
        if drawn:
            values[column] = drawn
    if not values:
        return []
    left = max(4.7 * min(len(row.label), _LABEL_CHARACTERS) + 8 * row.depth for row in filled) + 10
    width = min((WIDTH - left) / len(values), 300)
    axes = {}
    for place, (column, drawn) in enumerate(values.items()):
        start = left + place * width + 13
        end = left + (place + 1) * width - 13
        axes[column] = linear_axis(drawn, start, end, most_steps=2 + int(width / 110))
    pages = panel.cut(math.ceil(len(panel.rows) / _ROWS))
    return [_sheet(page, axes, width) for page in pages]


def _sheet(page: Panel, axes: dict[int, Axis], strip_width: float) -> Sheet:
    ys = [round(TOP + (index + 0.5) * _ROW_HEIGHT, 1) for index in range(len(page.rows))]
    labels = []
    for row, y in zip(page.rows, ys, strict=True):
        is_heading = not row.entries
        text = shortened(row.label, 120 if is_heading else _LABEL_CHARACTERS)
        labels.append((8.0 * row.depth, y, text, is_heading))
    strips = [_strip(page, column, axis, ys, strip_width) for column, axis in axes.items()]
    return Sheet(TOP + len(page.rows) * _ROW_HEIGHT + 2, labels, strips)


def _strip(page: Panel, column: int, axis: Axis, ys: Sequence[float], width: float) -> Strip:
    most_characters = int(width / 4.6)
    head = page.columns[column].heads[-1].text
    unit = page.columns[column].subhead
    if len(unit) > most_characters:
        unit = unit.split(", ", 1)[-1]
    strip = Strip([shortened(head, most_characters), shortened(unit, most_characters)], axis)
    for row, y in zip(page.rows, ys, strict=True):
        if not row.entries:
            continue
        estimate = _drawn(row.entries[column])
        if estimate:
            style = "warning" if "*" in row.entries[column].marks else "main"
            strip.points.setdefault(style, []).append((axis.place(estimate[0]), y))
        limits = _drawn(row.entries[column + 1])
        if limits:
            strip.intervals.append((axis.place(limits[0]), axis.place(limits[1]), y))
    return strip


class Plot:
    """On the web page: one more column of an item's table, which the stylesheet draws from percentages."""

    def __init__(self, panel: Panel, estimate: int, interval: int) -> None:
        self._estimate_column = estimate
        self._interval_column = interval
        values: list[float] = []
        for row in panel.rows:
            if row.entries:
                values += _drawn(row.entries[estimate])
                values += _drawn(row.entries[interval])
        self._axis = linear_axis(values or [0], 9, 91, 3)
        self.ticks = self._axis.ticks if values else []

    def cell(self, row: TableRow) -> str:
        estimate = _drawn(row.entries[self._estimate_column]) if row.entries else ()
        if not estimate:
            return "<td></td>"
        limits = _drawn(row.entries[self._interval_column]) or (estimate[0], estimate[0])
        point, low, high = map(self._axis.place, [*estimate, *limits])
        classes = "plot flagged" if "*" in row.entries[self._estimate_column].marks else "plot"
        return f'<td class="{classes}" style="--e:{point}%;--l:{low}%;--h:{high}%"><i></i><b></b></td>'
