"""The words of a printed table that the release file leaves to us."""

from collections.abc import Collection, Container, Sequence
from typing import Any

from surveycells.estimation.statistics.base import Statistic
from surveycells.keys.printed import Printed
from surveycells.keys.wording import condition_in_words
from surveycells.printing.figures import Figures
from surveycells.printing.listed_items import family_label
from surveycells.printing.numbers import ItemFormat, in_words
from surveycells.publishing.base_release import BaseRelease

SYNTHETIC = "Synthetic data: these figures describe no real population."
_ABBREVIATIONS = {
    "n": "n: persons in the sample.",
    "se": "SE: standard error.",
    "sd": "SD: standard deviation.",
    "df": "df: degrees of freedom.",
}


def title(figures: Figures, printed: Printed, items: Sequence[str]) -> str:
    cells, formats = figures.cells, [figures.formats[item] for item in items]
    kinds = {item.kind for item in formats}
    subject = (kinds.pop() if len(kinds) == 1 else Statistic).chapter
    crossed = [cells.release.tables[table].dimensions for table in printed.tables]
    outer_first = [each[at] for at in range(max(map(len, crossed), default=0)) for each in crossed if at < len(each)]
    dimensions = [each for each in dict.fromkeys(outer_first) if len(cells.levels[each]) > 1]
    by = ""
    if dimensions:
        by = f" by {in_words(dimensions)}" if len(dimensions) <= 6 else " by group"
    if len(labels := {family_label(figures, item) for item in items}) == 1:
        return f"{labels.pop()}: {subject.lower()}{by}"
    if set(items) >= set(cells.release.printed_items):
        return f"{subject}{by}"
    return f"{subject}{by}, from “{formats[0].label}” to “{formats[-1].label}”"


def stub_head(
    release: BaseRelease, tables: Sequence[str], order: Sequence[str] = (), across: Container[str] = ()
) -> str:
    stubs = {tuple(order or release.tables[table].dimensions) for table in tables}
    words = (
        in_words([each for each in stubs.pop() if each not in across and len(release.levels(each)) != 1])
        if len(stubs) == 1
        else ""
    )
    return words[:1].upper() + words[1:] or "Group"


def unit_head(item: ItemFormat, with_statistic: bool) -> str:
    if not item.unit:
        return item.statistic_name
    return f"{item.statistic_name}, {item.unit}" if with_statistic and not item.kind.in_percent else item.unit


def notes(
    figures: Figures, items: Sequence[str], intervals: Sequence[tuple[str, Sequence[Any]]], shown: Collection[str]
) -> list[str]:
    """`intervals` has the rows of each column of intervals, with its item."""
    release = figures.cells.release
    among: dict[str, dict[str, None]] = {}
    for item in items:
        if condition := release.items[item].among:
            words = condition_in_words(condition, release.variable_labels)
            among.setdefault(words, {})[family_label(figures, item)] = None
    label_count = len({family_label(figures, item) for item in items})
    usual = "t" if release.design.replicates else "Kott's"
    methods: dict[str, dict[str, None]] = {}
    for item, rows in intervals:
        own, used = figures.formats[item], {row.interval for row in rows if row and row.ci_low <= row.ci_high}
        if "skew" in used:
            method = f"skew ({usual} where it does not apply)"
        else:
            method = " or ".join(own.kind.interval_names[name] for name in sorted(used))
        if method:
            methods.setdefault(method, {})[family_label(figures, item)] = None
    sentences = [text for figure, text in _ABBREVIATIONS.items() if any(each.endswith(figure) for each in shown)]
    sentences = [release.report.units.reworded(text) for text in sentences]
    for words, labels in among.items():
        which = "" if len(labels) == label_count else f": {quoted(labels)}"
        sentences.append(f"Among {release.report.units.plural} whose {words}{which}.")
    if any(figures.formats[item].kind.is_modelled for item in items):
        sentences.append("Usual intakes are from a model, whose own error is in no SE or interval.")
    if methods:
        named = [name if len(methods) == 1 else f"{name} for {quoted(labels)}" for name, labels in methods.items()]
        sentences.append(f"Intervals: {'; '.join(named)}.")
    return [" ".join(sentences)] if sentences else []


def source_note(release: BaseRelease) -> str:
    source = f"Source: {release.report.source}" if release.report.source else ""
    return f"{source} {SYNTHETIC}".strip() if release.synthetic and "synthetic" not in source.lower() else source


def quoted(labels: Collection[str]) -> str:
    names = [f"“{label}”" for label in labels]
    return in_words(names, 24 if len(names) <= 24 else 2)
