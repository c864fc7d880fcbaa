"""The shapes of which a printed figure is made. templates/printed_figure.html writes them as SVG."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from surveycells.printing import measures
from surveycells.printing.charts import Axis
from surveycells.printing.numbers import ABSENT

WIDTH = 680  # the width of a page's text
SIZE = 11.0  # of type
LEADING = 13.5
INK, MUTED, GRID, PAPER = "#1c2630", "#4d5a66", "#dde3e8", "#ffffff"
_DIGIT = 0.52  # of the size of type. Ours is a little narrower, which leaves room for another font
_MARK_SIZE = 8.5
_KEY_WIDTH = 30


class Text(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    anchor: str = "start"
    size: float = SIZE
    bold: bool = False
    colour: str = INK


class Outline(NamedTuple):
    path: str  # in SVG's notation
    role: str  # what it stands for, such as a bar or an interval
    fill: str = "none"
    stroke: str = "none"
    width: float = 0.7
    dashes: str = ""


@dataclass
class Drawing:
    """At most a page of a figure. The texts lie over the outlines."""

    height: float = 0
    outlines: list[Outline] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    description: str = ""
    has_gaps: bool = False  # where a figure is absent, and no mark says why

    def paragraph(self, text: str, size: float = SIZE, bold: bool = False, colour: str = INK) -> None:
        """Adds it at the foot."""
        for line in wrapped(text, WIDTH, size * (1.06 if bold else 1)):
            self.height += size * 1.25
            self.texts.append(Text(0, self.height - size * 0.25, line, size=size, bold=bold, colour=colour))

    def marked(self, x: float, y: float, text: str, marks: str, colour: str = INK) -> None:
        """A value that starts at `x`, with its marks raised."""
        if text == ABSENT and not marks:
            self.has_gaps = True
        if text or marks:  # no line of the grid runs through it
            self.outlines.insert(0, Outline(box(x, y - 9.5, x + marked_width(text, marks), y + 1), "clearing", PAPER))
        end = x + width_of(text)
        self.texts.append(Text(end, y, text, "end", colour=colour))
        if marks:
            self.texts.append(Text(end + 0.7, y - 3.5, marks, size=_MARK_SIZE, colour=colour))

    def legend(self, names: Sequence[str]) -> list[tuple[float, float]]:
        """Adds the names at the foot, and returns where each one's key starts."""
        places: list[tuple[float, float]] = []
        x = 0.0
        for name in names:
            lines = wrapped(name, WIDTH - _KEY_WIDTH)
            needed = _KEY_WIDTH + width_of(name)
            if not places or x + needed > WIDTH:
                x = 0
                self.height += LEADING + 3
            places.append((x, self.height - 8))
            for position, line in enumerate(lines):
                self.height += LEADING if position else 0
                self.texts.append(Text(x + _KEY_WIDTH, self.height - 4, line))
            x += needed + 14
        self.height += 6
        return places

    def upright_axis(self, axis: Axis, left: float, right: float) -> None:
        """Under all that is drawn so far."""
        grid = "".join(f"M{left:g} {y:g}H{right:g}" for y, _ in axis.ticks)
        self.outlines.insert(0, Outline(grid, "grid", stroke=GRID))
        self.texts += [Text(left - 6, y + 3.5, text, "end", colour=MUTED) for y, text in axis.ticks]


def width_of(text: str, size: float = SIZE) -> float:
    return measures.text_width(text) * size * _DIGIT


def marked_width(text: str, marks: str) -> float:
    return width_of(text) + width_of(marks, _MARK_SIZE)


def wrapped(text: str, width: float, size: float = SIZE) -> list[str]:
    """Nothing is left out: a word that is wider than a line is cut."""
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for character in word:
            if lines[-1] and width_of(lines[-1] + character, size) > width:
                lines.append("")
            lines[-1] += character
    return lines


def box(left: float, top: float, right: float, bottom: float) -> str:
    return f"M{left:.1f} {top:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}z"


def upright_interval(x: float, low: float, high: float) -> str:
    return f"M{x:.1f} {low:.1f}V{high:.1f}m-3 0h6M{x:.1f} {low:.1f}m-3 0h6"


def level_interval(y: float, low: float, high: float) -> str:
    return f"M{low:.1f} {y:.1f}H{high:.1f}m0 -2.5v5M{low:.1f} {y:.1f}m0 -2.5v5"
