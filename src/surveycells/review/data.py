"""The analysis file, and every doubt that it raises."""

from collections.abc import Callable, Iterable, Mapping

from surveycells.doubts import doubt, doubt_again, gathered_doubts
from surveycells.errors import Problems
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.analysis_file import AnalysisFile, analysis_file, levels_of_column, require_few_values
from surveycells.extracts.codebook import Ingested
from surveycells.keys.conditions import Condition, tests_of
from surveycells.keys.inputs import own_name, release_of
from surveycells.keys.survey import Survey
from surveycells.pools.keys import RELEASE, Pool
from surveycells.pools.review import review_members
from surveycells.pools.stacking import pooled_file
from surveycells.review.levels import doubt_level, doubt_neighbours, doubt_standards
from surveycells.review.values import doubt_special_codes, sound_conditions
from surveycells.review.variables import review_variables

Review = Callable[[Tabulation, Sample], None]  # an analysis's own. It may raise InputError


def reviewed_file(
    surveys: Mapping[str, Survey],
    pool: Pool | None,
    tabulation: Tabulation,
    reviews: Iterable[Review],
    extracts: Mapping[str, Ingested],
    problems: Problems,
) -> AnalysisFile:
    """In a pool, `surveys` are by release, and `extracts` by `input_name`."""
    joined = _pooled(surveys, pool, extracts, problems) if pool else _of_survey(surveys[""], extracts, problems)
    sample = Sample(joined.persons, tabulation.design)
    if all(column in sample.persons for column, _ in tests_of(tabulation.population)):
        for name, column in tabulation.dimensions.items():
            if isinstance(column, str) and column in sample.persons:
                require_few_values(sample.persons, name, column)
                joined.about.levels[name] = levels_of_column(sample.persons, column)

    conditions = sound_conditions(sample, tabulation.conditions())
    if not sample.analysed.any():
        if "population" in conditions:
            doubt("population", "nobody with a positive weight meets it.", "Check its condition.", "empty")
        return joined
    _review_levels(tabulation, sample, conditions)
    _review_items(tabulation, sample, conditions)
    amounts = [(use.by, use.column) for use in next(iter(surveys.values())).later_uses if use.role == "amount"]
    doubt_special_codes(sample, [("design.weight", tabulation.design.weight), *amounts], conditions)
    if conditions.keys() == dict(tabulation.conditions()).keys():
        complete = tabulation.with_levels(joined.about.levels)
        doubt_standards(complete, sample)
        if not problems.found:
            for review in reviews:
                with problems.gathered():
                    review(complete, sample)
    return joined


def _of_survey(survey: Survey, extracts: Mapping[str, Ingested], problems: Problems, release: str = "") -> AnalysisFile:
    joined = analysis_file(survey, extracts, problems, {RELEASE: release} if release else {})
    review_variables(survey.variables, Sample(joined.persons, survey.design))
    return joined


def _pooled(
    surveys: Mapping[str, Survey], pool: Pool, extracts: Mapping[str, Ingested], problems: Problems
) -> AnalysisFile:
    files = {}
    for release, survey in surveys.items():
        own_extracts = {own_name(name): each for name, each in extracts.items() if release_of(name) == release}
        own_problems = Problems()
        with own_problems.gathered(), gathered_doubts() as doubts:
            files[release] = _of_survey(survey, own_extracts, own_problems, release)
        problems.add(*(problem.reworded(f"{problem} (In {release}.)") for problem in own_problems.found))
        doubt_again(doubts, release)
    problems.raise_any()
    review_members(surveys, {release: file.persons for release, file in files.items()}, problems)
    return pooled_file(pool, files)


def _review_levels(tabulation: Tabulation, sample: Sample, conditions: Mapping[str, Condition]) -> None:
    for dimension in tabulation.dimensions:
        keys = {level: f"dimensions.{dimension}.{level}" for level in tabulation.levels(dimension)}
        levels = {level: conditions[key] for level, key in keys.items() if key in conditions}
        for level, condition in levels.items():
            doubt_level(sample, keys[level], level, condition)
        doubt_neighbours(sample, dimension, levels)


def _review_items(tabulation: Tabulation, sample: Sample, conditions: Mapping[str, Condition]) -> None:
    for name, item in tabulation.items.items():
        key = f"items.{name}"
        has_columns = all(column in sample.persons for column in item.statistic.columns(name))
        if not (has_columns and item.conditions(key).keys() <= conditions.keys()):
            continue
        item.statistic.doubt_data(key, sample, item.concerned(sample))
        if item.among and not item.concerned(sample).any():
            doubt(f"{key}.among", "nobody in the population meets it.", "Check its condition.", "empty")
        elif item.among:
            doubt_level(sample, f"{key}.among", "", item.among)
