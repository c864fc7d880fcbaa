"""The analysis file, and every doubt that it raises."""

from collections.abc import Mapping

from surveycells.analysis.sample import Sample
from surveycells.columnar import Columns
from surveycells.doubts import doubt
from surveycells.errors import Problems
from surveycells.extracts.analysis_file import AnalysisFile, analysis_file
from surveycells.extracts.named_codes import CodeWatch, codes_in
from surveycells.release.columns import person_conditions
from surveycells.release.conditions import tests_of
from surveycells.release.model import Release
from surveycells.review.levels import doubt_level, doubt_neighbours
from surveycells.review.values import doubt_clusters, doubt_special_codes
from surveycells.review.variables import doubt_variable


def reviewed_file(release: Release, extracts: Mapping[str, Columns], problems: Problems) -> AnalysisFile:
    joined = analysis_file(release, extracts, problems)
    _review(release, Sample(Columns.of_frame(joined.frame, joined.about), release.design))
    return joined


def _review(release: Release, sample: Sample) -> None:
    """One slip should raise one doubt: a condition whose column or code is unknown is looked at no further."""
    about = sample.persons.about
    conditions = {
        key: each
        for key, each in person_conditions(release)
        if all(name in sample.persons for name, _ in tests_of(each))
    }
    named = [code for key, condition in conditions.items() for code in codes_in(key, condition)]
    watch = CodeWatch(named, about["value_labels"], about["aliases"])
    watch.see(sample.matcher)
    for key in watch.finish():
        del conditions[key]
    for name, variable in release.variables.items():
        if name in sample.persons:
            doubt_variable(sample, name, variable)
    if not sample.analysed.any():
        if "population" in conditions:
            doubt("population", "nobody with a positive weight meets it.", "Check its condition.", "empty")
        return
    for dimension in release.dimensions:
        keys = {level: f"dimensions.{dimension}.{level}" for level in release.levels(dimension)}
        levels = {level: conditions[key] for level, key in keys.items() if key in conditions}
        for level, condition in levels.items():
            doubt_level(sample, keys[level], level, condition)
        doubt_neighbours(sample, dimension, levels)
    for name, item in release.items.items():
        statistic, key = item.statistic, f"items.{name}"
        has_columns = all(column in sample.persons for column in statistic.columns(name))
        if has_columns and item.conditions(key).keys() <= conditions.keys():
            statistic.doubt_data(key, sample, sample.concerned(item))
            if item.among and not sample.concerned(item).any():
                doubt(f"{key}.among", "nobody in the population meets it.", "Check its condition.", "empty")
            elif item.among:
                doubt_level(sample, f"{key}.among", "", item.among)
    doubt_special_codes(release, sample, conditions)
    doubt_clusters(release, sample)
