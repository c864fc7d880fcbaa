"""From raw files to the analysis file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from surveycells.analyses import ANALYSES
from surveycells.columnar import read_about, read_table, write_batches, write_table
from surveycells.doubts import Accepted, Doubt, doubt_again, gathered_doubts
from surveycells.errors import Problems
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.codebook import open_ingested
from surveycells.extracts.corrections import RawFile, RawFiles, whole_log
from surveycells.extracts.ingest import ROW, Ingestion
from surveycells.extracts.readers.opening import open_extract
from surveycells.files import write_text
from surveycells.keys.inputs import Synthetic, own_name, release_of
from surveycells.keys.survey import Survey
from surveycells.pipeline.job import Job
from surveycells.pools.keys import Pool


@dataclass(frozen=True)
class AboutChanges:
    raw: RawFile
    doubts: list[Doubt]  # that reading the file raised


def synthesize(job: Job, synthetic: Synthetic | None, pool: Pool | None) -> None:
    from surveycells.extracts.synthetic import synthetic_extracts

    own = pool.members[release_of(job.wildcards["member"])].synthetic if pool else synthetic
    assert own
    frames = synthetic_extracts(own.seed)
    for raw, extract, changes in zip(job.output["raw"], job.output["extracts"], job.output["changes"], strict=True):
        write_text(raw, frames[own_name(raw.stem)].to_csv(index=False, lineterminator="\n"))
        if raw.stem in job.build.inputs:
            _ingest(job, raw.stem, raw, extract, changes)
        else:  # the release does not read this file, but a rule's outputs are fixed
            write_table(extract, pd.DataFrame({ROW: []}))
            write_table(changes, pd.DataFrame({ROW: []}))


def ingest(job: Job) -> None:
    name = job.wildcards["extract"]
    _ingest(job, name, job.build.raw[name], job.output["extract"], job.output["changes"])


def _ingest(job: Job, name: str, raw: Path, extract: Path, changes: Path) -> None:
    reading, problems = job.build.reading(name), Problems()
    with gathered_doubts() as doubts:
        ingestion = Ingestion(reading, partial(open_extract, raw, reading.spec), problems)
        write_batches(extract, problems.raised_after(ingestion.batches()), ingestion.about)
    write_table(changes, ingestion.log, AboutChanges(RawFile(raw.name, job.files.digest(raw)), doubts))


def persons(
    job: Job,
    surveys: Mapping[str, Survey],
    pool: Pool | None,
    tabulation: Tabulation,
    reviewed: Mapping[str, Any],
    strict: bool,
    accept: Accepted,
) -> None:
    from surveycells.review.data import reviewed_file

    extracts = {path.stem: open_ingested(path) for path in job.input["extracts"]}
    changes = dict(zip(extracts, job.input["changes"], strict=True))
    reviews = [partial(analysis.review, reviewed[analysis.key]) for analysis in ANALYSES if analysis.key in reviewed]
    problems = Problems()
    with problems.gathered(), gathered_doubts() as doubts:
        joined = reviewed_file(surveys, pool, tabulation, reviews, extracts, problems)
    problems.raise_any()

    ingested = {name: read_about(path, AboutChanges) for name, path in changes.items()}
    with gathered_doubts() as of_reading:
        for name, about in ingested.items():
            doubt_again(about.doubts, release_of(name))
    joined.about.doubts = job.report_doubts([*of_reading, *doubts], strict, accept)
    write_table(job.output["persons"], joined.frame, joined.about)
    log = whole_log({name: read_table(path) for name, path in changes.items()}, joined.dropped_with_person)
    write_table(job.output["corrections"], log, RawFiles({name: about.raw for name, about in ingested.items()}))
