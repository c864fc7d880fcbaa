"""The analysis files of a pool's releases, one under the other, with one design."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.extracts.analysis_file import AnalysisFile
from surveycells.extracts.codebook import AboutPersons, Persons
from surveycells.extracts.coded import Coded, tidied
from surveycells.extracts.design_columns import ANALYSED, PSU, STRATUM
from surveycells.formulas.arrays import Floats, Ints
from surveycells.keys.codes import canonical_code, spelled
from surveycells.keys.design import Design
from surveycells.keys.inputs import input_name
from surveycells.keys.variables import member_name
from surveycells.pools.keys import RELEASE, WEIGHT, Pool

Members = Mapping[str, Persons]


def pooled_file(pool: Pool, files: Mapping[str, AnalysisFile]) -> AnalysisFile:
    members = {name: file.persons for name, file in files.items()}
    names: list[str] = []
    for member in members.values():
        names += [name for name in member.names if not spelled(name, names)]
    about = _about(members)
    of_categories = [member_name(item, level) for item, levels in about.item_levels.items() for level in levels]
    columns = {name: _stacked(name, members) for name in names if name not in of_categories}
    columns |= {name: _stacked_category(name, files) for name in of_categories}
    columns |= {
        name: pd.Series(values) for name, values in (_numbered(pool, members) | _weights(pool, members)).items()
    }
    dropped = [{**record, "release": name} for name, file in files.items() for record in file.dropped_with_person]
    return AnalysisFile(pd.DataFrame(columns, copy=False), about, dropped)


def _stacked(name: str, members: Members) -> pd.Series:
    """Missing in a release that does not have the column, such as another's own name for its weight."""
    held = {member: columns[name] for member, columns in members.items() if name in columns}
    parts = [held.get(member, pd.Series(np.nan, range(columns.length))) for member, columns in members.items()]
    if all(each.dtype != "str" for each in held.values()):
        return pd.concat(parts, ignore_index=True)
    text = pd.concat([each.astype("str") for each in parts], ignore_index=True)
    return text if name == RELEASE else tidied(text)


def _stacked_category(name: str, files: Mapping[str, AnalysisFile]) -> pd.Series:
    """Nobody in a release has anything in a category that it lacks."""
    parts = [file.persons.numbers(name) if name in file.frame else np.zeros(len(file.frame)) for file in files.values()]
    return pd.Series(pd.arrays.SparseArray(np.concatenate(parts), fill_value=0.0))


def _numbered(pool: Pool, members: Members) -> dict[str, Ints]:
    if pool.same_psus and all(member.design.psu for member in pool.members.values()):
        labels = pd.concat([_labels(pool.members[name].design, columns) for name, columns in members.items()])
        releases_of_psu = labels.groupby(["sampled", "psu"])["release"].nunique()
        if releases_of_psu.max() == 1:
            done = "no two of the releases have a stratum and PSU with the same labels, so none were joined."
            doubt(
                "pool.same_psus",
                done,
                "Remove `same_psus`, or make the labels alike with a variable.",
                "no-shared-psus",
                acceptable=False,
            )
    else:
        own = [{"release": at, "stratum": each[STRATUM], "psu": each[PSU]} for at, each in enumerate(members.values())]
        labels = pd.concat(map(pd.DataFrame, own))
        labels = labels.assign(stratum=labels.groupby(["release", "stratum"]).ngroup(), sampled=labels["release"])
    groups = {STRATUM: ["stratum"], PSU: ["sampled", "psu"]}
    return {name: (labels.groupby(keys).ngroup() + 1).to_numpy(np.int32) for name, keys in groups.items()}


def _labels(design: Design, columns: Persons) -> pd.DataFrame:
    """The stratum as sampled and as collapsed, and the PSU, each as a canonical code."""

    def codes(name: str | None) -> Any:
        coded = Coded.of(columns[name]) if name else None
        return coded.codes.astype("str").take(coded.position) if coded else ""

    labels = pd.DataFrame({"release": columns[RELEASE], "sampled": codes(design.stratum), "psu": codes(design.psu)})
    return labels.assign(
        stratum=labels["sampled"].replace({canonical_code(a): canonical_code(b) for a, b in design.collapse.items()})
    )


def _weights(pool: Pool, members: Members) -> dict[str, Floats]:
    full, replicates = [], []
    for name, columns in members.items():
        design, analysed = pool.members[name].design, columns[ANALYSED].to_numpy()
        full.append(weight := np.where(analysed, columns.numbers(design.weight), 0.0) * pool.releases[name])
        if stated := design.replicates:
            factor = weight if stated.factors else pool.releases[name]
            replicates.append([np.where(analysed, columns.numbers(each), 0.0) * factor for each in stated.names])
    if pool.same_psus:
        stacks = [list(same) for same in zip(*replicates, strict=True)]
    else:
        stacks = [[*full[:at], each, *full[at + 1 :]] for at, own in enumerate(replicates) for each in own]
    pooled = pool.design().replicates
    names = [WEIGHT, *(pooled.names if pooled else [])]
    return dict(zip(names, map(np.concatenate, [full, *stacks]), strict=True))


def _about(members: Members) -> AboutPersons:
    """Where releases label the same column or code, the later one wins."""
    about = AboutPersons()
    for release, persons in members.items():
        own = persons.about
        about.header += own.header
        about.labels |= own.labels
        about.dated += own.dated
        about.variables += own.variables
        about.item_columns |= own.item_columns
        about.in_population += own.in_population
        about.records |= {input_name(release, name): counts for name, counts in own.records.items()}
        about.matches |= {input_name(release, name): each for name, each in own.matches.items()}
        for column, labels in own.value_labels.items():
            about.value_labels.setdefault(spelled(column, about.value_labels) or column, {}).update(labels)
        for column, aliases in own.aliases.items():
            about.aliases.setdefault(spelled(column, about.aliases) or column, {}).update(aliases)
        for item, levels in own.item_levels.items():
            about.item_levels.setdefault(item, {}).update(levels)
        for variable, count in own.undefined.items():
            about.undefined[variable] = about.undefined.get(variable, 0) + count
    about.value_labels[RELEASE] = {canonical_code(name): name for name in members}
    return about
