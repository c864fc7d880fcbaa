"""A printed table as plain text, for a terminal."""

import textwrap
from collections.abc import Iterator

from surveycells.printing.model import Panel, PrintedTable, head_rows

_GAP, _INDENT, _NOTE_WIDTH = "  ", "  ", 100


def table_as_text(table: PrintedTable) -> str:
    if not table.panels:
        return f"{table.caption()}: none of its cells is published."
    blocks = []
    for number, panel in enumerate(table.panels):
        notes = [*(f"{mark} {text}" for mark, text in panel.footnotes), *table.notes_under(number)]
        wrapped = [textwrap.fill(note, _NOTE_WIDTH) for note in notes]
        blocks.append("\n".join([table.caption(number), *_lines(panel, table.stub_head), *wrapped]))
    return "\n\n".join(blocks)


def _lines(panel: Panel, stub_head: str) -> Iterator[str]:
    """Marks stand to the right of the digits, so that those stay in line."""
    filled = [row.entries for row in panel.rows if row.entries]
    mark_widths = [max(len(entry.marks) for entry in column) for column in zip(*filled, strict=True)]
    body = [
        [entry.text + entry.marks.ljust(width) for entry, width in zip(row.entries, mark_widths, strict=False)]
        for row in panel.rows
    ]
    widths = [max(len(cells[at]) for cells in body if cells) for at in range(len(panel.columns))]
    heads = head_rows(panel.columns)

    def room(first: int, count: int) -> int:
        return sum(widths[first : first + count]) + len(_GAP) * (count - 1)

    for cell in (cell for row in reversed(heads) for cell in row):
        widths[cell.column] += max(len(cell.text) - room(cell.column, cell.columns), 0)
    labels = [f"{_INDENT * row.depth}{row.label} {row.marks}".rstrip() for row in panel.rows]
    stub = max(map(len, [stub_head, *labels]))
    for row in heads:
        line = stub_head if row is heads[-1] else ""
        for cell in row:
            start = stub + room(0, cell.column) + 2 * len(_GAP)
            aligned = str.center if cell.columns > 1 else str.rjust
            line = line.ljust(start) + aligned(cell.text, room(cell.column, cell.columns))
        yield line.rstrip()
    for label, cells in zip(labels, body, strict=True):
        yield _GAP.join([label.ljust(stub), *map(str.rjust, cells, widths)]).rstrip()
