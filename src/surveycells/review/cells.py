"""Doubts about who is in the levels, the items and the standards."""

from collections.abc import Mapping

import numpy as np

from surveycells.doubts import doubt
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.condition_doubts import doubt_conditions, doubt_listed_ends, doubt_neighbours
from surveycells.extracts.places import Place, Rows
from surveycells.keys.conditions import Condition
from surveycells.review.reach import in_table, tabulation_places


def review_tabulation(tabulation: Tabulation, sample: Sample, rows: Rows, sound: Mapping[str, Condition]) -> None:
    """`sound` are the conditions whose columns and codes are known, by their keys."""
    doubt_conditions(rows, [place for place in tabulation_places(tabulation, sample) if place.about in sound])
    for dimension in tabulation.dimensions:
        about = f"dimensions.{dimension}"
        levels = {level: each for level, each in tabulation.levels(dimension).items() if f"{about}.{level}" in sound}
        for level, condition in levels.items():
            lists_its_ends = doubt_listed_ends(rows, Place(f"{about}.{level}", sample.analysed, condition), level)
            if not (lists_its_ends or sample.meeting(condition).any()):
                done = f"nobody in the population is in the level '{level}'."
                doubt(about, done, "Check its condition.", "empty-level")
        named = {f"'{level}'": condition for level, condition in levels.items()}
        doubt_neighbours(rows, about, named, sample.analysed, exclusive=False)
    for name, item in tabulation.items.items():
        key = f"items.{name}"
        has_columns = all(column in sample.persons for column in item.statistic.columns(name))
        if has_columns and item.conditions(key).keys() <= sound.keys():
            item.statistic.doubt_data(key, sample, item.concerned(sample))
            if item.among and not item.concerned(sample).any():
                doubt(f"{key}.among", "nobody in the population meets it.", "Check its condition.", "empty")


def doubt_standards(tabulation: Tabulation, sample: Sample) -> None:
    for table, standard in tabulation.standardize.items():
        if table not in tabulation.tables or standard.over not in tabulation.dimensions:
            continue  # `check` goes on past such faults
        levels = tabulation.levels(standard.over)
        in_standard = np.any([sample.meeting(levels[level]) for level in standard.to if level in levels], axis=0)
        if outside := (in_table(tabulation, sample, table) & ~in_standard).sum():
            done = f"leaves out {outside:,} of the persons, who are in none of the standard's levels."
            remedy = "Add their level under `to`; or narrow `population`, and remove any level that it leaves empty."
            doubt(f"standardize.{table}", done, remedy, "outside")
