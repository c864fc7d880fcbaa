"""Figures that an analysis gets from a model, and that printed tables and differences may list like items."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from surveycells.estimation.items import Item
from surveycells.keys.tables import Table

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.formulas.arrays import Floats


class ModelledItem(NamedTuple):
    item: Item  # a member of a family, with a stand-in for its statistic
    tables: list[str]


class ModelledFigures(NamedTuple):
    estimates: DataFrame  # as rows of that table
    replicates: Mapping[
        tuple[str, str, str], Floats
    ]  # by table, cell and item: the full sample's, then each replicate's
    se: Callable[[Floats], Floats]  # of such figures, or of a combination of them


def holding(name: str, table: Table, modelled: Mapping[str, ModelledItem]) -> Table:
    """The table, with the modelled items that are made for it and none of the others."""
    own = [item for item, each in modelled.items() if name in each.tables]
    others = [item for item in modelled if item not in own]
    return table.model_copy(
        update={"items": table.items and [*table.items, *own], "without": [*table.without, *others]}
    )
