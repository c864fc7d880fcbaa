"""How the figures of usual intake are shown."""

from surveycells.audit.bundle import Bundle
from surveycells.printing.numbers import ItemFormat, default_digits


def usual_formats(bundle: Bundle) -> dict[tuple[str, str], ItemFormat]:
    """By name and statistic. They print as an item's mean or share does."""
    formats = {}
    for name, rows in bundle.table("usual_intake").groupby("name", sort=False):
        usual = bundle.release.usual_intake[name]
        digits = default_digits(False, rows["estimate"][rows["statistic"] == "mean"].max())
        for statistic in rows["statistic"].unique():
            label = f"{statistic[0].upper()}{statistic[1:]}"
            if statistic in usual.limits:
                formats[name, statistic] = ItemFormat(statistic, label, "%", "share", 1)
            else:
                own = digits if usual.digits is None else usual.digits
                formats[name, statistic] = ItemFormat(statistic, label, usual.unit or "", "mean", own)
    return formats
