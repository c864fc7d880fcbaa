"""A printed table as a sheet of the workbook. Its figures are numbers, and their marks are part of their format."""

from collections.abc import Callable, Sequence
from typing import Any

from surveycells.printing import measures
from surveycells.printing.model import Column, Entry, Panel, PrintedTable, head_rows

Style = Callable[..., Any]  # from XlsxWriter's properties to a format
_HEAD = {"bold": True, "font_color": "white", "bg_color": "#17405f", "text_wrap": True, "valign": "bottom"}
_LINE = 15  # points


def write_printed(sheet: Any, style: Style, table: PrintedTable, paper: str) -> None:
    """Each panel under the one before, and on a page of its own."""
    panels = [_limits_apart(panel) for panel in table.panels]
    widths = [max((measures.stub_width(table.stub_head, panel.rows) for panel in panels), default=20) + 2]
    for panel in panels:
        own = measures.column_widths(
            panel.columns, list(zip(*(row.entries for row in panel.rows if row.entries), strict=True))
        )
        widths += [0.0] * (len(own) + 1 - len(widths))
        widths[1 : len(own) + 1] = [max(pair) for pair in zip(widths[1:], own, strict=False)]
    widths += [max(70 - sum(widths), 1)]  # room for the caption and the notes
    for at, width in enumerate(widths):
        sheet.set_column(at, at, width + 0.7)

    def paragraph(row: int, text: str, **properties: Any) -> int:
        own = style(text_wrap=True, valign="top", **properties)
        sheet.merge_range(row, 0, row, len(widths) - 1, "", own)
        sheet.write_string(row, 0, text, own)
        sheet.set_row(row, _LINE * (1 + len(text) // int(sum(widths) * (1 if properties.get("bold") else 1.3))))
        return row + 1

    row, breaks = 0 if panels else paragraph(0, f"{table.caption()}: none of its cells is published."), []
    for at, panel in enumerate(panels):
        row = _heads(sheet, style, paragraph(row, table.caption(at), bold=True), table.stub_head, panel.columns, widths)
        row = _body(sheet, style, row, panel)
        for text in [*map(" ".join, panel.footnotes), *table.notes_under(at)]:
            row = paragraph(row, text, font_size=9)
        breaks.append(row := row + 1)
    sheet.set_h_pagebreaks(breaks[:-1])
    sheet.set_paper(9 if paper == "a4" else 1)
    (sheet.set_landscape if table.landscape else sheet.set_portrait)()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(0.5, 0.5, 0.4, 0.4)
    sheet.hide_gridlines(2)


def _limits_apart(panel: Panel) -> Panel:
    def split(column: Column, entry: Entry) -> list[Entry]:
        if column.figure != "interval":
            return [entry]
        if not entry.values:
            return [entry, Entry()]
        low, high = zip(entry.text.split(" to "), entry.values, strict=True)
        return [Entry(low[0], entry.marks, low[1:], entry.decimals), Entry(high[0], "", high[1:], entry.decimals)]

    columns = [
        column._replace(subhead=column.subhead.replace("interval", end))
        for column in panel.columns
        for end in (("lower", "upper") if column.figure == "interval" else ("interval",))
    ]
    rows = [
        row._replace(entries=[each for pair in zip(panel.columns, row.entries, strict=False) for each in split(*pair)])
        for row in panel.rows
    ]
    return Panel(columns, rows, panel.footnotes)


def _heads(
    sheet: Any, style: Style, top: int, stub_head: str, columns: Sequence[Column], widths: Sequence[float]
) -> int:
    def write(row: int, column: int, rows: int, span: int, text: str, own: Any) -> None:
        if rows * span > 1:
            sheet.merge_range(row, column, row + rows - 1, column + span - 1, "", own)
        sheet.write_string(row, column, text, own)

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
    for at, row in enumerate(panel.rows, top):
        edge = {"bottom": 1} if row is panel.rows[-1] else {}
        sheet.write_string(
            at, 0, row.label + f" {row.marks}".rstrip(), style(indent=row.depth, bold=not row.entries, **edge)
        )
        for column, entry in enumerate(row.entries, 1):
            if entry.values:
                sheet.write_number(at, column, entry.values[0], style(num_format=_pattern(entry), **edge))
            else:
                sheet.write_string(at, column, f"{entry.text} {entry.marks}".strip(), style(align="right", **edge))
    return top + len(panel.rows)


def _pattern(entry: Entry) -> str:
    """`_*` is a space as wide as the flag."""
    digits = f'"{entry.text}"' if entry.text.startswith("<") else f"#,##0.{'0' * entry.decimals}".rstrip(".")
    return digits + (f'"{entry.marks}"' if entry.marks else "_*")
