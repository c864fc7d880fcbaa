"""Each trend: the estimates that it is fitted to, its terms, and over releases its line charts."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from surveycells.analyses.trends.keys import LINEAR, QUADRATIC, Keys, Trend
from surveycells.analyses.trends.tables import TRENDS
from surveycells.estimation.tables import HIDDEN
from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column
from surveycells.printing.contrasts import (
    contrast_columns,
    contrast_entries,
    estimate_entry,
    lines_by_cell,
    needs_no_label,
)
from surveycells.printing.footnotes import FLAG_SYMBOLS, Footnotes, symbol_meanings
from surveycells.printing.line_charts import Point, line_charts
from surveycells.printing.model import Column, Entry
from surveycells.printing.numbers import ItemFormat
from surveycells.printing.published import Published

_MORE_DIGITS = {LINEAR: 1, QUADRATIC: 2}  # than the item's


def view(keys: Keys, published: Published) -> dict[str, Any] | None:
    groups = []
    for name, rows in published.table(TRENDS).groupby("name", sort=False):
        if keys[name].across:
            groups.append(_across_levels(published, name, keys[name], rows))
        else:
            by_item = rows.groupby("item", sort=False)
            groups += [_over_releases(published, name, keys[name], item, own) for item, own in by_item]
    if not groups:
        return None
    return {
        "groups": groups,
        "over_releases": any(not trend.across for trend in keys.values()),
        "across_levels": any(trend.across for trend in keys.values()),
        "quadratic": any(QUADRATIC in trend.terms for trend in keys.values()),
    }


def _across_levels(published: Published, name: str, trend: Trend, found: pd.DataFrame) -> dict[str, Any]:
    cells, across, levels = published.cells, str(trend.across), json.loads(found["levels"].iloc[0])
    lines, notes, rows = lines_by_cell(cells, trend.tables, across), _footnotes(published), []
    for item_name, of_item in found.fillna({"cell": ""}).groupby("item", sort=False):
        item, estimates = published.formats[item_name], published.figures.of_item(item_name)
        for (table, cell), terms in of_item.groupby(["table", "cell"], sort=False):
            line = lines[table, cell]
            points = [estimates[table, cells.name(table, {**line.levels, across: level})] for level in levels]
            *headings, label = [item.heading] if needs_no_label(cells, lines) else [item.heading, *line.path]
            rows.append(ChapterRow(label, _entries(points, list(terms.itertuples()), item, notes), headings))
    columns = _columns(published, trend, levels, "Change a level")
    title, stub_head = f"{name}: trend across {across}", "Item" if needs_no_label(cells, lines) else "Item and cell"
    remarks = cells.notes(trend.tables, [across])
    return {"table": chapter_table(published.release, title, stub_head, columns, rows, notes.listed(), remarks)}


def _over_releases(
    published: Published, name: str, trend: Trend, item_name: str, found: pd.DataFrame
) -> dict[str, Any]:
    pool, item, notes = published.release.pool, published.formats[item_name], _footnotes(published)
    assert pool
    lines = lines_by_cell(published.cells, trend.tables)
    titles = lines_by_cell(published.cells, trend.tables, headed=False)
    rows, drawn = [], {}
    for key, own in found.groupby(["table", "cell"], sort=False):
        points, terms = _with_gaps(own, "release", list(pool.releases)), _with_gaps(own, "term", trend.terms)
        *headings, label = lines[key].path
        rows.append(ChapterRow(label, _entries(points, terms, item, notes), headings))
        drawn["", ", ".join(titles[key].path)] = [
            Point(each.time, *(item.factor * value for value in (each.estimate, each.ci_low, each.ci_high)))
            for each in points
        ]
    columns = _columns(published, trend, [f"{pool.times[each]:g}" for each in pool.releases], "Change a year")
    title, remarks = f"{name}: {item.heading}", published.cells.notes(trend.tables)
    table = chapter_table(published.release, title, "Cell", columns, rows, notes.listed(), remarks)
    return {"table": table, "item": item, "charts": line_charts(drawn)}


def _with_gaps(rows: pd.DataFrame, by: str, wanted: Sequence[str]) -> list[Any]:
    """A row for each that is wanted. One that is unpublished is empty, and marked as hidden."""
    found = rows.dropna(subset=by).set_index(by).reindex(list(wanted))
    return list(found.fillna({"flag": HIDDEN}).reset_index().itertuples())


def _footnotes(published: Published) -> Footnotes:
    return Footnotes(symbol_meanings(published.release) | {FLAG_SYMBOLS[HIDDEN]: "Not published."})


def _columns(published: Published, trend: Trend, points: Sequence[str], slope: str) -> list[Column]:
    intervals = published.release.intervals
    columns = [column(point) for point in points]
    columns += contrast_columns(intervals, slope, "Linear term")
    if QUADRATIC in trend.terms:
        columns += contrast_columns(intervals, "Coefficient", "Quadratic term")
    return columns


def _entries(points: Sequence[Any], terms: Sequence[Any], item: ItemFormat, notes: Footnotes) -> list[Entry]:
    entries = [estimate_entry(point.estimate, item, notes.flag(point.flag)) for point in points]
    for row in terms:
        entries += contrast_entries(row, replace(item, digits=item.digits + _MORE_DIGITS[row.term]), notes)
    return entries
