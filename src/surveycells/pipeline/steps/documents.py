"""The workbook, the report, the printed tables, and the manifest that closes a build."""

import datetime
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.audit.manifest import pinned_requirements, with_outputs
from surveycells.doubts import Accepted, Doubt, gathered_doubts
from surveycells.files import read_json, write_bytes, write_json, write_text
from surveycells.messages import Message
from surveycells.pipeline.job import Job
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.printed_tables import LeastSizes


def workbook(job: Job) -> None:
    from surveycells.report.workbook import render_workbook

    write_bytes(job.output["workbook"], render_workbook(Bundle(job.input["release"].parent)))


def html(job: Job) -> None:
    from surveycells.report.document import render_html

    write_text(job.output["html"], render_html(job.input["release"].parent, read_json(job.input["provenance"])))


def text_pdf(job: Job, date: datetime.date, strict: bool, accept: Accepted) -> None:
    from surveycells.report.document import render_html

    folder = job.input["release"].parent
    _write_pdf(job, render_html(folder, read_json(job.input["provenance"]), for_print=True), date, strict, accept)


def table_pdf(
    job: Job,
    base_release: BaseRelease,
    least_sizes: LeastSizes,
    printed_analyses: dict[str, Any],
    printed_models: dict[str, Any],
    strict: bool,
    accept: Accepted,
) -> None:
    from surveycells.columnar import read_table
    from surveycells.estimation.sample import Sample
    from surveycells.extracts.codebook import open_persons
    from surveycells.report.table_document import table_from_results, table_html

    sample = Sample(open_persons(job.input["persons"]), base_release.design)
    job.build.require_known_members(sample.persons.about)
    release = base_release.completed(sample.persons.about)
    printed = job.build.printed_tables[job.wildcards["name"]]
    results = {path.stem: read_table(path) for path in [job.input["estimates"], *job.input["analyses"]]}
    table = table_from_results(release, least_sizes, printed, sample, results, printed_analyses, printed_models)
    _write_pdf(job, table_html(release, table, job.build.sources.get("style.css")), release.date, strict, accept)


def _write_pdf(job: Job, html: str, date: datetime.date, strict: bool, accept: Accepted) -> None:
    from surveycells.report.pdf import render_pdf

    fonts = [path for name, path in job.build.sources.items() if name.startswith("font-")]
    with gathered_doubts() as doubts:
        content = render_pdf(html, date, fonts)
    job.report_doubts(doubts, strict, accept)
    write_bytes(job.output["pdf"], content)


def pdf(job: Job) -> None:
    from surveycells.report.binding import bound

    numbers = [str(each.number) for each in job.build.printed_tables.values()]
    write_bytes(job.output["pdf"], bound(job.input["text"], dict(zip(numbers, job.input["tables"], strict=True))))


def word(job: Job) -> None:
    from surveycells.report.content import published_from
    from surveycells.report.document import tables_of_chapters
    from surveycells.report.word import render_word

    folder = job.input["release"].parent
    published = published_from(Bundle(folder))
    of_chapters = tables_of_chapters(folder, read_json(job.input["provenance"]))
    write_bytes(job.output["word"], render_word(published.release, [*published.printed_tables.values()], of_chapters))


def manifest(job: Job) -> None:
    folder, provenance = job.output["manifest"].parent, read_json(job.input["provenance"])
    write_text(job.output["requirements"], pinned_requirements(provenance))
    documents = [*job.input["documents"], *job.input["tables"], job.output["requirements"]]
    write_json(job.output["manifest"], with_outputs(provenance, folder, documents))
    for doubt in (Doubt(**each) for each in read_json(job.input["doubts"])):
        job.say(Message("warning", str(doubt), doubt.topic))
    job.say(Message("result", f"Report: {folder / 'report.html'} and {folder / 'report.pdf'}"))
