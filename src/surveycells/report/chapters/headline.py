"""The first page's figures: the headline items in one cell."""

from typing import Any

from surveycells.errors import InputError
from surveycells.estimation.tabulation import Cell
from surveycells.keys.wording import condition_in_words
from surveycells.printing.figures import entry, marks
from surveycells.printing.footnotes import Footnotes, symbol_meanings
from surveycells.printing.numbers import ABSENT
from surveycells.printing.published import Published
from surveycells.publishing.headline_cell import headline_cells


def view(published: Published) -> dict[str, Any] | None:
    release = published.release
    cells = _chosen(published)
    notes, tiles, sizes = Footnotes(symbol_meanings(release)), [], []
    for name in release.first_page_items:
        item, by_cell = published.formats[name], published.figures.of_item(name)
        row = next((by_cell[cell.key] for cell in cells if cell.key in by_cell), None)
        if row and (estimate := entry(row, "estimate", item)).values:
            interval, among = entry(row, "interval", item).text, release.items[name].among
            detail = [item.statistic_name, "no interval" if interval == ABSENT else interval]
            if item.unit == "%" and interval != ABSENT:
                detail = [f"{interval}%"]
            if among:
                condition = condition_in_words(among, release.variable_labels)
                detail.append(f"among {release.report.units.plural} whose {condition}")
            percent = item.unit if item.unit == "%" else ""
            tile = {"estimate": estimate.text + percent, "unit": "" if percent else item.unit, "label": item.label}
            tiles.append(tile | {"marks": marks(row, "interval", True, notes), "detail": ", ".join(detail)})
            sizes.append(row.n)
    if not tiles:
        return None
    standard = release.standardize.get(cells[0].table)
    not_standardized = "These figures are not standardized." if release.standardize else ""
    return {
        "cell": _name(published, cells[0]),
        "standard": standard.in_words if standard else not_standardized,
        "tiles": tiles,
        "persons": max(sizes),
        "footnotes": notes.listed(),
    }


def _chosen(published: Published) -> list[Cell]:
    """The largest cell that may be chosen, and then the same cell in other tables, which may have other items."""
    levels = {name: {level: [level] for level in own} for name, own in published.cells.levels.items()}
    release = published.release.with_levels(levels)
    try:
        cells = {cell.key: cell for cell in headline_cells(release)}
    except InputError as error:  # where the data give the levels, this could not be told before
        raise InputError(f"report.cell: {error.problems[0]}") from None
    rows = published.estimates[published.estimates["item"].isin(release.first_page_items)]
    sizes = rows.dropna(subset=["estimate", "n"]).groupby(["table", "cell"], sort=False)["n"].agg(["max", "size"])
    keys = [key for key in sizes.index if key in cells]
    if not keys:
        return []
    largest = cells[max(keys, key=lambda key: (*sizes.loc[key], key[0] not in release.standardize))]
    standard = release.standardize.get(largest.table)
    same = [
        cell
        for cell in cells.values()
        if cell.levels == largest.levels and release.standardize.get(cell.table) == standard
    ]
    return [largest, *same]


def _name(published: Published, cell: Cell) -> str:
    """A level such as "20 and over" needs its dimension."""
    dimension = cell.levels[0][0]
    if not published.release.levels(dimension).get(cell.name, True):  # a level of everybody
        return cell.name
    if len(cell.levels) > 1 or len(published.cells.levels[dimension]) == 1 or dimension.lower() in cell.name.lower():
        return cell.name
    return f"{cell.name} ({dimension})"
