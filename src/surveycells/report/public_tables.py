"""Fills the tables that exist only for publication."""

from collections.abc import Mapping, Sequence

import pandas as pd

from surveycells.doubts import Doubt
from surveycells.estimation.items import Item
from surveycells.keys.codes import spelled
from surveycells.printing.numbers import default_digits
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.tables import CORRECTIONS, DOUBTS, ITEMS, LEVELS
from surveycells.results.frames import result_frame


def items_table(release: BaseRelease, variable_labels: Mapping[str, str], estimates: pd.DataFrame) -> pd.DataFrame:
    variable_labels = {**variable_labels, **release.variable_labels}
    sizes = estimates["estimate"].abs()
    alike = {name: _shares_digits_with(name, item) for name, item in release.items.items()}
    typical = sizes[sizes > 0].groupby(estimates["item"].map(alike)).median()
    rows = [
        {
            "item": name,
            "label": item.label or _default_label(name, item, variable_labels),
            "unit": item.unit or ("%" if item.statistic.in_percent else None),
            "statistic": item.statistic.name,
            "digits": default_digits(item.statistic.in_percent, typical.get(alike[name], 1.0))
            if item.digits is None
            else item.digits,
            **dict(zip(("family", "level"), item.member_of or (None, None), strict=True)),
        }
        for name, item in release.items.items()
    ]
    return result_frame(ITEMS, rows)


def levels_table(release: BaseRelease) -> pd.DataFrame:
    """Of the dimensions that the tables cross."""
    crossed = dict.fromkeys(dimension for table in release.tables.values() for dimension in table.dimensions)
    return result_frame(
        LEVELS, [{"dimension": each, "level": level} for each in crossed for level in release.levels(each)]
    )


def corrections_summary(log: pd.DataFrame) -> pd.DataFrame:
    """A row an entry, with no id and no value."""
    rows = [
        {
            **changes.iloc[0][["entry", "date", "reason", "action", "release"]].to_dict(),
            "columns": ", ".join(changes["column"].dropna().unique()) or None,
            "records": len(changes.drop_duplicates(["input", "row"])),
        }
        for _, changes in log.groupby(["release", "entry"], dropna=False)
    ]
    return result_frame(CORRECTIONS, rows)


def doubts_table(by_source: Mapping[str, Sequence[Doubt]]) -> pd.DataFrame:
    rows = [
        {"source": source, "about": each.about, "doubt": each.public, "code": each.kind}
        for source, doubts in by_source.items()
        for each in doubts
    ]
    return result_frame(DOUBTS, rows)


def _shares_digits_with(name: str, item: Item) -> str:
    """The amounts of one model are printed alike."""
    return f"{item.member_of[0]} ({item.statistic.name})" if item.member_of and item.statistic.is_modelled else name


def _default_label(name: str, item: Item, variable_labels: Mapping[str, str]) -> str:
    source = item.statistic.source_column(name)
    column = source and spelled(source, variable_labels)
    return variable_labels[column] if column else name
