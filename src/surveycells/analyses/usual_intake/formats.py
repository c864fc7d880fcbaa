"""How the figures of usual intake are shown."""

import pandas as pd

from surveycells.analyses.usual_intake.keys import Keys
from surveycells.printing.numbers import ItemFormat, default_digits


def usual_formats(keys: Keys, figures: pd.DataFrame) -> dict[tuple[str, ...], ItemFormat]:
    """By name and statistic. They print as an item's mean or share does."""
    formats: dict[tuple[str, ...], ItemFormat] = {}
    for name, rows in figures.groupby("name", sort=False):
        usual = keys[name]
        digits = default_digits(False, rows["estimate"][rows["statistic"] == "mean"].max())
        for statistic in rows["statistic"].unique():
            label = f"{statistic[0].upper()}{statistic[1:]}"
            if statistic in usual.limits:
                formats[name, statistic] = ItemFormat(statistic, label, "%", "share", 1)
            else:
                own = digits if usual.digits is None else usual.digits
                formats[name, statistic] = ItemFormat(statistic, label, usual.unit or "", "mean", own)
    return formats
