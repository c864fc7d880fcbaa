"""Printed tables from the results, and not from reports/.

So a table need not wait for the other published files, nor be laid out again when they change.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from surveycells.analyses import ANALYSES
from surveycells.estimation.sample import Sample
from surveycells.estimation.tables import ESTIMATES
from surveycells.keys.item_lists import with_items_named
from surveycells.keys.printed import Printed
from surveycells.printing.estimates import estimates_table
from surveycells.printing.figures import Figures
from surveycells.printing.model import PrintedTable
from surveycells.printing.numbers import item_formats
from surveycells.printing.stubs import published_cells
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.printed_tables import LeastSizes, items_in
from surveycells.publishing.withholding import Withholding
from surveycells.report.modelled import with_modelled_rows
from surveycells.report.public_tables import items_table, levels_table
from surveycells.report.significance import significance_of
from surveycells.results.declaration import ResultTable
from surveycells.results.frames import result_frame, without_infinities


def table_from_results(
    release: BaseRelease,
    least_sizes: LeastSizes,
    printed: Printed,
    sample: Sample,
    results: Mapping[str, pd.DataFrame],
    printed_analyses: Mapping[str, Any],
    printed_models: Mapping[str, Any],
) -> PrintedTable:
    """`results` has the estimates, and the tables of those analyses that this one names."""
    figures = figures_from_results(release, least_sizes, [printed], sample, results, printed_analyses, printed_models)
    return estimates_table(printed, figures)


def figures_from_results(
    release: BaseRelease,
    least_sizes: LeastSizes,
    tables: Iterable[Printed],
    sample: Sample,
    results: Mapping[str, pd.DataFrame],
    printed_analyses: Mapping[str, Any],
    printed_models: Mapping[str, Any],
) -> Figures:
    """Those that the tables may publish."""
    for analysis in ANALYSES:
        if analysis.key in printed_models:
            release = release.with_modelled(analysis.modelled_items(printed_models[analysis.key], release))
    estimates = results[ESTIMATES.name]
    withholding = Withholding(release, least_sizes, sample, estimates)

    def rows_of(table: ResultTable, entries: Any) -> pd.DataFrame:
        rows = results.get(table.name, result_frame(table))
        return without_infinities(withholding.apply(table, rows[rows["name"].isin(entries)], entries))

    own = estimates[estimates["item"].isin([item for printed in tables for item in items_in(release, printed)])]
    published = with_modelled_rows(without_infinities(withholding.apply(ESTIMATES, own)), printed_models, rows_of)
    formats = item_formats(items_table(release, sample.persons.about.labels, published))
    significance = significance_of(with_items_named(printed_analyses, release.items), rows_of)
    cells = published_cells(release, levels_table(release))
    return Figures(cells, published, formats, significance)
