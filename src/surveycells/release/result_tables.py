"""Every table that a release publishes."""

from typing import Any

from surveycells.analyses import ANALYSES
from surveycells.estimation.tables import CELL_DIAGNOSTICS, ESTIMATES, SAMPLE
from surveycells.publishing import tables as for_publication
from surveycells.release.model import Release
from surveycells.results.declaration import ResultTable

_ANALYSIS_OF = {table.name: analysis for analysis in ANALYSES for table in analysis.tables}
_ALL = [
    CELL_DIAGNOSTICS,
    ESTIMATES,
    *(table for analysis in ANALYSES for table in analysis.tables),
    SAMPLE,
    *for_publication.TABLES,
]
TABLES = {table.name: table for table in _ALL}
if len(TABLES) < len(_ALL):
    raise TypeError("two result tables have the same name")


def declared(name: str) -> ResultTable:
    if name not in TABLES:
        raise TypeError(f"the table '{name}' is not declared, so nothing says how it is withheld")
    return TABLES[name]


def keys_of(table: ResultTable, release: Release) -> Any:
    """Those of the table's analysis."""
    analysis = _ANALYSIS_OF.get(table.name)
    return analysis.keys_in(release) if analysis else None


def target_of(table: ResultTable) -> str:
    """The Snakemake target that asks for it, if a build does not make it by default."""
    if table is for_publication.R_CHECK:
        return "r_check"
    return _ANALYSIS_OF[table.name].target if table.name in _ANALYSIS_OF else ""
