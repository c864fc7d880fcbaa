"""The analysis file, and every doubt that it raises."""

from collections.abc import Mapping

from surveycells.analyses.usual_intake.review import review_usual_intake
from surveycells.columnar import Columns
from surveycells.doubts import doubt, doubt_again, gathered_doubts
from surveycells.errors import Problems
from surveycells.estimation.sample import Sample
from surveycells.extracts.analysis_file import AnalysisFile, analysis_file, found_levels
from surveycells.keys.uses import person_conditions
from surveycells.pools.keys import Pool
from surveycells.pools.review import review_members
from surveycells.pools.stacking import pooled_file
from surveycells.release.model import Release
from surveycells.release.pooled import SEPARATOR
from surveycells.review.levels import doubt_level, doubt_neighbours, doubt_standards
from surveycells.review.values import doubt_clusters, doubt_special_codes, sound_conditions
from surveycells.review.variables import review_variables


def reviewed_file(release: Release, extracts: Mapping[str, Columns], problems: Problems) -> AnalysisFile:
    """`extracts` are by their name in `Release.all_inputs`."""
    joined = _pooled(release, release.pool, extracts, problems) if release.pool else _own(release, extracts, problems)
    sample = _sample(release, joined)
    joined.about["levels"] = found_levels(release, sample.persons)
    _review(release, sample, problems)
    return joined


def _sample(release: Release, joined: AnalysisFile) -> Sample:
    return Sample(Columns.of_frame(joined.frame, joined.about), release.design)


def _own(release: Release, extracts: Mapping[str, Columns], problems: Problems, member: str = "") -> AnalysisFile:
    joined = analysis_file(release, extracts, problems, member)
    review_variables(release, _sample(release, joined))
    return joined


def _pooled(release: Release, pool: Pool, extracts: Mapping[str, Columns], problems: Problems) -> AnalysisFile:
    parts, files = dict(zip(pool.releases, release.parts().values(), strict=True)), {}
    for name, part in parts.items():
        own = {key.partition(SEPARATOR)[2]: each for key, each in extracts.items() if key.startswith(name + SEPARATOR)}
        of_member = Problems()
        with of_member.gathered(), gathered_doubts() as doubts:
            files[name] = _own(part, own, of_member, name)
        problems.add(*(f"{problem} (In {name}.)" for problem in of_member.found))
        doubt_again(doubts, name)
    problems.raise_any()
    review_members(parts, {name: Columns.of_frame(file.frame, file.about) for name, file in files.items()}, problems)
    return pooled_file(pool, files)


def _review(release: Release, sample: Sample, problems: Problems) -> None:
    conditions = sound_conditions(sample, person_conditions(release))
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
    amounts = [("design.weight", release.design.weight)]
    for name, item in release.items.items():
        statistic, key = item.statistic, f"items.{name}"
        amounts += [(key, column) for column in statistic.columns(name)]
        has_columns = all(column in sample.persons for column in statistic.columns(name))
        if has_columns and item.conditions(key).keys() <= conditions.keys():
            statistic.doubt_data(key, sample, sample.concerned(item))
            if item.among and not sample.concerned(item).any():
                doubt(f"{key}.among", "nobody in the population meets it.", "Check its condition.", "empty")
            elif item.among:
                doubt_level(sample, f"{key}.among", "", item.among)
    amounts += [(f"usual_intake.{name}", day) for name, usual in release.usual_intake.items() for day in usual.days]
    doubt_special_codes(sample, amounts, conditions)
    doubt_clusters(release, sample)
    if conditions.keys() == dict(person_conditions(release)).keys():
        complete = release.with_levels(sample.persons.about["levels"])
        doubt_standards(complete, sample)
        if not problems.found:
            review_usual_intake(complete, sample, problems)
