"""Doubts and faults that show when a pool's releases are set side by side."""

import itertools
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.errors import Problems
from surveycells.extracts.codebook import Persons
from surveycells.extracts.design_columns import ANALYSED
from surveycells.keys.codes import canonical_code, spelled
from surveycells.keys.survey import Survey
from surveycells.keys.uses import distinct
from surveycells.pools.keys import RELEASE

_FEWEST_SHARED = 3
_CHANCE = 0.2  # of two persons being alike in every column, above which likeness tells nothing


def review_members(surveys: Mapping[str, Survey], members: Mapping[str, Persons], problems: Problems) -> None:
    uses = [use for use in next(iter(surveys.values())).person_uses() if use.role != "design" and use.at[0] != "pool"]
    shared = [use.column for use in distinct(uses) if all(use.column in each for each in members.values())]
    names = [name for name in shared if not spelled(name, [RELEASE])]
    for name in names:
        _compare_column(name, members, problems)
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


def _compare_column(name: str, members: Mapping[str, Persons], problems: Problems) -> None:
    values = {member: each[name][each[ANALYSED]] for member, each in members.items()}
    kinds = {member: each.dtype == "str" for member, each in values.items() if each.notna().any()}
    if kinds and (lacking := [member for member, each in values.items() if member not in kinds and len(each)]):
        done = f"nobody in {lacking[0]} has a value, so what rests on it describes the other releases only."
        doubt(name, done, "Check that release's inputs, or its `variables`.", "one-release-lacks")
    if len(set(kinds.values())) > 1:
        done = f"holds words in {max(kinds, key=kinds.__getitem__)} and numbers in {min(kinds, key=kinds.__getitem__)}."
        doubt(name, done, "Code it alike in each release, with `variables`.", "coded-unlike")
    codebooks = {
        member: {code: canonical_code(label) for code, label in each.about.value_labels_of(name).items()}
        for member, each in members.items()
    }
    for (first, ours), (second, theirs) in itertools.combinations(codebooks.items(), 2):
        if any(label in theirs.values() and theirs.get(code) != label for code, label in ours.items()):
            problems.add(
                f"pool: {first} and {second} give the same label of {name} to different codes. Recode it in one of "
                "them, with `variables`."
            )
        elif any(theirs.get(code, label) != label for code, label in ours.items()):
            done = f"a code has one label in {first} and another in {second}, and is taken as the same."
            doubt(name, done, "If its meaning changed, recode it with `variables`.", "coded-unlike")


def _records(columns: Persons, names: list[str], ids: list[str]) -> pd.DataFrame:
    """Each analysed person's id, and a hash of their values."""
    analysed = columns[ANALYSED].to_numpy()
    values = pd.DataFrame(
        {"": 0, **{name: columns[name][analysed] for name in names if not spelled(name, ids)}},
        index=np.flatnonzero(analysed),
    )
    identity = pd.DataFrame({at: columns[name][analysed] for at, name in enumerate(ids)})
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
