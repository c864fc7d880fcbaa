"""Lines over time, with the interval and the value of each point. A line breaks where a figure is not shown."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from surveycells.printing.charts import Axis, linear_axis
from surveycells.printing.drawing import (
    INK,
    LEADING,
    MUTED,
    PAPER,
    SIZE,
    WIDTH,
    Drawing,
    Outline,
    Text,
    box,
    marked_width,
    upright_interval,
    width_of,
    wrapped,
)
from surveycells.printing.figure_values import FigureValues, Value, axis_title, in_words, told_apart
from surveycells.printing.numbers import ABSENT


class Style(NamedTuple):
    """Each has dashes and a point of its own, so that none depends on colour."""

    colour: str
    dashes: str
    point: str  # a path from its centre
    fill: str


_CIRCLE = "m-3.5 0a3.5 3.5 0 0 0 7 0a3.5 3.5 0 0 0-7 0z"
STYLES = [
    Style("#1d4a73", "", _CIRCLE, "#1d4a73"),
    Style("#b8650a", "7 3", "m-3.2-3.2h6.4v6.4h-6.4z", "#b8650a"),
    Style("#3d85b3", "2 2.5", "m0-4.4l4.2 7.4h-8.4z", "#3d85b3"),
    Style("#55606b", "9 3 2 3", _CIRCLE, PAPER),
    Style("#8a4f7d", "14 4", "m-4.4 0l4.4-4.4 4.4 4.4-4.4 4.4z", PAPER),
]
_PLOT_HEIGHT = 260
_APART = 5  # the lines' intervals at one time
_NO_VALUE = Value(ABSENT, "", None, (), "")

Line = dict[str, Value]  # by level


def line_drawings(shown: FigureValues, unit: str, places: Mapping[str, float]) -> list[Drawing]:
    """More lines than there are styles take several drawings, all on the same axes."""
    lines = _lines(shown, places)
    shared, names = told_apart([name for name, _ in lines])
    title = axis_title(shared, unit)
    used = {level for _, line in lines for level in line}
    first, last = min(places[level] for level in used), max(places[level] for level in used)
    in_order = {level: places[level] for level in sorted(places, key=places.__getitem__)}
    times = {level: time for level, time in in_order.items() if first <= time <= last}
    named = list(zip(names, (line for _, line in lines), strict=True))
    size = math.ceil(len(named) / math.ceil(len(named) / len(STYLES)))
    extent = [0, *shown.extent()]
    return [
        _drawing(named[start : start + size], len(named) > 1, times, title, extent)
        for start in range(0, len(named), size)
    ]


def _lines(shown: FigureValues, places: Mapping[str, float]) -> list[tuple[tuple[str, ...], Line]]:
    """A line is named by all that stands over a figure and beside it, except its level of `places`."""
    across = all(any(head in places for head in heads) for heads in shown.series)
    lines: dict[tuple[tuple[str, ...], int], Line] = {}
    for group in shown.groups:
        for heads, value in zip(shown.series, group.values, strict=True):
            path = [*group.headings, group.label, *heads]
            among = range(len(group.headings) + 1, len(path)) if across else range(len(group.headings) + 1)
            if found := [position for position in among if path[position] in places]:
                level = path.pop(found[-1])
                # Two items may have the same label, and each still has its own line.
                twin = next(each for each in itertools.count() if level not in lines.get((tuple(path), each), {}))
                lines.setdefault((tuple(path), twin), {})[level] = value._replace(marks=value.marks + group.marks)
    return [(name, line) for (name, _), line in lines.items()]


def _drawing(
    lines: Sequence[tuple[str, Line]], with_legend: bool, times: Mapping[str, float], title: str, extent: list[float]
) -> Drawing:
    drawing = Drawing(description=_description(lines, with_legend, times, title))
    if with_legend:
        for style, (x, y) in zip(STYLES, drawing.legend([name for name, _ in lines]), strict=False):
            drawing.outlines.append(Outline(f"M{x:.1f} {y:.1f}h26", "key", "none", style.colour, 1.6, style.dashes))
            drawing.outlines.append(Outline(f"M{x + 13:.1f} {y:.1f}{style.point}", "key", style.fill, style.colour, 1))
    drawing.paragraph(title, colour=MUTED)
    top = drawing.height + 14
    foot = top + _PLOT_HEIGHT
    axis = linear_axis(extent, foot, top, 7)
    left = max(width_of(text) for _, text in axis.ticks) + 8
    drawing.outlines.append(Outline(f"M{left:.1f} {axis.place(0)}H{WIDTH}", "zero", stroke=INK))

    value_room = max(marked_width(value.text, value.marks) for _, line in lines for value in line.values())
    reach = _APART * (len(lines) - 1) / 2 + 6  # from a time to its values
    margin = max((WIDTH - left) / (2 * len(times) + 2), reach + value_room + 2)
    first, last = min(times.values()), max(times.values())
    scale = (WIDTH - left - 2 * margin) / (last - first or 1)
    xs = {level: left + margin + (time - first) * scale for level, time in times.items()}
    gap = min((after - before for before, after in itertools.pairwise(xs.values())), default=WIDTH)
    for position, (style, (_, line)) in enumerate(zip(STYLES, lines, strict=False)):
        shift = _APART * (position - (len(lines) - 1) / 2)
        _draw_line(drawing, axis, style, [(x + shift, line.get(level, _NO_VALUE)) for level, x in xs.items()])
    has_room = gap > 2 * reach + value_room
    for level, x in xs.items():
        at_this_time = [(style, line.get(level, _NO_VALUE)) for style, (_, line) in zip(STYLES, lines, strict=False)]
        if level == list(xs)[-1] or has_room:
            _print_values(drawing, axis, x + reach, at_this_time)
        else:
            _print_marks(drawing, axis, x, at_this_time)
    drawing.upright_axis(axis, left, WIDTH)
    _label_times(drawing, xs, foot + 4, min(gap, 2 * margin))
    return drawing


def _draw_line(drawing: Drawing, axis: Axis, style: Style, values: Sequence[tuple[float, Value]]) -> None:
    path, points, intervals = "", "", ""
    joined = False
    for x, value in values:
        if value.at is not None:
            place = f"{x:.1f} {axis.place(value.at)}"
            path += f"{'L' if joined else 'M'}{place}"
            points += f"M{place}{style.point}"
        if value.interval:
            intervals += upright_interval(x, *map(axis.place, value.interval))
        joined = value.at is not None
    drawing.outlines += [
        Outline(intervals, "interval", "none", style.colour, 0.9),
        Outline(path, "line", "none", style.colour, 1.6, style.dashes),
        Outline(points, "point", style.fill, style.colour, 1),
    ]


def _print_values(drawing: Drawing, axis: Axis, x: float, values: Sequence[tuple[Style, Value]]) -> None:
    """Beside their points and in the same order, moved apart where they would meet."""
    drawn = [(axis.place(value.at), style, value) for style, value in values if value.at is not None]
    drawn.sort(key=lambda each: each[0])
    for y, (_, style, value) in zip(_spread([y - 7 for y, _, _ in drawn]), drawn, strict=True):
        ground = box(x - 1, y - 5.5, x + marked_width(value.text, value.marks) + 1, y + 5)
        drawing.outlines.append(Outline(ground, "ground", PAPER))
        drawing.marked(x, y + 3.8, value.text, value.marks, style.colour)
    _print_absent(drawing, axis, x, values)


def _print_marks(drawing: Drawing, axis: Axis, x: float, values: Sequence[tuple[Style, Value]]) -> None:
    """Where the times are too close for values, a flag or a letter is still shown."""
    for position, (style, value) in enumerate(values):
        if value.at is not None and value.marks:
            shift = _APART * (position - (len(values) - 1) / 2)
            drawing.marked(x + shift + 3, axis.place(value.at), "", value.marks, style.colour)
    _print_absent(drawing, axis, x, values)


def _print_absent(drawing: Drawing, axis: Axis, x: float, values: Sequence[tuple[Style, Value]]) -> None:
    """At the foot, with no point that could be read as a figure."""
    absent = [(style, value) for style, value in values if value.at is None]
    for row, (style, value) in enumerate(absent):
        drawing.marked(x, axis.ticks[0][0] - 5 - SIZE * row, value.text, value.marks, style.colour)


def _spread(wanted: Sequence[float]) -> list[float]:
    """Rising places, a line of type apart. Those that would meet are centred on their mean."""
    runs: list[list[float]] = []

    def start(run: Sequence[float]) -> float:
        return sum(run) / len(run) - SIZE * (len(run) - 1) / 2

    for place in wanted:
        runs.append([place])
        while len(runs) > 1 and start(runs[-1]) < start(runs[-2]) + SIZE * len(runs[-2]):
            runs[-2:] = [runs[-2] + runs[-1]]
    return [start(run) + SIZE * position for run in runs for position in range(len(run))]


def _label_times(drawing: Drawing, xs: Mapping[str, float], top: float, room: float) -> None:
    """Each time has a tick. One whose label would meet the one before has no label."""
    drawing.outlines.append(Outline("".join(f"M{x:.1f} {top - 4:.1f}v4" for x in xs.values()), "tick", stroke=INK))
    free_from = -math.inf
    for level, x in xs.items():
        label = wrapped(level, max(room - 6, 56))
        half = max(map(width_of, label), default=0) / 2
        if x - half >= free_from:
            drawing.texts += [Text(x, top + LEADING * line - 2, text, "middle") for line, text in enumerate(label, 1)]
            drawing.height = max(drawing.height, top + LEADING * len(label) + 4)
            free_from = x + half + 7


def _description(lines: Sequence[tuple[str, Line]], named: bool, times: Mapping[str, float], title: str) -> str:
    sentences = [f"Line chart. {title}."]
    for name, line in lines:
        values = "; ".join(in_words(level, line.get(level, _NO_VALUE)) for level in times)
        sentences.append(f"{name}: {values}." if named else f"{values}.")
    return " ".join(sentences)
