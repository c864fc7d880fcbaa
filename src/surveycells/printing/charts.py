"""The geometry of the two kinds of chart. templates/charts.html draws them as SVG."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Real

WIDTH = 340
ROW_HEIGHT = 11.5
_PANEL_ROWS = 48
_PAGE_HEIGHT = 790
_LABEL_CHARACTERS = 34
_CHARACTER_WIDTH = 4.7
LARGEST = 1e300  # that leaves room for an axis around it


@dataclass(frozen=True)
class Mark:
    """A point, an interval or both. `style` is a key of the styles in the template."""

    style: str
    at: float = math.nan
    low: float = math.nan
    high: float = math.nan


@dataclass(frozen=True)
class ChartRow:
    group: str
    label: str
    marks: Sequence[Mark]


@dataclass(frozen=True)
class Axis:
    ticks: list[tuple[float, str]]  # position and text
    place: Callable[[float], float]

    def labelled(self) -> list[tuple[float, str]]:
        """The ticks whose texts have room side by side."""
        needed = max(len(text) for _, text in self.ticks) * _CHARACTER_WIDTH + 2
        return self.ticks[:: math.ceil(needed / abs(self.ticks[1][0] - self.ticks[0][0]))]


@dataclass
class ChartPanel:
    height: float = 0
    headings: list[tuple[float, str]] = field(default_factory=list)
    labels: list[tuple[float, str]] = field(default_factory=list)
    lines: dict[str, list[tuple[float, float, float]]] = field(default_factory=dict)  # style -> left, right, y
    points: dict[str, list[tuple[float, float]]] = field(default_factory=dict)


@dataclass(frozen=True)
class RowChart:
    axis_title: str
    axis: Axis
    left: float
    rule: float | None
    panels: list[ChartPanel]


@dataclass(frozen=True)
class Scatter:
    title: str
    x: Axis
    y: Axis
    points: list[tuple[float, float]]


def row_chart(
    rows: Sequence[ChartRow], axis_title: str, rule: float | None = None, stacked: bool = False
) -> RowChart | None:
    """A line for each row, in panels that share one axis. `stacked` sets a row's marks one above the other."""
    marks = [mark for row in rows for mark in row.marks]
    values = [value for mark in marks for value in (mark.at, mark.low, mark.high) if _drawable(value)]
    if not values:
        return None
    left = min(max(len(row.label) for row in rows), _LABEL_CHARACTERS) * _CHARACTER_WIDTH + 14
    if rule is not None:
        values.append(rule)
    axis = linear_axis(values, left, WIDTH - 18)
    height = ROW_HEIGHT
    if stacked:
        most_marks = max(len(row.marks) for row in rows)
        height *= most_marks * 0.4 + 0.6
    parts = _split(rows, int(_PANEL_ROWS * ROW_HEIGHT / height))
    longest = max(len(part) + len({row.group for row in part}) for part in parts)
    if len(parts) == 2 and longest * height > _PAGE_HEIGHT / 2:
        height = max(height, _PAGE_HEIGHT / longest)  # it takes a page of the PDF anyway
    panels = [_panel(part, axis, height, stacked) for part in parts]
    return RowChart(axis_title, axis, left, None if rule is None else axis.place(rule), panels)


def scatter(title: str, pairs: Sequence[tuple[float, float]]) -> Scatter | None:
    """On a log scale if the values span more than three powers of ten; zeros are then left out."""
    pairs = [pair for pair in pairs if all(map(_drawable, pair))]
    positive = [value for pair in pairs for value in pair if value > 0]
    if not positive:
        return None
    make_axis: Callable[[Sequence[float], float, float], Axis]
    if max(positive) > 1000 * min(positive):
        pairs = [pair for pair in pairs if min(pair) > 0]
        values = positive
        make_axis = _log_axis
    else:
        values = [0, *itertools.chain(*pairs)]
        make_axis = linear_axis
    x_axis = make_axis(values, 56, WIDTH - 44)
    y_axis = make_axis(values, WIDTH - 90, 10)
    points = {(round(x_axis.place(x)), round(y_axis.place(y))) for x, y in pairs}
    return Scatter(title, x_axis, y_axis, sorted(points))


def _drawable(value: float) -> bool:
    return isinstance(value, Real) and abs(value) < LARGEST


def _split(rows: Sequence[ChartRow], most: int) -> list[Sequence[ChartRow]]:
    """Into panels of like length that sit two abreast, cut between groups where one ends near the cut."""
    count = 2 * math.ceil(len(rows) / (2 * most)) if len(rows) > most // 4 else 1
    group_ends = [index for index in range(1, len(rows)) if rows[index].group != rows[index - 1].group]
    cuts = [_cut_near(round(len(rows) * part / count), group_ends) for part in range(1, count)]
    return [rows[start:stop] for start, stop in itertools.pairwise([0, *cuts, len(rows)]) if stop > start]


def _cut_near(even_cut: int, group_ends: Sequence[int]) -> int:
    near = [end for end in group_ends if abs(end - even_cut) <= 2]
    return min(near, key=lambda end: abs(end - even_cut), default=even_cut)


def _panel(rows: Sequence[ChartRow], axis: Axis, row_height: float, stacked: bool) -> ChartPanel:
    panel = ChartPanel()
    y = 28.0
    for group, members in itertools.groupby(rows, lambda row: row.group):
        if group:
            panel.headings.append((y + 9, shortened(group, 2 * _LABEL_CHARACTERS)))
            y += ROW_HEIGHT + 1
        for row in members:
            middle = y + row_height / 2
            y += row_height
            panel.labels.append((round(middle, 1), shortened(row.label, _LABEL_CHARACTERS)))
            for index, mark in enumerate(row.marks):
                offset = (index - (len(row.marks) - 1) / 2) * ROW_HEIGHT * 0.36 if stacked else 0
                level = round(middle + offset, 1)
                if _drawable(mark.low) and _drawable(mark.high):
                    panel.lines.setdefault(mark.style, []).append((axis.place(mark.low), axis.place(mark.high), level))
                if _drawable(mark.at):
                    panel.points.setdefault(mark.style, []).append((axis.place(mark.at), level))
    panel.height = y + 4
    return panel


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def linear_axis(values: Sequence[float], start: float, end: float, most_steps: int = 5) -> Axis:
    low, high = min(values), max(values)
    span = max(high - low or abs(high) or 1, 1 / LARGEST)
    power = 10.0 ** math.floor(math.log10(span / 4))
    step = next(power * multiple for multiple in (1, 2, 5, 10, 20, 50) if span / (power * multiple) <= most_steps)
    first = math.floor(low / step)
    last = max(math.ceil(high / step), first + 1)

    def place(value: float) -> float:
        return round(start + (value / step - first) / (last - first) * (end - start), 1)

    return Axis([(place(tick * step), _tick(tick * step)) for tick in range(first, last + 1)], place)


def _log_axis(values: Sequence[float], start: float, end: float) -> Axis:
    first = math.floor(math.log10(min(values)))
    last = math.ceil(math.log10(max(values)))

    def place(value: float) -> float:
        return round(start + (math.log10(value) - first) / (last - first) * (end - start), 1)

    powers = range(first, last + 1, math.ceil((last - first) / 5))
    return Axis([(place(10.0**power), _tick(10.0**power)) for power in powers], place)


def _tick(value: float) -> str:
    if 1e9 <= abs(value) < 1e15:
        size, suffix = 1e9, "bn"
    elif 1e6 <= abs(value) < 1e9:
        size, suffix = 1e6, "m"
    else:
        size, suffix = 1, ""
    return f"{value / size:,.10g}{suffix}".replace("-", "−")
