"""A panel's rows as HTML. This is the largest part of a report, and a template would take five times as long."""

from collections.abc import Sequence
from html import escape

from markupsafe import Markup

from surveycells.printing import measures
from surveycells.printing.model import Column, Entry, Panel, TableRow

_HANGING_MARKS = 2
_DIGIT_SPACE, _POINT_SPACE = "\u2007", "\u2008"


def for_paper(panel: Panel) -> Panel:
    """Each SE joins its estimate in brackets, as agencies print them. That also halves the cost of the layout."""
    filled = [row for row in panel.rows if row.entries]
    columns: list[Column] = []
    by_column: list[list[Entry]] = []
    for position, column in enumerate(panel.columns):
        entries = [row.entries[position] for row in filled]
        follows_its_estimate = columns and columns[-1].figure == "estimate" and columns[-1].heads == column.heads
        if column.figure in ("se", "sd") and follows_its_estimate:
            columns[-1] = columns[-1]._replace(subhead=f"{columns[-1].subhead} ({column.subhead})", figure="joined")
            by_column[-1] = _joined(by_column[-1], entries)
        else:
            columns.append(column)
            by_column.append(entries)
    by_row = zip(*by_column, strict=True)
    rows = [row._replace(entries=next(by_row)) if row.entries else row for row in panel.rows]
    return Panel(columns, rows, panel.footnotes)


def with_room_for_marks(panel: Panel) -> Panel:
    """One mark hangs in the gap between columns. Where a column has longer ones, all its figures make room."""
    filled = [row.entries for row in panel.rows if row.entries]
    longest = [max(len(entry.marks) for entry in column) for column in zip(*filled, strict=True)]
    if max(longest, default=0) <= _HANGING_MARKS:
        return panel

    def spaced(entry: Entry, marks: int) -> Entry:
        if marks <= _HANGING_MARKS or "\t" in entry.text:
            return entry
        return entry._replace(text=f"{entry.text}\t{_DIGIT_SPACE * round(0.7 * marks)}", marks=f"{entry.marks}\t")

    rows = [row._replace(entries=list(map(spaced, row.entries, longest))) for row in panel.rows]
    return Panel(panel.columns, rows, panel.footnotes)


def _joined(estimates: Sequence[Entry], errors: Sequence[Entry]) -> list[Entry]:
    """Spaces as wide as a digit and as a point keep the estimates' digits in line. A tab stands for their marks."""
    tails = [f"({error.text})" if error.values else "" for error in errors]
    widest = max(map(_halves, tails), default=0)
    most_marks = max((len(estimate.marks) for estimate in estimates), default=0)
    joined = []
    for estimate, error, tail in zip(estimates, errors, tails, strict=True):
        digits, points = divmod(widest - _halves(tail) + 2 * max(most_marks, 1), 2)
        marks = f"{estimate.marks}\t{error.marks}"
        joined.append(Entry(f"{estimate.text}\t{_DIGIT_SPACE * digits}{_POINT_SPACE * points}{tail}", marks))
    return joined


def _halves(text: str) -> int:
    return sum(1 if character in ",.()" else 2 for character in text)


def percent_widths(panel: Panel, stub_head: str, room: float) -> tuple[float, list[float]]:
    """The table's share of the page, and each column's share of the table. The stub is the first."""
    filled = [row.entries for row in panel.rows if row.entries]
    spaced = [
        [Entry(entries[position].text.replace("\t", "").replace(_POINT_SPACE, ".")) for entries in filled]
        for position in range(len(panel.columns))
    ]
    widths = [measures.stub_width(stub_head, panel.rows), *measures.column_widths(panel.columns, spaced)]
    total = sum(widths)
    spare = max(min(room - total, 9 * len(widths)), 0)
    table_width = total + spare
    column_shares = [int(1e4 * (width + spare / len(widths)) / table_width) / 100 for width in widths]
    page_share = 100 if table_width > 0.8 * room else round(100 * table_width / room)
    return page_share, column_shares


def row_html(row: TableRow, columns: int, last: str = "") -> Markup:
    """`last` is the HTML of one more cell."""
    label = f"{escape(row.label)}{_marks(row.marks)}"
    if not row.entries:
        return Markup(f'<tr class="head d{row.depth}"><th colspan="{columns + 1}" scope="rowgroup">{label}</th></tr>')
    cells = "".join(f"<td>{_text(entry)}</td>" for entry in row.entries)
    return Markup(
        f'<tr class="d{row.depth}" data-cell="{escape(row.cell)}"><th scope="row">{label}</th>{cells}{last}</tr>'
    )


def _text(entry: Entry) -> str:
    if "\t" not in entry.text:
        return escape(entry.text) + _marks(entry.marks)
    return "".join(
        escape(text) + _marks(marks)
        for text, marks in zip(entry.text.split("\t"), entry.marks.split("\t"), strict=True)
    )


def _marks(marks: str) -> str:
    return f'<i class="m">{escape(marks)}</i>' if marks else ""
