"""What an item can estimate, a module each. Nothing outside this package asks which statistic it has.

Snakemake loads these on every run, so they import numpy, and whatever needs it, inside their methods.
"""

from pkgutil import resolve_name

from surveycells.estimation.statistics.base import Family, Statistic

# As module:class, in the order of their keys. The first is that of an item with no definition.
_REGISTERED = [
    "mean:Mean",
    "share:Share",
    "shares:Shares",
    "total:Total",
    "count:Count",
    "ratio:Ratio",
    "part:Part",
    "quantile:Quantile",
    "sd:StandardDeviation",
    "sources:Sources",
    "of_means:OfMeans",
]

_CLASSES: list[type[Statistic]] = [resolve_name(f"{__name__}.{entry}") for entry in _REGISTERED]
KINDS_OF_ITEM = {kind.name: kind for kind in _CLASSES}
STATISTICS = {name: kind for name, kind in KINDS_OF_ITEM.items() if not issubclass(kind, Family)}
