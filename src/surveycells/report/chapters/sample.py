"""The sample."""

from typing import Any

from surveycells.keys.inputs import own_name, release_of
from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column, percentage
from surveycells.printing.figures import number
from surveycells.printing.measures import WORDS
from surveycells.printing.model import Entry, PrintedTable
from surveycells.printing.numbers import fixed, in_words
from surveycells.printing.published import Published
from surveycells.release.model import Release
from surveycells.release.surveys import inputs_of, surveys_of

Topics = dict[str, dict[str, float]]


def view(release: Release, published: Published) -> dict[str, Any]:
    topics: Topics = {}
    for topic, name, value in published.bundle.table("sample").itertuples(index=False):
        topics.setdefault(topic, {})[name] = value
    tables = [
        _records(release, published, topics),
        _in_no_level(published, topics),
        _missing(published, topics["missing"]),
        _corrections(published),
    ]
    return {
        "topics": topics,
        "tables": [table for table in tables if table.panels],
        "any_missing": any(topics["missing"].values()),
    }


def _records(release: Release, published: Published, topics: Topics) -> PrintedTable:
    rows = []
    for name in inputs_of(surveys_of(release)):
        role = release.report.units.plural if own_name(name) == "persons" else own_name(name)
        label = f"{role[:1].upper()}{role[1:]} ({published.manifest['inputs'][name]['file']})"
        counts = [number(topics[f"records of {name}"][each]) for each in ("read", "unselected", "dropped")]
        rows.append(ChapterRow(label, counts, [release_of(name)]))
    columns = [column("Read"), column("Not selected"), column("Dropped by a correction")]
    return chapter_table(release, "Records read and left out", "Input", columns, rows)


def _in_no_level(published: Published, topics: Topics) -> PrintedTable:
    """A dimension of one level goes by that level, and is listed only if it leaves someone out."""
    release, reworded = published.release, published.release.report.units.reworded
    analysed = topics["persons"]["analysed"] or 1
    rows = []
    for dimension, count in topics.get("in no level", {}).items():
        levels = published.cells.levels[dimension] or list(release.levels(dimension))
        if count or len(levels) != 1:
            label = levels[0] if len(levels) == 1 else dimension
            rows.append(ChapterRow(label, [number(count), percentage(count / analysed)]))
    title = reworded("Analysed persons who are in no level of a dimension, and so in none of its cells")
    return chapter_table(release, title, "Dimension", [column(reworded("Persons")), column("Percent")], rows)


def _missing(published: Published, by_item: dict[str, float]) -> PrintedTable:
    reworded = published.release.report.units.reworded
    labels: dict[float, list[str]] = {}
    for item, count in by_item.items():
        if count:
            labels.setdefault(count, []).append(published.formats[item].label)
    rows = [ChapterRow(fixed(count), [Entry(in_words(labels[count], 12))]) for count in sorted(labels, reverse=True)]
    title = reworded("Missing values. Persons without a value are left out for that item only")
    return chapter_table(published.release, title, reworded("Persons"), [column("Items", figure=WORDS)], rows)


def _corrections(published: Published) -> PrintedTable:
    rows = [
        ChapterRow(
            str(row.date), [Entry(row.reason), Entry(row.columns or "Dropped"), number(row.records)], [row.release]
        )
        for row in published.bundle.table("corrections").fillna({"columns": "", "release": ""}).itertuples()
    ]
    columns = [column("Reason", figure=WORDS), column("Change", figure=WORDS), column("Records")]
    return chapter_table(published.release, "Corrections applied to the raw files", "Date", columns, rows)
