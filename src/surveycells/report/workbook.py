"""The printed tables and the result tables as one workbook. Numbers keep 16 digits; only their display is rounded."""

import datetime
import io
from collections.abc import Mapping
from functools import cache
from typing import Any

import pandas as pd
import xlsxwriter

from surveycells.audit.bundle import Bundle
from surveycells.printing.model import PrintedTable
from surveycells.printing.numbers import ItemFormat, item_formats
from surveycells.printing.wording import SYNTHETIC
from surveycells.release.model import Release
from surveycells.release.result_tables import TABLES
from surveycells.report.content import published_from
from surveycells.report.sheets import without_negative_zero, write_printed
from surveycells.results.declaration import ResultTable

_SHEETS = {table: table.sheet for table in TABLES.values() if table.sheet}
_WIDEST = 60


def render_workbook(bundle: Bundle) -> bytes:
    release, content = bundle.release, io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        created = datetime.datetime.combine(release.date, datetime.time())
        book.set_properties({"title": release.title, "author": release.report.agency or "", "created": created})
        sheets = [table for table in _SHEETS if len(bundle.table(table.name))]
        printed = _by_sheet_name(published_from(bundle).printed_tables)
        _write_about(book, release, printed, sheets)
        for table in sheets:
            _write_sheet(book, table, bundle.table(table.name), item_formats(bundle.table("items")))
        style = cache(lambda **properties: book.add_format(properties))
        for name, each in printed.items():
            write_printed(book.add_worksheet(name), style, each, release.report.paper)
    return content.getvalue()


def _by_sheet_name(printed: Mapping[str, PrintedTable]) -> dict[str, PrintedTable]:
    taken = {name.lower() for name in ("About", "History", *_SHEETS.values())}  # Excel keeps History for itself
    return {f"{name} (printed)" if name.lower() in taken else name: table for name, table in printed.items()}


def _write_about(book: Any, release: Release, printed: Mapping[str, PrintedTable], sheets: list[ResultTable]) -> None:
    sheet, bold = book.add_worksheet("About"), book.add_format({"bold": True})
    sheet.set_column(0, 0, 28)
    sheet.write_string(0, 0, release.title, book.add_format({"bold": True, "font_size": 14}))
    published = f"Revision {release.revision}, {release.date}. Intervals are at {100 * release.intervals.level:g}%."
    lines = list(
        filter(None, [release.synthetic and SYNTHETIC, release.report.agency, release.report.source, published])
    )
    for row, line in enumerate(lines, 1):
        sheet.write_string(row, 0, line)
    row = len(lines) + 2
    sheet.write_string(row, 0, "Printed tables", bold)
    for name, table in printed.items():
        row += 1
        sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        sheet.write_string(row, 1, table.caption())
    for declared in sheets:
        row += 2
        sheet.write_string(row, 0, declared.sheet, bold)
        for name, column in declared.columns.items():
            row += 1
            sheet.write_string(row, 0, name)
            sheet.write_string(row, 1, column.meaning)


def _write_sheet(book: Any, declared: ResultTable, table: pd.DataFrame, items: Mapping[str, ItemFormat]) -> None:
    @cache
    def style(pattern: str) -> Any:
        return book.add_format({"num_format": pattern})

    if "item" in table:
        table = table.copy()
        table.insert(
            table.columns.get_loc("item") + 1, "label", table["item"].map({k: v.heading for k, v in items.items()})
        )
    sheet = book.add_worksheet(declared.sheet)
    head = book.add_format({"bold": True, "font_color": "white", "bg_color": "#17405f"})
    sheet.freeze_panes(1, table.columns.get_loc("cell" if "cell" in table else declared.key[-1]) + 1)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    for index, name in enumerate(table.columns):
        values = table[name].dropna()
        sheet.write_string(0, index, name, head)
        if values.dtype == "str":
            values = values[values != ""]
            sheet.set_column(index, index, min(max([len(name) + 2, *map(len, values.unique())]) + 2, _WIDEST))
            for row, text in zip(values.index.tolist(), values.tolist(), strict=True):
                sheet.write_string(row + 1, index, text)
            continue
        column = declared.columns[name]
        sheet.set_column(index, index, max(len(name) + 4, 10 if column.extra_digits is None else 15))
        if column.extra_digits is not None and "item" in table:
            by_item = {key: _pattern(item, column.extra_digits) for key, item in items.items()}
            patterns = table["item"][values.index].map(by_item).tolist()
        else:
            patterns = [column.pattern] * len(values)
        for row, number, pattern in zip(values.index.tolist(), values.tolist(), patterns, strict=True):
            sheet.write_number(row + 1, index, number, style(without_negative_zero(pattern, number)))


def _pattern(item: ItemFormat, extra_digits: int) -> str:
    return f"#,##0.{'0' * (item.digits + extra_digits)}".rstrip(".") + ("%" if item.kind.in_percent else "")
