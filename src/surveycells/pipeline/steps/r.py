"""The hand-over to R, and R's check of our figures."""

from surveycells.columnar import Columns, read_table, write_table
from surveycells.estimation import stored
from surveycells.files import write_text
from surveycells.pipeline.job import Job
from surveycells.r.rds import write_rds
from surveycells.r_survey.crosscheck import crosscheck
from surveycells.r_survey.script import survey_script


def r_files(job: Job) -> None:
    release, sample = stored.open_sample(job.release, job.input)
    persons, file = sample.persons, job.output["persons_rds"]
    write_rds(file, persons.names, persons.length, persons.__getitem__, persons.about["labels"], compress=False)
    write_text(job.output["script"], survey_script(job.id, release, persons))


def r_check(job: Job) -> None:
    release, sample = stored.open_sample(job.release, job.input)
    tables = {name: read_table(job.input[name]) for name in ("estimates", "cell_diagnostics", "differences", "trends")}
    extracts = {path.stem: Columns.of_parquet(path) for path in job.input["extracts"]}
    write_table(job.output["r_check"], crosscheck(job.input["script"], release, sample.persons, extracts, tables))
