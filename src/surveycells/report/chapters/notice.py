"""The correction notice that opens every revision after the first."""

import re
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.audit.diff import diff
from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column
from surveycells.printing.figures import number
from surveycells.printing.measures import WORDS
from surveycells.printing.model import Entry, PrintedTable
from surveycells.printing.published import Published
from surveycells.report.changes import Moved, moved_figures

_LISTED_IN_PRINT, _LISTED_ON_SCREEN = 40, 2000  # of each table
_EXPECTED = re.compile(r"revision|revision_note|date|(pool\.members\..*\.)?corrections")
_SAME_ENTRY = ["date", "reason", "action", "columns", "records", "release"]


def view(published: Published, bundle: Bundle) -> dict[str, Any] | None:
    if published.release.revision == 1:
        return None
    corrections = _entries(bundle)
    folder = bundle.source("superseded")
    if not folder.is_dir():
        return {"earlier": None, "reasons": corrections}
    earlier, withdrawn = Bundle(folder), []
    for entry in _entries(earlier):
        if entry in corrections:
            corrections.remove(entry)
        else:
            withdrawn.append(entry)
    found = diff(earlier, bundle, published.manifest)
    most = _LISTED_IN_PRINT if published.for_print else _LISTED_ON_SCREEN
    tables = []
    for table, moved in moved_figures(found, earlier, bundle).items():
        printed = [row for row in moved if row.printed_changed]
        if moved and table.sheet:
            cut = len(printed) > most
            title = f"{table.title}, old beside new" + (f": the {most} that moved most" if cut else "")
            listed = _old_beside_new(published, title, earlier.manifest["revision"], printed[:most])
            tables.append(
                {"heading": table.title, "moved": len(moved), "printed": len(printed), "listed": listed, "cut": cut}
            )
    return {
        "earlier": earlier.manifest,
        "reasons": corrections,
        "withdrawn": withdrawn,
        "inputs": [change.name for change in found.inputs if not change.name.endswith("corrections")],
        "settings": [change.name for change in found.settings if not _EXPECTED.fullmatch(change.name)],
        "software": bool(found.code or found.environment),
        "tables": tables,
    }


def _old_beside_new(published: Published, title: str, earlier: int, moved: list[Moved]) -> PrintedTable:
    columns = [column(f"Revision {revision}", figure=WORDS) for revision in (earlier, published.release.revision)]
    rows = []
    for row in moved:
        sides = [Entry(f"{row.old} {row.old_flag}".strip()), Entry(f"{row.new} {row.new_flag}".strip())]
        rows.append(ChapterRow(row.title, [*sides, number(row.standard_errors, 2)]))
    return chapter_table(published.release, title, "Figure", [*columns, column("Move, in SEs")], rows)


def _entries(bundle: Bundle) -> list[dict[str, Any]]:
    return bundle.table("corrections").reindex(columns=_SAME_ENTRY).astype(object).fillna("").to_dict("records")
