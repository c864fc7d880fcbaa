"""From raw files to the analysis file."""

from dataclasses import asdict
from functools import partial

from surveycells.columnar import Columns, read_table, write_batches, write_table
from surveycells.doubts import Doubt, gathered_doubts
from surveycells.errors import Problems
from surveycells.extracts.corrections import whole_log
from surveycells.extracts.ingest import Ingestion
from surveycells.extracts.readers.opening import open_extract
from surveycells.extracts.synthetic import synthetic_extracts
from surveycells.files import write_text
from surveycells.pipeline.job import Job
from surveycells.review.data import reviewed_file


def synthesize(job: Job) -> None:
    part = job.build.parts[job.wildcards["member"]]
    assert part.synthetic
    for name, frame in synthetic_extracts(part.synthetic.seed).items():
        write_text(job.output[name], frame.to_csv(index=False, lineterminator="\n"))


def ingest(job: Job) -> None:
    reading, problems, [path] = job.build.reading(job.wildcards["extract"]), Problems(), job.input["raw"]
    with gathered_doubts() as doubts:
        ingestion = Ingestion(reading, partial(open_extract, path, reading.spec), problems)
        write_batches(job.output["extract"], problems.raised_after(ingestion.batches()), ingestion.about)
    about = {"raw": {"file": path.name, "sha256": job.study.digest(path)}, "doubts": [*map(asdict, doubts)]}
    write_table(job.output["changes"], ingestion.log, about)


def persons(job: Job) -> None:
    extracts, problems = {path.stem: Columns.of_parquet(path) for path in job.input["extracts"]}, Problems()
    with problems.gathered(), gathered_doubts() as doubts:
        joined = reviewed_file(job.release, extracts, problems)
    problems.raise_any()
    ingested = [Columns.of_parquet(path).about for path in job.input["changes"]]
    doubts = job.report_doubts([*(Doubt(**each) for about in ingested for each in about["doubts"]), *doubts])
    raw = {name: about["raw"] for name, about in zip(extracts, ingested, strict=True)}
    write_table(job.output["persons"], joined.frame, joined.about | {"doubts": [*map(asdict, doubts)]})
    log = whole_log(dict(zip(extracts, map(read_table, job.input["changes"]), strict=True)), joined.dropped_with_person)
    write_table(job.output["corrections"], log, raw)
