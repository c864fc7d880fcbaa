"""The geometry of one day's distribution beside the usual one: a chart for each model."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from surveycells.printing.charts import LARGEST, Axis, linear_axis

if TYPE_CHECKING:
    import pandas as pd

HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 150, 10, 322, 30, 132


@dataclass(frozen=True)
class DensityChart:
    title: str
    x: Axis
    bars: list[tuple[float, float, float]]  # left, right and top, of one day
    line: list[tuple[float, float]]
    limits: list[tuple[float, str]]  # a label stands at the first of its values only


def density_charts(curves: "pd.DataFrame") -> list[DensityChart]:
    """They share the axis of amounts. The heights are densities, on one scale too."""
    if curves.empty or not 0 < curves["amount"].max() < LARGEST:
        return []
    x = linear_axis([0, curves["amount"].max()], LEFT, RIGHT)
    bins = curves.dropna(subset=["fraction"])
    bins = bins.assign(width=bins.groupby("model")["amount"].transform("min"))
    bins = bins.assign(
        y=(BOTTOM - (BOTTOM - TOP) * (density := bins["fraction"] / bins["width"]) / density.max()).round(1)
    )
    charts = []
    for model, own in bins.groupby("model", sort=False):
        day, usual = (own[own["curve"] == curve].itertuples() for curve in ("one day", "usual"))
        limits = curves[(curves["model"] == model) & curves["fraction"].isna()]
        labels = limits["curve"].str.split(n=1).str[-1].mask(limits["curve"].duplicated(), "")
        charts.append(
            DensityChart(
                model,
                x,
                [(x.place(each.amount - each.width), x.place(each.amount), each.y) for each in day],
                [(x.place(each.amount - each.width / 2), each.y) for each in usual],
                list(zip(map(x.place, limits["amount"]), labels, strict=True)),
            )
        )
    return charts
