"""Persons who are in two of a pool's releases, as far as their values tell."""

import itertools
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.extracts.codebook import Persons
from surveycells.extracts.design_columns import ANALYSED
from surveycells.keys.codes import spelled
from surveycells.keys.survey import Survey
from surveycells.keys.uses import distinct
from surveycells.pools.keys import RELEASE

_FEWEST_SHARED = 3
_CHANCE = 0.2  # of two persons being alike in every column, above which likeness tells nothing


def doubt_shared_persons(surveys: Mapping[str, Survey], members: Mapping[str, Persons]) -> None:
    uses = [use for use in next(iter(surveys.values())).person_uses() if use.role != "design" and use.at[0] != "pool"]
    shared = [use.column for use in distinct(uses) if all(use.column in each for each in members.values())]
    names = [name for name in shared if not spelled(name, [RELEASE])]
    records = {name: _records(each, names, surveys[name].inputs.persons.id) for name, each in members.items()}
    for first, second in itertools.combinations(members, 2):
        if alike := _shared_persons(records[first], records[second]):
            doubt(
                "pool.releases",
                f"about {alike:,} of the persons of {first} are in {second} too, by their values. They count twice, "
                "and the standard errors are too small.",
                "Pool releases whose samples do not overlap.",
                "shared-persons",
            )


def _records(columns: Persons, names: list[str], ids: list[str]) -> pd.DataFrame:
    """Each analysed person's id, or failing that their place, and a hash of their values."""
    analysed = columns[ANALYSED].to_numpy()
    values = pd.DataFrame(
        {"": 0, **{name: columns[name][analysed] for name in names if not spelled(name, ids)}},
        index=np.flatnonzero(analysed),
    )
    identity = pd.DataFrame(
        {at: columns[name][analysed] for at, name in enumerate(ids)} or {0: values.index.to_series()}
    )
    return pd.DataFrame(
        {key: pd.util.hash_pandas_object(each, index=False) for key, each in (("id", identity), ("values", values))}
    )


def _shared_persons(first: pd.DataFrame, second: pd.DataFrame) -> int:
    """How many more are alike than would be by chance, if that is far more: under the same id, or under any."""
    counts = pd.concat([each["values"].value_counts() for each in (first, second)], axis=1).fillna(0).to_numpy()
    pairs = sum(len(each) * (len(each) - 1) for each in (first, second))
    chance = (counts * (counts - 1)).sum() / pairs if pairs else 1.0
    same_id = first.merge(second, on="id")
    alike = int((same_id["values_x"] == same_id["values_y"]).sum())
    if chance < _CHANCE and alike >= max(_FEWEST_SHARED, len(same_id) / 2):
        return alike
    # Two persons who are alike by chance are as likely to be of one release as any two are.
    twins = counts[counts.sum(axis=1) == 2]
    across, within = int((twins[:, 0] == 1).sum()), int((twins[:, 0] != 1).sum())
    expected = within * 2 * len(first) * len(second) / max(pairs, 1)
    return round(across - expected) if across > 2 * expected + 5 * math.sqrt(expected + 1) else 0
