"""A printed table as a figure. It is drawn from the table's model, so it shows nothing that the table does not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from surveycells.keys.printed import Printed, PrintedColumn
from surveycells.printing.bar_figures import bar_drawings
from surveycells.printing.drawing import MUTED, Drawing
from surveycells.printing.estimates import estimates_table
from surveycells.printing.figure_values import values_of
from surveycells.printing.figures import Figures
from surveycells.printing.line_figures import line_drawings
from surveycells.printing.numbers import ABSENT, in_words, threshold
from surveycells.publishing.figure_axes import line_dimension, line_places
from surveycells.publishing.printed_tables import items_in

NOTHING_PUBLISHED = "None of its cells is published."


@dataclass(frozen=True)
class PrintedFigure:
    number: int
    title: str
    table: str  # the number of the table that gives its figures
    drawings: Sequence[Drawing]
    footnotes: Sequence[tuple[str, str]]
    notes: Sequence[str]  # the last is the source

    def caption(self, drawing: int = 0) -> str:
        return f"Figure {self.number}. {self.title}{' (continued)' if drawing else ''}"

    def standing_alone(self, dateline: str) -> list[Drawing]:
        """With its title above, and its notes below."""
        head, foot = Drawing(), Drawing(height=4)
        head.paragraph(self.caption(), size=13.5, bold=True)
        head.height += 4
        notes = [*(f"{mark} {text}" for mark, text in self.footnotes), *self.notes, dateline]
        for note in notes:
            foot.paragraph(note, size=10, colour=MUTED)
        foot.description = " ".join(notes)
        return [head, *self.drawings, foot]


def printed_figures(printed: Mapping[str, Printed], figures: Figures) -> dict[str, PrintedFigure]:
    """By the table's name, and numbered in the order of the release file."""
    drawn = [(name, each) for name, each in printed.items() if each.figure]
    return {name: _figure(number, each, figures) for number, (name, each) in enumerate(drawn, 1)}


def _figure(number: int, printed: Printed, figures: Figures) -> PrintedFigure:
    release = figures.cells.release
    table = estimates_table(_with_intervals(printed), figures, in_panels=False)
    if not table.panels:
        return PrintedFigure(number, table.title, table.number, [], [], [NOTHING_PUBLISHED])
    [panel] = table.panels
    shown = values_of(panel)
    unit = _unit(printed, figures)
    if printed.figure == "lines" and (dimension := line_dimension(release, printed)):
        drawings = line_drawings(shown, unit, line_places(release, dimension))
    else:
        drawings = bar_drawings(shown, unit, ranked=bool(printed.rank_by))
    ours = list(table.notes[len(printed.notes) :])
    if any(value.interval for value in shown.values()):
        ours.insert(0, f"Error bars show {threshold(release.intervals.level)} confidence intervals.")
    notes = [note for note in [*printed.notes, " ".join(ours), table.source] if note]
    footnotes = list(panel.footnotes)
    if any(drawing.has_gaps for drawing in drawings):
        footnotes.append((ABSENT, "No estimate is published."))
    return PrintedFigure(number, table.title, table.number, drawings, footnotes, notes)


def _with_intervals(printed: Printed) -> Printed:
    """Whatever else the table shows."""

    def as_the_table(column: PrintedColumn) -> PrintedColumn:
        inner = column.columns and [as_the_table(each) for each in column.columns]
        return column.model_copy(update={"show": None, "columns": inner})

    entries = {key: [as_the_table(each) for each in getattr(printed, key)] for key in ("columns", "rows")}
    return printed.model_copy(update={"show": ["estimate", "interval"], "p_values": [], **entries})


def _unit(printed: Printed, figures: Figures) -> str:
    """The items have one unit, as `figure_faults` sees to."""
    items = [figures.formats[item] for item in items_in(figures.cells.release, printed)]
    if items[0].kind.in_percent:
        return items[0].unit
    statistics = in_words(list(dict.fromkeys(item.statistic_name.lower() for item in items)))
    return f"{statistics}, {items[0].unit}" if items[0].unit else statistics
