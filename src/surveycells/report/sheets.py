"""A printed table as a sheet of the workbook. Its figures are numbers, and their marks are part of their format."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

from surveycells.printing import measures
from surveycells.printing.model import Column, Entry, Panel, PrintedTable, head_rows
from surveycells.rounding import rounded

Style = Callable[..., Any]  # from XlsxWriter's properties to a format
_HEAD = {"bold": True, "font_color": "white", "bg_color": "#17405f", "text_wrap": True, "valign": "bottom"}
_FIXED_POINT = re.compile(r"[#,]*0(?:\.(?P<decimals>0+))?(?P<percent>%)?(?![.0E])")
_LINE = 15  # points


def write_printed(sheet: Any, style: Style, table: PrintedTable, paper: str) -> None:
    """Each panel under the one before, and on a page of its own."""
    panels = [_limits_apart(panel) for panel in table.panels]
    widths = _widths(panels, table.stub_head)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width + 0.7)

    def paragraph(row: int, text: str, **properties: Any) -> int:
        cell_format = style(text_wrap=True, valign="top", **properties)
        sheet.merge_range(row, 0, row, len(widths) - 1, "", cell_format)
        sheet.write_string(row, 0, text, cell_format)
        characters_a_digit = 1 if properties.get("bold") else 1.3
        characters_a_line = int(sum(widths) * characters_a_digit)
        sheet.set_row(row, _LINE * (1 + len(text) // characters_a_line))
        return row + 1

    if not panels:
        paragraph(0, f"{table.caption()}: none of its cells is published.")
    row = 0
    breaks = []
    for index, panel in enumerate(panels):
        row = paragraph(row, table.caption(index), bold=True)
        row = _heads(sheet, style, row, table.stub_head, panel.columns, widths)
        row = _body(sheet, style, row, panel)
        footnotes = [f"{mark} {meaning}" for mark, meaning in panel.footnotes]
        for text in footnotes + table.notes_under(index):
            row = paragraph(row, text, font_size=9)
        row += 1
        breaks.append(row)
    sheet.set_h_pagebreaks(breaks[:-1])
    sheet.set_paper(9 if paper == "a4" else 1)
    if table.landscape:
        sheet.set_landscape()
    else:
        sheet.set_portrait()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(0.5, 0.5, 0.4, 0.4)
    sheet.hide_gridlines(2)


def _widths(panels: Sequence[Panel], stub_head: str) -> list[float]:
    """The stub, each column as wide as any panel needs it, and one more with room for the caption and the notes."""
    stub = max((measures.stub_width(stub_head, panel.rows) for panel in panels), default=20) + 2
    by_panel = []
    for panel in panels:
        by_row = [row.entries for row in panel.rows if row.entries]
        by_column = list(zip(*by_row, strict=True))
        by_panel.append(measures.column_widths(panel.columns, by_column))
    widths = [stub, *map(max, zip_longest(*by_panel, fillvalue=0.0))]
    return [*widths, max(70 - sum(widths), 1)]


def _limits_apart(panel: Panel) -> Panel:
    columns = []
    for column in panel.columns:
        if column.figure == "interval":
            columns += [column._replace(subhead=column.subhead.replace("interval", end)) for end in ("lower", "upper")]
        else:
            columns.append(column)
    rows = []
    for row in panel.rows:
        entries = []
        for column, entry in zip(panel.columns, row.entries, strict=False):
            if column.figure == "interval":
                entries += _limits(entry)
            else:
                entries.append(entry)
        rows.append(row._replace(entries=entries))
    return Panel(columns, rows, panel.footnotes)


def _limits(interval: Entry) -> list[Entry]:
    if not interval.values:
        return [interval, Entry()]
    low_text, high_text = interval.text.split(" to ")
    low, high = interval.values
    return [
        Entry(low_text, interval.marks, (low,), interval.decimals),
        Entry(high_text, "", (high,), interval.decimals),
    ]


def _heads(
    sheet: Any, style: Style, top: int, stub_head: str, columns: Sequence[Column], widths: Sequence[float]
) -> int:
    def write(row: int, column: int, rows: int, span: int, text: str, cell_format: Any) -> None:
        if rows * span > 1:
            sheet.merge_range(row, column, row + rows - 1, column + span - 1, "", cell_format)
        sheet.write_string(row, column, text, cell_format)

    heads = head_rows(columns)
    write(top, 0, len(heads), 1, stub_head, style(**_HEAD))
    for level, cells in enumerate(heads):
        lines = 1.0
        for cell in cells:
            spanning = (
                {"align": "center", "bottom": 1, "bottom_color": "#8fa9bd"} if cell.columns > 1 else {"align": "right"}
            )
            write(top + level, cell.column + 1, cell.rows, cell.columns, cell.text, style(**_HEAD, **spanning))
            room = sum(widths[cell.column + 1 : cell.column + 1 + cell.columns])
            lines = max(lines, (1 + measures.text_width(cell.text) // room) / cell.rows)
        sheet.set_row(top + level, _LINE * lines)
    return top + len(heads)


def _body(sheet: Any, style: Style, top: int, panel: Panel) -> int:
    for sheet_row, row in enumerate(panel.rows, top):
        edge = {"bottom": 1} if row is panel.rows[-1] else {}
        label = f"{row.label} {row.marks}" if row.marks else row.label
        sheet.write_string(sheet_row, 0, label, style(indent=row.depth, bold=not row.entries, **edge))
        for column, entry in enumerate(row.entries, 1):
            if entry.values:
                sheet.write_number(sheet_row, column, entry.values[0], style(num_format=_pattern(entry), **edge))
            else:
                sheet.write_string(
                    sheet_row, column, f"{entry.text} {entry.marks}".strip(), style(align="right", **edge)
                )
    return top + len(panel.rows)


def _pattern(entry: Entry) -> str:
    """`_*` is a space as wide as the flag."""
    if entry.text.startswith("<"):
        digits = f'"{entry.text}"'
    elif entry.decimals > 0:
        digits = "#,##0." + "0" * entry.decimals
    else:
        digits = "#,##0"
    flag = f'"{entry.marks}"' if entry.marks else "_*"
    return without_negative_zero(digits + flag, entry.values[0])


def without_negative_zero(pattern: str, value: float) -> str:
    """A spreadsheet may show −0.04 as -0.0, unless the format has a second part, for negative numbers, with no sign."""
    if not -1 < value < 0 or not (number := _FIXED_POINT.match(pattern)):
        return pattern
    shown = rounded(100 * value if number["percent"] else value, len(number["decimals"] or ""))
    return pattern if shown else f"{pattern};{pattern}"
