"""Grouped bars with their intervals and values. They stand upright where the labels have room, and otherwise lie."""

import itertools
import math
from collections.abc import Sequence

from surveycells.printing.charts import Axis, linear_axis
from surveycells.printing.drawing import (
    GRID,
    INK,
    LEADING,
    MUTED,
    PAPER,
    WIDTH,
    Drawing,
    Outline,
    Text,
    box,
    level_interval,
    marked_width,
    upright_interval,
    width_of,
    wrapped,
)
from surveycells.printing.figure_values import FigureValues, Group, Value, axis_title, in_words, told_apart

# A fill, and the colour of any stripes. The fills differ in lightness, so they need no hue to be told apart.
FILLS = [("#1d4a73", ""), ("#e8a93c", ""), ("#4a8bb5", ""), ("#dcebf5", ""), (PAPER, INK), ("#55606b", PAPER)]
_PLOT_HEIGHT = 200
_WIDEST_BAR = 58
_LYING_BAR = 13
_WIDEST_LABEL = 250
_INDENT = 10
_CLEAR = 9  # between an interval and its value, so that no font makes the line look like a minus sign
_MOST_HEIGHT = 620  # of the bars of one drawing, which leaves a page room for the title and the notes


def bar_drawings(shown: FigureValues, unit: str, ranked: bool = False) -> list[Drawing]:
    shared, names = told_apart(shown.series)
    title = axis_title(shared, unit)
    groups = list(shown.groups)
    extent = [0, *shown.extent()]
    if len(names) > len(FILLS):  # each bar then has a label of its own
        groups = [
            Group((*group.headings, group.label + group.marks), name, "", [value])
            for group in groups
            for name, value in zip(names, group.values, strict=True)
        ]
        names = [""]
    elif not ranked and (drawing := _upright(groups, names, title, extent)):
        return [drawing]
    return _lying(groups, names, title, extent)


def _begun(groups: Sequence[Group], names: Sequence[str], title: str) -> Drawing:
    """With its legend, and its values in words."""
    drawing = Drawing()
    if len(names) > 1:
        for series, (x, y) in enumerate(drawing.legend(names)):
            drawing.outlines += _bar(series, x + 6, y - 5, x + 24, y + 5, "key")
    sentences = []
    for group in groups:
        values = [
            in_words(name if len(names) > 1 else "", value) for name, value in zip(names, group.values, strict=True)
        ]
        sentences.append(f"{', '.join([*group.headings, group.label])}: {'; '.join(values)}.")
    drawing.description = " ".join([f"Bar chart. {title}.", *sentences])
    return drawing


def _bar(series: int, left: float, top: float, right: float, bottom: float, role: str = "bar") -> list[Outline]:
    fill, stripes = FILLS[series]
    outlines = [Outline(box(left, top, right, bottom), role, fill, INK, 0.5)]
    if stripes:
        width, height = right - left, bottom - top
        path = ""
        for reach in range(5, math.ceil(width + height), 5):  # diagonals, cut at the bar's edges
            across, down = min(reach, width), min(reach, height)
            path += f"M{left + across:.1f} {top + reach - across:.1f}L{left + reach - down:.1f} {top + down:.1f}"
        outlines.append(Outline(path, "stripes", stroke=stripes, width=0.6))
    return outlines


def _interval(path: str) -> list[Outline]:
    """With a pale edge, so that it shows on a dark bar."""
    return [Outline(path, "edge", stroke=PAPER, width=2.4), Outline(path, "interval", stroke=INK, width=1)]


def _upright(groups: Sequence[Group], names: Sequence[str], title: str, extent: Sequence[float]) -> Drawing | None:
    """None if a label or a value would have no room."""
    drawing = _begun(groups, names, title)
    drawing.paragraph(title, colour=MUTED)
    top = drawing.height + 22
    axis = linear_axis(extent, top + _PLOT_HEIGHT, top, 7)
    left = max(width_of(text) for _, text in axis.ticks) + 8
    step = (WIDTH - left) / len(groups)
    bar_width = min(0.82 * step / len(names), _WIDEST_BAR)
    value_room = bar_width if len(names) > 1 else step - 4
    labels = [wrapped(group.label + group.marks, step - 4) for group in groups]
    values = [value for group in groups for value in group.values]
    marks_above = any(marked_width(value.text, value.marks) > value_room for value in values)
    if (
        any(max(width_of(value.text), marked_width("", value.marks)) > value_room for value in values)
        or any(width_of(word) > step - 4 for group in groups for word in (group.label + group.marks).split())
        or any(len(label) > 3 for label in labels)
        or any(len(group.headings) > 1 for group in groups)
    ):
        return None

    foot = top + _PLOT_HEIGHT + (2 * LEADING if min(extent) < 0 else 2)
    for position, (group, label) in enumerate(zip(groups, labels, strict=True)):
        middle = left + (position + 0.5) * step
        for series, value in enumerate(group.values):
            x = middle + (series - (len(names) - 1) / 2) * bar_width
            _stand(drawing, axis, series, value, x, bar_width)
            _print_value(drawing, axis, value, x, value_room, marks_above)
        drawing.texts += [Text(middle, foot + LEADING * line, text, "middle") for line, text in enumerate(label, 1)]
    drawing.upright_axis(axis, left, WIDTH)
    drawing.outlines.append(Outline(f"M{left:.1f} {axis.place(0)}H{WIDTH}", "zero", stroke=INK))
    drawing.height = foot + LEADING * max(map(len, labels)) + 6
    _headings_under(drawing, groups, left, step)
    return drawing


def _stand(drawing: Drawing, axis: Axis, series: int, value: Value, x: float, width: float) -> None:
    zero = axis.place(0)
    ends = [zero, *map(axis.place, value.extent)]
    if value.at is not None:
        top, bottom = sorted(ends[:2])
        drawing.outlines += _bar(series, x - width / 2, top, x + width / 2, bottom)
    if value.interval:
        drawing.outlines += _interval(upright_interval(x, *ends[2:]))


def _print_value(drawing: Drawing, axis: Axis, value: Value, x: float, room: float, marks_above: bool) -> None:
    """Past the end of its interval."""
    ends = [axis.place(0), *map(axis.place, value.extent)]
    is_negative = value.at is not None and value.at < 0
    y = max(ends) + 13 if is_negative else min(ends) - 4
    start = x - width_of(value.text) / 2
    if marks_above and value.at is not None:
        drawing.marked(start, y, value.text, "")
        drawing.marked(x - marked_width("", value.marks) / 2, y + 13 if is_negative else y - 7.5, "", value.marks)
    else:
        drawing.marked(min(start, x + room / 2 - marked_width(value.text, value.marks)), y, value.text, value.marks)


def _headings_under(drawing: Drawing, groups: Sequence[Group], left: float, step: float) -> None:
    top = drawing.height
    for headings, run in itertools.groupby(groups, lambda group: group.headings):
        right = left + step * len(list(run))
        if headings:
            drawing.outlines.append(Outline(f"M{left + 6:.1f} {top:.1f}H{right - 6:.1f}", "span", stroke=MUTED))
            for line, text in enumerate(wrapped(headings[0], right - left - 8), 1):
                drawing.texts.append(Text((left + right) / 2, top + LEADING * line, text, "middle", bold=True))
                drawing.height = max(drawing.height, top + LEADING * line + 6)
        left = right


def _lying(groups: Sequence[Group], names: Sequence[str], title: str, extent: Sequence[float]) -> list[Drawing]:
    """In as many drawings as it needs pages, all on the same axis."""
    widest = max(width_of(group.label + group.marks) + _INDENT * len(group.headings) for group in groups)
    label_room = min(widest + 1, _WIDEST_LABEL)
    value_room = max(marked_width(value.text, value.marks) for group in groups for value in group.values) + _CLEAR + 2
    left = label_room + 10 + (value_room if min(extent) < 0 else 0)
    axis = linear_axis(extent, left, WIDTH - max(value_room, 24), 7)
    parts: list[list[Group]] = [[]]
    for group in groups:
        trial = Drawing()
        _lay_groups(trial, [*parts[-1], group], axis, label_room)
        if parts[-1] and trial.height > _MOST_HEIGHT:
            parts.append([])
        parts[-1].append(group)

    drawings = []
    for part in parts:
        drawing = _begun(part, names, title)
        top = drawing.height
        _lay_groups(drawing, part, axis, label_room)
        foot = drawing.height
        grid = "".join(f"M{x} {top:.1f}V{foot:.1f}" for x, _ in axis.ticks)
        drawing.outlines.insert(0, Outline(grid, "grid", stroke=GRID))
        drawing.outlines.append(Outline(f"M{axis.place(0)} {top:.1f}V{foot:.1f}", "zero", stroke=INK))
        drawing.texts += [Text(x, foot + LEADING, text, "middle", colour=MUTED) for x, text in axis.labelled()]
        middle = (axis.ticks[0][0] + axis.ticks[-1][0]) / 2
        for line, text in enumerate(wrapped(title, WIDTH - left), 2):
            drawing.texts.append(Text(middle, foot + LEADING * line + 2, text, "middle", colour=MUTED))
            drawing.height = foot + LEADING * line + 8
        drawings.append(drawing)
    return drawings


def _lay_groups(drawing: Drawing, groups: Sequence[Group], axis: Axis, label_room: float) -> None:
    above: tuple[str, ...] = ()
    for group in groups:
        for depth, heading in enumerate(group.headings):
            if above[: depth + 1] != group.headings[: depth + 1]:
                drawing.height += 3
                for text in wrapped(heading, WIDTH - _INDENT * depth - 30):
                    drawing.height += LEADING
                    drawing.texts.append(Text(_INDENT * depth, drawing.height - 2, text, bold=True))
        above = group.headings
        indent = _INDENT * len(above)
        label = wrapped(group.label + group.marks, label_room - indent)
        bars_height = _LYING_BAR * len(group.values)
        height = max(bars_height, LEADING * len(label)) + (8 if len(group.values) > 1 else 5)
        middle = drawing.height + height / 2
        for line, text in enumerate(label):
            drawing.texts.append(Text(indent, middle + LEADING * (line - (len(label) - 1) / 2) + 3.5, text))
        for series, value in enumerate(group.values):
            _lay(drawing, axis, series, value, middle - bars_height / 2 + _LYING_BAR * (series + 0.5))
        drawing.height += height


def _lay(drawing: Drawing, axis: Axis, series: int, value: Value, y: float) -> None:
    ends = [axis.place(0), *map(axis.place, value.extent)]
    if value.at is not None:
        left, right = sorted(ends[:2])
        drawing.outlines += _bar(series, left, y - _LYING_BAR / 2, right, y + _LYING_BAR / 2)
    if value.interval:
        drawing.outlines += _interval(level_interval(y, *ends[2:]))
    is_negative = value.at is not None and value.at < 0
    x = min(ends) - _CLEAR - marked_width(value.text, value.marks) if is_negative else max(ends) + _CLEAR
    drawing.marked(x, y + 3.8, value.text, value.marks)
