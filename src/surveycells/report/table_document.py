"""One printed table as a document of its own, from the results and not from reports/.

So it need not wait for the other published files, nor be laid out again when they change.
"""

from importlib import metadata
from pathlib import Path

import pandas as pd

from surveycells.estimation.sample import Sample
from surveycells.estimation.tables import ESTIMATES
from surveycells.keys.printed import Printed
from surveycells.printing.estimates import estimates_table
from surveycells.printing.figures import Figures
from surveycells.printing.model import PrintedTable
from surveycells.printing.numbers import item_formats
from surveycells.printing.stubs import published_cells
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.printed_tables import LeastSizes, items_in
from surveycells.publishing.withholding import Withholding
from surveycells.report.public_tables import items_table, levels_table
from surveycells.report.templating import environment, stylesheet
from surveycells.results.frames import without_infinities


def table_from_results(
    release: BaseRelease, least_sizes: LeastSizes, printed: Printed, sample: Sample, estimates: pd.DataFrame
) -> PrintedTable:
    own = estimates[estimates["item"].isin(items_in(release, printed))]
    published = without_infinities(Withholding(release, least_sizes, sample, estimates).apply(ESTIMATES, own))
    formats = item_formats(items_table(release, sample.persons.about.labels, published))
    return estimates_table(printed, Figures(published_cells(release, levels_table(release)), published, formats))


def table_html(release: BaseRelease, table: PrintedTable, style: Path | None) -> str:
    return (
        environment()
        .get_template("table_document.html")
        .render(
            table=table.in_pages(),
            release=release,
            for_print=True,
            version=metadata.version("surveycells"),
            sheets=["print.css", "table_document.css"],
            fonts="",
            agency_style=stylesheet(style),
        )
    )
