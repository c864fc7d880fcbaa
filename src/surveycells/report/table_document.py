"""One printed table as a document of its own."""

from importlib import metadata
from pathlib import Path

from surveycells.printing.model import PrintedTable
from surveycells.publishing.base_release import BaseRelease
from surveycells.report.templating import environment, stylesheet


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
