"""What `check --explain` prints. It shows persons' values, so it is for the terminal alone."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from surveycells.errors import counted
from surveycells.estimation.description import describe
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.code_doubts import codes_of
from surveycells.extracts.coded import shown
from surveycells.extracts.places import Rows
from surveycells.formulas.arrays import Bools, Floats
from surveycells.keys.codes import canonical_code
from surveycells.keys.conditions import ColumnTest, Condition, tests_of
from surveycells.keys.variables import Variable
from surveycells.keys.wording import variable_in_words
from surveycells.pools.comparison import Releases
from surveycells.pools.keys import Pool

_LISTED = 12
_PILE, _FEWEST_IN_A_PILE = 3, 5  # times as many persons as have the next value


def explanation(
    tabulation: Tabulation,
    sample: Sample,
    masks: dict[tuple[str, str], Bools],
    variables: Mapping[str, Variable],
    pool: Pool | None,
) -> Iterator[str]:
    topics = {
        topic: dict(zip(rows["name"], rows["value"], strict=True))
        for topic, rows in describe(tabulation, sample, masks, variables).groupby("topic")
    }
    yield from _design(sample, pool, topics)
    yield from _lookups(sample)
    yield from ("", f"Population: {_persons(topics['persons']['analysed'])} with a positive weight")
    yield from _matched(sample, tabulation.population, sample.analysed, "  ")
    for dimension in tabulation.dimensions:
        yield from ("", f"Dimension {dimension}: {_persons(topics['in no level'][dimension])} in no level")
        for level, condition in tabulation.levels(dimension).items():
            yield f"  {level}: {_persons(masks[dimension, level].sum())}"
            yield from _matched(sample, condition, masks[dimension, level], "    ")
    for name, variable in variables.items():
        yield from ("", f"Variable {name}: {variable_in_words(variable)}")
        yield from _matched(sample, {name: ColumnTest(missing=False)}, sample.analysed, "  ")
    for name, item in tabulation.items.items():
        yield from _answers(sample, name, item)
    if pool:
        yield from _releases(tabulation, pool, sample)
    yield from ("", "Items, unweighted, over the population")
    yield from _aligned(
        [["item", "n", "missing", "least", "median", "greatest", "pile-ups"], *_items(tabulation, sample)]
    )


def _releases(tabulation: Tabulation, pool: Pool, sample: Sample) -> Iterator[str]:
    rows = [["", *pool.releases, ""]]
    for each in Releases(pool, sample).compared(tabulation):
        figures = [_number(each.figures[name]) if name in each.figures else "-" for name in pool.releases]
        rows.append([each.label, *figures, ""])
    yield from ("", "The releases side by side, weighted")
    yield from _aligned(rows)


def _design(sample: Sample, pool: Pool | None, topics: dict[str, dict[str, float]]) -> Iterator[str]:
    design, figures, persons = sample.design, topics["design"], topics["persons"]
    yield "Design"
    yield "  " + "; ".join(f"{count:,.0f} {name}" for name, count in persons.items())
    if pool:
        yield f"  a pool, whose releases have {'the same' if pool.same_psus else 'distinct'} strata and PSUs"
        for name, member in pool.members.items():
            own = member.design
            yield f"  {name}: stratum {own.stratum}, psu {own.psu}, weight {own.weight} × {pool.releases[name]:g}"
    if replicates := design.replicates:
        names = replicates.names
        settings = replicates.model_dump(exclude={"columns", "multipliers"}, exclude_none=True)
        yield f"  {len(names)} replicates, {names[0]} to {names[-1]}: " + ", ".join(
            f"{k} {v}" for k, v in settings.items()
        )
    else:
        yield f"  {figures['strata']:,.0f} strata, by {design.stratum or 'no column: the sample is unstratified'}"
        yield (
            f"  {figures['PSUs']:,.0f} PSUs, by {design.psu or 'no column: each person is one'}; "
            f"{figures['fewest PSUs']:,.0f} to {figures['most PSUs']:,.0f} in a stratum, "
            f"which gives {figures['PSUs'] - figures['strata']:,.0f} degrees of freedom"
        )
        settings = design.model_dump(include={"stratifiers", "lonely_psu", "collapse", "fpc"}, exclude_defaults=True)
        yield from (f"  {key}: {value}" for key, value in settings.items())
    if len(weights := sample.weights[sample.analysed]):
        least, median, greatest = map(_number, np.quantile(weights, [0, 0.5, 1]))
        yield f"  weight {design.weight}: {least} to {greatest}, median {median}, sum {_number(weights.sum())}"


def _lookups(sample: Sample) -> Iterator[str]:
    about = sample.persons.about
    for name, matches in about.matches.items():
        keys = ", ".join(own if own == theirs else f"{theirs} = {own}" for theirs, own in matches.by.items())
        records = about.records[name]
        yield from ("", f"Input {name} joins {matches.joins} by {keys}")
        kept = records.read - records.unselected - records.dropped
        yield f"  {counted(kept, 'row')}, with {', '.join(matches.lends) or 'no column that is used'}"
        yield f"  of the population's {counted(matches.rows, 'row')}, {matches.unmatched:,} found no match"


def _answers(sample: Sample, name: str, item: Item) -> Iterator[str]:
    statistic = item.statistic
    if item.among:
        yield from ("", f"Item {name} is among {_persons(item.concerned(sample).sum())}")
        yield from _matched(sample, item.among, item.concerned(sample), "  ")
    if answers := statistic.answers(item.values(sample, name)):
        yield from ("", f"{statistic.name.capitalize()} {name}")
    for answer, persons in answers.items():
        yield f"  {answer}: {_persons((persons & item.concerned(sample)).sum())}"
        for condition in statistic.conditions(f"items.{name}").values():
            yield from _matched(sample, condition, persons & item.concerned(sample), "    ")


def _matched(sample: Sample, condition: Condition, persons: Bools, indent: str) -> Iterator[str]:
    """The values that these persons have in each column that the condition tests."""
    if not persons.any():
        return
    for column in dict(tests_of(condition)):
        values = sample.matcher.column(column)[persons]
        labels = sample.persons.about.value_labels_of(column)
        counts = values.value_counts().sort_index()
        listed_whole = len(counts) <= _LISTED
        parts = []
        if not listed_whole:
            parts.append(f"{shown(counts.index[0])} to {shown(counts.index[-1])}{_median(values)}: {counts.sum():,}")
        for value, count in counts.items():
            label = labels.get(canonical_code(value), "") if labels else ""
            if label and label != value:
                parts.append(f"{shown(value)} ({label}): {count:,}")
            elif label or listed_whole:
                parts.append(f"{shown(value)}: {count:,}")
        parts += [f"missing: {missing:,}"] if (missing := values.isna().sum()) else []
        yield f"{indent}{column} = {'; '.join(parts)}"


def _items(tabulation: Tabulation, sample: Sample) -> Iterator[list[str]]:
    rows = Rows(sample.matcher, sample.persons.about, sample.analysed)
    for name, item in tabulation.items.items():
        columns = item.statistic.held_columns(sample.persons, name)
        for part, column in enumerate(columns or [""]):
            values = item.values(sample, name, part)[item.concerned(sample)]
            known = values[~np.isnan(values)]
            figures = map(_number, np.quantile(known, [0, 0.5, 1])) if len(known) else "---"
            piles = {each.code: f"{each}: {each.persons:,}" for each in codes_of(rows, column)} if column else {}
            title = name if name in sample.persons.about.item_columns or column in ("", name) else f"{name} ({column})"
            counts = [f"{len(known):,}", f"{len(values) - len(known):,}"]
            yield [title, *counts, *figures, "; ".join((_piles(known) | piles).values() if column else ())]


def _piles(values: Floats) -> dict[str, str]:
    """At either end, such as zeros, or ages that stop at 80."""
    distinct, counts = np.unique(values, return_counts=True)
    return {
        shown(distinct[end]): f"{shown(distinct[end])}: {counts[end]:,}"
        for end, neighbour in ((0, 1), (-1, -2))
        if len(distinct) > 2 and counts[end] >= max(_PILE * counts[neighbour], _FEWEST_IN_A_PILE)
    }


def _median(values: pd.Series) -> str:
    return f", median {_number(values.median())}" if values.dtype == np.float64 else ""


def _persons(count: float) -> str:
    return counted(int(count), "person")


def _number(value: float) -> str:
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *figures, last in rows:
        middle = "  ".join(figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=False))
        yield f"  {name.ljust(widths[0])}  {middle}  {last}".rstrip()
