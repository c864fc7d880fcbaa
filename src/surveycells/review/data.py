"""The analysis file, and every doubt that it raises."""

from collections.abc import Callable, Iterable, Mapping

from surveycells.doubts import doubt, doubt_again, gathered_doubts
from surveycells.errors import Problems
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.analysis_file import AnalysisFile, analysis_file, levels_of_column, require_few_values
from surveycells.extracts.code_doubts import doubt_codes
from surveycells.extracts.codebook import Ingested
from surveycells.keys.inputs import own_name, release_of
from surveycells.keys.survey import Survey
from surveycells.pools.columns import lacking_columns, review_columns
from surveycells.pools.comparison import review_releases
from surveycells.pools.keys import RELEASE, Pool
from surveycells.pools.shared_persons import doubt_shared_persons
from surveycells.pools.stacking import pooled_file
from surveycells.review.cells import doubt_standards, review_tabulation
from surveycells.review.lacking import require_item_columns
from surveycells.review.named_codes import sound_conditions
from surveycells.review.reach import has_columns, person_rows, survey_places
from surveycells.review.variables import doubt_undefined, review_variables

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
    if pool:
        joined, lacking = _pooled(surveys, pool, tabulation, extracts, problems)
        release = next(iter(surveys))
        theirs = pool.members[release].variables
        variables = {name: each for name, each in surveys[release].variables.items() if name not in theirs}
    else:
        joined, lacking = analysis_file(surveys[""], extracts, problems), {}
        variables = dict(surveys[""].variables)
    sample = Sample(joined.persons, tabulation.design)
    rows = person_rows(sample, variables)
    review_variables(variables, sample, rows)
    survey = next(iter(surveys.values()))
    doubt_undefined(survey, variables, tabulation, sample)
    if has_columns(sample, tabulation.population):
        _find_levels(tabulation, sample)

    sound = sound_conditions(sample, tabulation.conditions())
    if not sample.analysed.any():
        if "population" in sound:
            doubt("population", "nobody with a positive weight meets it.", "Check its condition.", "empty")
        return joined
    review_tabulation(tabulation, sample, rows, sound)
    if not pool:  # whose releases were each looked at alone
        doubt_codes(rows, survey_places(survey, tabulation, sample))
    if sound.keys() != dict(tabulation.conditions()).keys():
        return joined
    complete = tabulation.completed(joined.about)
    doubt_standards(complete, sample)
    if pool and not problems.found:
        require_item_columns(complete, pool, sample, lacking, problems)
        review_releases(complete, pool, sample, variables, survey.later_uses)
    if not problems.found:
        for review in reviews:
            with problems.gathered():
                review(complete, sample)
    return joined


def _find_levels(tabulation: Tabulation, sample: Sample) -> None:
    """Of the dimensions and the items that name a column. They go into the analysis file's description."""
    persons = sample.persons
    for name, column in tabulation.dimensions.items():
        if isinstance(column, str) and column in persons:
            require_few_values(persons, column, sample.analysed, ("dimensions", name))
            persons.about.levels[name] = levels_of_column(persons, column, sample.analysed)
    for name, item in tabulation.items.items():
        of_levels = item.statistic.column_of_levels()
        if of_levels and of_levels in persons and has_columns(sample, item.among or {}):
            require_few_values(persons, of_levels, item.concerned(sample), ("items", name))
            persons.about.item_levels[name] = levels_of_column(persons, of_levels, item.concerned(sample))


def _pooled(
    surveys: Mapping[str, Survey],
    pool: Pool,
    tabulation: Tabulation,
    extracts: Mapping[str, Ingested],
    problems: Problems,
) -> tuple[AnalysisFile, dict[str, list[str]]]:
    """Also returns, by release, the columns that it lacks while another has them."""
    own_extracts = {
        release: {own_name(name): each for name, each in extracts.items() if release_of(name) == release}
        for release in surveys
    }
    lacking = lacking_columns(surveys, pool, own_extracts)
    files = {}
    for release, survey in surveys.items():
        own_problems = Problems()
        with own_problems.gathered(), gathered_doubts() as doubts:
            constants = {**dict.fromkeys(lacking[release]), RELEASE: release}
            files[release] = analysis_file(survey, own_extracts[release], own_problems, constants)
            sample = Sample(files[release].persons, survey.design)
            rows = person_rows(sample, survey.variables)
            theirs = {name: each for name, each in survey.variables.items() if name in pool.members[release].variables}
            review_variables(theirs, sample, rows)
            doubt_undefined(survey, theirs, tabulation, sample)
            doubt_codes(rows, survey_places(survey, tabulation, sample))
        problems.add(*(problem.reworded(f"{problem} (In {release}.)") for problem in own_problems.found))
        doubt_again(doubts, release)
    problems.raise_any()
    members = {release: file.persons for release, file in files.items()}
    review_columns(surveys, pool, members, problems)
    doubt_shared_persons(surveys, members)
    return pooled_file(pool, files), lacking
