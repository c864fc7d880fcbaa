"""The items that an entry of `printed` lists, in their order, each under its heads."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from surveycells.keys.printed import Printed, PrintedColumn
from surveycells.printing.figures import OF_THE_SAMPLE, Figures
from surveycells.printing.model import Head
from surveycells.publishing.printed_tables import items_of_column


class Listed(NamedTuple):
    """An item, under the levels of the dimensions that `levels` names."""

    item: str
    levels: Mapping[str, str]
    heads: tuple[Head, ...]  # the last is its own label
    show: Sequence[str]

    @property
    def leading(self) -> str:
        return next((figure for figure in self.show if figure not in OF_THE_SAMPLE), "")


def listed_items(figures: Figures, printed: Printed) -> Iterator[Listed]:
    release, positions = figures.cells.release, itertools.count()

    def under(entry: PrintedColumn, above: Listed) -> Iterator[Listed]:
        items = _ranked(figures, printed, items_of_column(release, entry))
        heads = (*above.heads, Head(entry.head, next(positions))) if entry.head else above.heads
        for level in figures.cells.levels[entry.levels] if entry.levels else [""]:
            here = above._replace(heads=heads, show=entry.show or above.show)
            if entry.levels:
                here = here._replace(levels={**above.levels, entry.levels: level})
                here = here._replace(heads=(*heads, Head(level, next(positions))))
            for inner in entry.columns or []:
                yield from under(inner, here)
            for family, run in itertools.groupby(items, lambda item: (release.items[item].member_of or ("",))[0]):
                yield from of_run(entry, here, family, list(run))

    def of_run(entry: PrintedColumn, here: Listed, family: str, items: list[str]) -> Iterator[Listed]:
        """A family's label heads its levels, unless the entry has a head for it or the table has nothing else."""
        heads = here.heads
        if family and not (entry.items == [family] and (entry.head or printed.entries == [entry])):
            heads += (Head(family_label(figures, items[0]), next(positions)),)
        for item in items:
            label = _level_label(figures, item) or figures.formats[item].label
            named_by_its_head = entry.head and entry.items == [item]
            own = here.heads if named_by_its_head else (*heads, Head(label, next(positions)))
            yield here._replace(item=item, heads=own, show=_figures_of(figures, item, here.show))

    for entry in printed.entries:
        yield from under(entry, Listed("", {}, (), printed.show))


def family_label(figures: Figures, item: str) -> str:
    """The item's own label, if it is of no family."""
    level = _level_label(figures, item)
    return figures.formats[item].label.removesuffix(f": {level}" if level else "")


def labels_of(figures: Figures, items: Sequence[str]) -> dict[str, tuple[str, str]]:
    """That of each item's family, and its own."""
    return {item: (family_label(figures, item), figures.formats[item].label) for item in items}


def _level_label(figures: Figures, name: str) -> str:
    item = figures.cells.release.items[name]
    return item.statistic.level_in_words(item.member_of[1]) if item.member_of else ""


def _figures_of(figures: Figures, item: str, show: Sequence[str]) -> list[str]:
    """Only a mean has an SD."""
    return [figure for figure in dict.fromkeys(show) if figure != "sd" or figures.formats[item].kind.of_amounts]


def ranking_cell(figures: Figures, printed: Printed) -> tuple[str, str] | None:
    if not printed.rank_by:
        return None
    *tables, cell = printed.rank_by
    held = figures.estimates.loc[figures.estimates["cell"] == cell, "table"]
    return next((table for table in tables or printed.tables if (held == table).any()), ""), cell


def _ranked(figures: Figures, printed: Printed, items: list[str]) -> list[str]:
    """By the published estimates, so that an item's place gives no withheld one away. Those without come last."""
    if not (cell := ranking_cell(figures, printed)):
        return items

    def rank(item: str) -> float:
        row = figures.of_item(item).get(cell)
        return -row.estimate if row and math.isfinite(row.estimate) else math.inf

    return sorted(items, key=rank)[: printed.top]
