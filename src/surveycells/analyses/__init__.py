"""The analyses, a folder each. Nothing outside its folder names one, but for its rule and this list."""

from pkgutil import resolve_name
from typing import Any

from surveycells.analyses.base import Analysis

# As folder:class. `surveycells.Tables` has their tables in this order, so a new one goes last.
_REGISTERED = [
    "icc:IntraclusterCorrelation",
    "differences:Differences",
    "usual_intake:UsualIntakes",
    "trends:Trends",
    "pooling:PoolingGain",
    "coverage:Coverage",
    "icc:CorrelationCoverage",
    "tests:GroupTests",
]

ANALYSES: list[Analysis[Any]] = [resolve_name(f"{__name__}.{entry}")() for entry in _REGISTERED]
