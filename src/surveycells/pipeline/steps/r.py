"""The hand-over to R, and R's check of our figures."""

from collections.abc import Mapping
from typing import Any

from surveycells.columnar import read_table, write_table
from surveycells.estimation import stored
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.codebook import open_ingested
from surveycells.files import write_text
from surveycells.keys.item_lists import with_items_named
from surveycells.keys.settings import Intervals
from surveycells.keys.survey import Survey
from surveycells.pipeline.job import Job
from surveycells.pipeline.paths import CHECKED_IN_R
from surveycells.pools.keys import Pool
from surveycells.r.rds import write_rds
from surveycells.r_survey.crosscheck import crosscheck
from surveycells.r_survey.script import survey_script


def r_files(job: Job, tabulation: Tabulation, pool: Pool | None) -> None:
    tabulation, sample = stored.open_sample(tabulation, job.input)
    persons, file = sample.persons, job.output["persons_rds"]
    write_rds(file, persons.names, persons.length, persons.__getitem__, persons.about.labels, compress=False)
    write_text(job.output["script"], survey_script(job.id, tabulation, pool, persons))


def r_check(
    job: Job,
    tabulation: Tabulation,
    surveys: Mapping[str, Survey],
    pool: Pool | None,
    intervals: Intervals,
    **keys: Any,
) -> None:
    tabulation, sample = stored.open_sample(tabulation, job.input)
    keys = with_items_named(keys, tabulation.items)
    checked = crosscheck(
        job.input["script"],
        tabulation,
        surveys,
        pool,
        intervals.level,
        analyses={analysis: keys[analysis.key] for analysis in CHECKED_IN_R if keys[analysis.key]},
        persons=sample.persons,
        extracts={path.stem: open_ingested(path) for path in job.input["extracts"]},
        tables={path.stem: read_table(path) for path in job.input["tables"]},
    )
    write_table(job.output["r_check"], checked)
