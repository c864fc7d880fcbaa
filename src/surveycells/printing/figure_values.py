"""What a figure shows, read from its table's model and from nothing else."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from surveycells.printing.charts import LARGEST
from surveycells.printing.model import Entry, Panel
from surveycells.printing.numbers import ABSENT


class Value(NamedTuple):
    text: str  # as the table prints it
    marks: str
    at: float | None  # none if it is withheld or missing
    interval: tuple[float, ...]  # its two limits, or none
    interval_text: str

    @property
    def extent(self) -> tuple[float, ...]:
        return () if self.at is None else (self.at, *self.interval)


class Group(NamedTuple):
    """A row of the table."""

    headings: tuple[str, ...]
    label: str
    marks: str
    values: Sequence[Value]  # one for each series


@dataclass(frozen=True)
class FigureValues:
    series: Sequence[tuple[str, ...]]  # the heads of each column of estimates
    groups: Sequence[Group]

    def values(self) -> Iterator[Value]:
        return (value for group in self.groups for value in group.values)

    def extent(self) -> list[float]:
        return [each for value in self.values() for each in value.extent]


def values_of(panel: Panel) -> FigureValues:
    """Each column of estimates is followed by that of its intervals."""
    positions = [position for position, column in enumerate(panel.columns) if column.figure == "estimate"]
    headings: list[str] = []
    groups = []
    for row in panel.rows:
        headings = headings[: row.depth]
        if row.entries:
            values = [_value(row.entries[position], row.entries[position + 1]) for position in positions]
            groups.append(Group(tuple(headings), row.label, row.marks, values))
        else:
            headings.append(row.label)
    return FigureValues([tuple(head.text for head in panel.columns[at].heads) for at in positions], groups)


def _value(estimate: Entry, interval: Entry) -> Value:
    marks = estimate.marks + interval.marks
    if not _can_be_drawn(estimate):
        return Value(estimate.text or ABSENT, marks, None, (), "")
    if not _can_be_drawn(interval):
        return Value(estimate.text, marks, estimate.values[0], (), "")
    return Value(estimate.text, marks, estimate.values[0], interval.values, interval.text)


def _can_be_drawn(entry: Entry) -> bool:
    return bool(entry.values) and all(abs(value) < LARGEST for value in entry.values)


def told_apart(names: Sequence[tuple[str, ...]]) -> tuple[list[str], list[str]]:
    """The parts that all the names have, and each name without them."""
    shared = [part for part in names[0] if all(part in name for name in names)]
    return shared, [", ".join(part for part in name if part not in shared) or ", ".join(name[-1:]) for name in names]


def axis_title(shared: Sequence[str], unit: str) -> str:
    if shared:
        return f"{', '.join(shared)} ({unit})"
    return "Percent" if unit == "%" else unit[:1].upper() + unit[1:]


def in_words(name: str, value: Value) -> str:
    """For a reader who does not see the figure."""
    words = value.text if value.at is not None else "not shown"
    if value.interval_text:
        words += f" ({value.interval_text})"
    if value.marks:
        words += f", note {value.marks}"
    return f"{name}: {words}" if name else words
