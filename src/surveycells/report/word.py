"""The printed tables as a Word file, with real tables. Its parts are templates, zipped with fixed dates."""

import io
import re
import zipfile
from collections.abc import Sequence
from typing import Any

from surveycells.printing import measures
from surveycells.printing.model import HeadCell, Panel, PrintedTable, head_rows
from surveycells.publishing.base_release import BaseRelease
from surveycells.report.templating import environment

_PARTS = {
    "[Content_Types].xml": "types.xml",
    "_rels/.rels": "package.rels",
    "docProps/core.xml": "core.xml",
    "word/_rels/document.xml.rels": "document.rels",
    "word/styles.xml": "styles.xml",
    "word/footer.xml": "footer.xml",
    "word/document.xml": "document.xml",
}
_PAPER = {"letter": (12240, 15840), "a4": (11906, 16838)}  # in twentieths of a point, as are all of Word's lengths
_MARGIN = 850
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def render_word(
    release: BaseRelease, tables: Sequence[PrintedTable], of_chapters: Sequence[PrintedTable] = ()
) -> bytes:
    """Each of `tables` starts a page. Those of the chapters follow them, and run on."""
    context = {
        "release": release,
        "tables": [table.in_pages() for table in [*tables, *of_chapters]],
        "on_own_pages": len(tables),
        "paper": _PAPER[release.report.paper],
        "margin": _MARGIN,
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        for name, template in _PARTS.items():
            text = environment().get_template(f"word/{template}").render(context, widths=_widths, heads=_heads)
            package.writestr(zipfile.ZipInfo(name), _NOT_XML.sub("", text), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _widths(table: PrintedTable, panel: Panel, page: int) -> list[int]:
    entries = list(zip(*(row.entries for row in panel.rows if row.entries), strict=True))
    widths = [measures.stub_width(table.stub_head, panel.rows), *measures.column_widths(panel.columns, entries)]
    scale = min((page - 2 * _MARGIN) / sum(widths), 140)
    return [int(width * scale) for width in widths]


def _heads(table: PrintedTable, panel: Panel) -> list[list[tuple[HeadCell, Any]]]:
    """Word wants a cell in every row that a head reaches down to. Each comes with whether it is such a cell."""
    rows = head_rows(panel.columns)
    rows[0].insert(0, HeadCell(table.stub_head, -1, 1, len(rows), False))
    return [
        sorted(
            (
                (cell, start < level)
                for start, row in enumerate(rows[: level + 1])
                for cell in row
                if start + cell.rows > level
            ),
            key=lambda each: each[0].column,
        )
        for level in range(len(rows))
    ]
