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
    all_points = [point for line in lines.values() for point in line]
    figures = [value for point in all_points for value in (point.estimate, point.low, point.high)]
    values = [value for value in figures if abs(value) < LARGEST]
    if not values:
        return []
    times = sorted({point.time for point in all_points if math.isfinite(point.time)})
    x = {time: _place_time(time, times[0], times[-1]) for time in times}
    y = linear_axis(values, BOTTOM, TOP)
    labelled = [(x[time], f"{time:g}") for time in times[:: math.ceil(len(times) / 5)]]
    cell_names = [cell for _, cell in lines]
    charts = []
    for (table, cell), line in lines.items():
        drawn = sorted(point for point in line if point.time in x and abs(point.estimate) < LARGEST)
        points = [(x[point.time], y.place(point.estimate)) for point in drawn]
        intervals = [
            (x[time], y.place(low), y.place(high)) for time, _, low, high in drawn if abs(low) + abs(high) < LARGEST
        ]
        title = f"{cell} ({table})" if cell_names.count(cell) > 1 else cell
        charts.append(LineChart(title, labelled, y, points, intervals))
    return charts


def _place_time(time: float, first: float, last: float) -> float:
    margin = 0.12 * (RIGHT - LEFT)
    share = (time - first) / (last - first or 1)
    return round(LEFT + margin + share * (RIGHT - LEFT - 2 * margin), 1)
