"""A printed table with its items down the page and its cells across it, as in a journal's "Table 1"."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from surveycells.keys.printed import Printed
from surveycells.printing import measures, wording
from surveycells.printing.figures import Figures, entry, is_biased, marks
from surveycells.printing.footnotes import BIASED, Footnotes, in_units, symbol_meanings
from surveycells.printing.listed_items import Listed, family_label, labels_of, listed_items, ranking_cell
from surveycells.printing.model import Column, Entry, Head, Panel, PrintedTable, TableRow
from surveycells.printing.numbers import fixed, threshold
from surveycells.printing.significance import Letters, PValues, p_entry, p_value_notes
from surveycells.printing.stubs import Line
from surveycells.publishing.printed_tables import items_in, items_of_column

_NAMES = {"se": "SE", "sd": "SD", "n": "n", "df": "df", "effective_df": "Effective df"}


class _Place(NamedTuple):
    """A column: some figures of a cell, of which each item has one at most; or the p-values of a run of cells."""

    layout: Column
    line: Line
    figures: tuple[str, ...] = ()
    test: PValues | None = None


def item_rows_table(printed: Printed, figures: Figures, in_panels: bool) -> PrintedTable:
    return _ItemRows(printed, figures).table(in_panels)


class _ItemRows:
    def __init__(self, printed: Printed, figures: Figures) -> None:
        self._printed, self._figures, self._release = printed, figures, figures.cells.release
        lines = figures.cells.lines(printed.tables, printed.stub, printed.leaves()[0][1], headed=False)
        listed = list(listed_items(figures, printed))
        self._of_item = {each.item: figures.of_item(each.item) for each in listed}
        self._lines = [line for line in lines if any(self._row(each, line) for each in listed)]
        self._listed = [each for each in listed if any(self._row(each, line) for line in self._lines)]
        self._sized = [
            each for each in self._listed if "n" in each.show and not each.levels and self._has_cells_n(each)
        ]
        self._tests = figures.significance.p_values_of(printed.p_values)
        self._letters = Letters(figures.cells, figures.significance, printed)
        self._is_mixed = len({self._description(each) for each in self._listed}) > 1

    def table(self, in_panels: bool) -> PrintedTable:
        printed, release = self._printed, self._release
        places, landscape = self._places(), printed.page == "landscape"
        stub_head = printed.stub_head or self._stub_head()
        panels = [self._panel(places)] if places else []
        if panels and in_panels:
            room = measures.page_width(release.report.paper, landscape) - measures.stub_width(stub_head, panels[0].rows)
            entries = list(zip(*(row.entries for row in panels[0].rows if row.entries), strict=True))
            parts = measures.in_panels(panels[0].columns, measures.column_widths(panels[0].columns, entries), room)
            panels = [self._panel([places[position] for position in part]) for part in parts]
        title = printed.title or wording.title(self._figures, printed, items_in(release, printed))
        of_cells = self._figures.cells.notes(printed.tables, printed.leaves()[0][1])
        notes, source = [*printed.notes, *self._notes(of_cells)], wording.source_note(release)
        return PrintedTable(printed.number or "", title, stub_head, panels, notes, landscape, source, of_cells)

    def _row(self, listed: Listed, line: Line) -> Any:
        name = self._figures.cells.name(line.table, {**line.levels, **listed.levels})
        return self._of_item[listed.item].get((line.table, name))

    def _has_cells_n(self, listed: Listed) -> bool:
        return not self._release.items[listed.item].statistic.narrowing()

    def _shown(self, listed: Listed) -> list[str]:
        """Its figures, but for an n that the columns' heads give."""
        in_head = self._sized and not listed.levels
        return [figure for figure in listed.show if figure != "n" or not in_head]

    def _stub_head(self) -> str:
        labels = {family_label(self._figures, each.item) for each in self._listed}
        return labels.pop() if len(labels) == 1 and len(self._listed) > 1 else "Characteristic"

    # The columns

    def _places(self) -> list[_Place]:
        places: list[_Place] = []
        slots, positions = self._slots(), itertools.count()
        heads: dict[tuple[str, ...], Head] = {}
        for at, line in enumerate(self._lines):
            above = tuple(
                heads.setdefault(line.path[: depth + 1], Head(text, next(positions)))
                for depth, text in enumerate(line.path[:-1])
            )
            own = (*above, *(Head(text, next(positions)) for text in self._own_heads(line)))
            for slot in slots:
                places.append(_Place(Column(own, self._subhead(slot), slot[0]), line, slot))
            for test in self._tests:
                if self._ends_a_run(test, at):
                    others = [level for name, level in line.levels.items() if name != test.across]
                    is_innermost = test.across in list(line.levels)[-1:]
                    text = test.head if is_innermost or not others else f"{test.head}, {' '.join(others)}"
                    layout = Column((*(above if is_innermost else ()), Head(text, next(positions))), "", "p")
                    places.append(_Place(layout, line, test=test))
        return places

    def _slots(self) -> list[tuple[str, ...]]:
        """An SD and an SE share a column, unless an item shows both."""
        shown = list(dict.fromkeys(figure for each in self._listed for figure in self._shown(each)))
        spreads = tuple(figure for figure in shown if figure in ("sd", "se"))
        share = not any({"sd", "se"} <= set(each.show) for each in self._listed)
        return list(dict.fromkeys(spreads if share and figure in spreads else (figure,) for figure in shown))

    def _own_heads(self, line: Line) -> list[str]:
        sizes = [row.n for each in self._sized if (row := self._row(each, line))]
        return [line.path[-1], f"n = {fixed(max(sizes))}"] if sizes else [line.path[-1]]

    def _subhead(self, slot: tuple[str, ...]) -> str:
        if slot == ("estimate",):
            names = dict.fromkeys(self._estimate_name(each) for each in self._listed)
            text = " or ".join(names) if len(names) < 3 else "estimate"
            return text if text.startswith("%") else text[0].upper() + text[1:]
        if slot == ("interval",):
            return f"{threshold(self._release.intervals.level)} interval"
        return " or ".join(_NAMES[figure] for figure in slot)

    def _ends_a_run(self, test: PValues, at: int) -> bool:
        """Whether the line is the last of those that one of the test's p-values is about."""

        def run_of(line: Line) -> Any:
            return line.table, [level for name, level in line.levels.items() if name != test.across]

        line, cells = self._lines[at], self._figures.cells
        is_tested = any(test.row(cells, line.table, {**line.levels, **each.levels}, each.item) for each in self._listed)
        return is_tested and all(run_of(later) != run_of(line) for later in self._lines[at + 1 :])

    # The rows

    def _estimate_name(self, listed: Listed) -> str:
        kind = self._figures.formats[listed.item].kind
        return "%" if kind.in_percent else kind.heading if kind.heading.isupper() else kind.heading.lower()

    def _description(self, listed: Listed) -> str:
        """Such as "mean (SD)"."""
        spreads = [_NAMES[figure] for figure in listed.show if figure in ("sd", "se")]
        return self._estimate_name(listed) + "".join(f" ({name})" for name in spreads[:1])

    def _label(self, text: str, listed: Listed) -> str:
        item = self._figures.formats[listed.item]
        unit = "" if item.unit == "%" else item.unit
        is_plain_number = unit and item.kind.grows_with_weights and not {"sd", "se"} & set(listed.show)
        if item.kind.is_modelled:  # whose label says what it is
            return ", ".join(filter(None, [text, item.unit]))
        description = self._description(listed) if self._is_mixed and not is_plain_number else ""
        return ", ".join(filter(None, [text, unit, description]))

    def _panel(self, places: Sequence[_Place]) -> Panel:
        percentages = any(self._figures.formats[each.item].kind.in_percent for each in self._listed)
        notes = Footnotes(symbol_meanings(self._release, percentages))
        self._letters.reserve(notes)
        rows: list[TableRow] = []
        above: tuple[Head, ...] = ()
        for listed in self._listed:
            rows += self._headings(listed, above, places, notes)
            label = (
                listed.heads[-1].text
                if self._is_under_its_family(listed)
                else self._label(listed.heads[-1].text, listed)
            )
            entries = [self._entry(listed, place, notes) for place in places]
            rows.append(TableRow(label, len(listed.heads) - 1, entries, "", self._figures.formats[listed.item].label))
            above = listed.heads
        return Panel([place.layout for place in places], rows, in_units(notes.listed(), self._release))

    def _is_under_its_family(self, listed: Listed) -> bool:
        """Whether that heading gives its unit. The figures of a model have several."""
        item = self._release.items[listed.item]
        return len(listed.heads) > 1 and bool(item.member_of) and not item.statistic.is_modelled

    def _headings(
        self, listed: Listed, above: tuple[Head, ...], places: Sequence[_Place], notes: Footnotes
    ) -> Iterator[TableRow]:
        """Those that start at the item. A family's has its unit, and the p-values that are of all its levels."""
        for depth, head in enumerate(listed.heads[:-1]):
            if listed.heads[: depth + 1] == above[: depth + 1]:
                continue
            if depth < len(listed.heads) - 2 or not self._is_under_its_family(listed):
                yield TableRow(head.text, depth)
                continue
            tests = [self._test(listed, place) for place in places]
            entries = [p_entry(row if row and row.item != listed.item else None, notes) for row in tests]
            yield TableRow(self._label(head.text, listed), depth, entries if self._tests else ())

    def _test(self, listed: Listed, place: _Place) -> Any:
        levels = {**place.line.levels, **listed.levels}
        return place.test and place.test.row(self._figures.cells, place.line.table, levels, listed.item)

    def _entry(self, listed: Listed, place: _Place, notes: Footnotes) -> Entry:
        if place.test:
            row = self._test(listed, place)
            heads_its_family = listed is self._listed[0] and len(listed.heads) == 1  # which has no heading
            stands_here = row and (row.item == listed.item or heads_its_family)
            return p_entry(row if stands_here else None, notes)
        figure = next((figure for figure in self._shown(listed) if figure in place.figures), "")
        row, leads = self._row(listed, place.line), figure == listed.leading
        if not figure or figure == "sd":
            return self._figures.sd_entry(row) if figure else Entry()
        own = marks(row, figure, leads, notes)
        own = self._letters.marks(row, notes, own) if leads else own
        own += notes.symbol(BIASED, is_biased(row, figure, self._release.findings.max_bias))
        return entry(row, figure, self._figures.formats[listed.item], leads)._replace(marks=own)

    # The notes

    def _notes(self, of_cells: Sequence[str]) -> list[str]:
        figures, items = self._figures, list(dict.fromkeys(each.item for each in self._listed))
        shown = {figure for each in self._listed for figure in each.show}
        with_interval = [each for each in self._listed if "interval" in each.show]
        intervals = [(each.item, [self._row(each, line) for line in self._lines]) for each in with_interval]
        notes = [
            *of_cells,
            *wording.notes(figures, items, intervals, shown),
            *self._notes_on_sizes(),
            *self._notes_on_ranks(),
        ]
        labels = labels_of(figures, items)
        return [*notes, *p_value_notes(self._tests), *self._letters.notes(labels)]

    def _notes_on_sizes(self) -> list[str]:
        fewer: dict[str, None] = {}
        for line in self._lines:
            sizes = {each.item: row.n for each in self._sized if (row := self._row(each, line))}
            fewer |= {family_label(self._figures, item): None for item, n in sizes.items() if n < max(sizes.values())}
        return [f"Fewer than n have a value for {wording.quoted(fewer)}."] if fewer else []

    def _notes_on_ranks(self) -> list[str]:
        printed = self._printed
        if not (cell := ranking_cell(self._figures, printed)):
            return []
        items = [item for leaf, _ in printed.leaves() for item in items_of_column(self._release, leaf)]
        rows = [self._figures.of_item(item).get(cell) for item in items]
        text = f"Rows are ranked by the column “{cell[1]}”."
        if len(self._listed) < len(items):
            text += f" The first {len(self._listed)} of {len(items):,} are shown."
        if unranked := sum(not (row and math.isfinite(row.estimate)) for row in rows):
            text += f" With no published figure there, {unranked:,} could not be ranked."
        return [text]
