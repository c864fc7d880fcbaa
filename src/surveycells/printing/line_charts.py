"""The geometry of estimates over time: a small chart for each cell, all on the same axes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from surveycells.printing.charts import LARGEST, Axis, linear_axis

WIDTH, HEIGHT = 226, 128
LEFT, RIGHT, TOP, BOTTOM = 38, 212, 20, 108


class Point(NamedTuple):
    time: float
    estimate: float
    low: float
    high: float


@dataclass(frozen=True)
class LineChart:
    title: str
    times: list[tuple[float, str]]
    y: Axis
    points: list[tuple[float, float]]
    intervals: list[tuple[float, float, float]]  # x, and the two ends


def line_charts(lines: Mapping[tuple[str, str], Sequence[Point]]) -> list[LineChart]:
    """`lines` is by table and cell."""
    values = [value for line in lines.values() for point in line for value in point[1:] if abs(value) < LARGEST]
    if not values:
        return []
    times = sorted({point.time for line in lines.values() for point in line if math.isfinite(point.time)})
    y, margin = linear_axis(values, BOTTOM, TOP), 0.12 * (RIGHT - LEFT)
    x = {
        time: round(LEFT + margin + (time - times[0]) / (times[-1] - times[0] or 1) * (RIGHT - LEFT - 2 * margin), 1)
        for time in times
    }
    labelled = [(x[time], f"{time:g}") for time in times[:: math.ceil(len(times) / 5)]]
    names, charts = [cell for _, cell in lines], []
    for (table, cell), line in lines.items():
        drawn = sorted(point for point in line if point.time in x and abs(point.estimate) < LARGEST)
        points = [(x[point.time], y.place(point.estimate)) for point in drawn]
        intervals = [
            (x[time], y.place(low), y.place(high)) for time, _, low, high in drawn if abs(low) + abs(high) < LARGEST
        ]
        charts.append(LineChart(f"{cell} ({table})" if names.count(cell) > 1 else cell, labelled, y, points, intervals))
    return charts
