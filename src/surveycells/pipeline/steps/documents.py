"""The web page, the workbook, the printed tables and the Word file."""

from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.doubts import Accepted
from surveycells.files import read_json, write_bytes, write_text
from surveycells.pipeline.job import Job
from surveycells.pipeline.steps.pdf import write_pdf
from surveycells.publishing.base_release import BaseRelease
from surveycells.publishing.printed_tables import LeastSizes


def page_and_workbook(job: Job) -> None:
    from surveycells.report.document import render_html
    from surveycells.report.workbook import render_workbook

    bundle = Bundle(job.input["release"].parent)
    write_text(job.output["html"], render_html(bundle, read_json(job.input["provenance"])))
    write_bytes(job.output["workbook"], render_workbook(bundle))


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
    from surveycells.report.from_results import table_from_results
    from surveycells.report.table_document import table_html

    sample = Sample(open_persons(job.input["persons"]), base_release.design)
    job.build.require_known_members(sample.persons.about)
    release = base_release.completed(sample.persons.about)
    printed = job.build.printed_tables[job.wildcards["name"]]
    results = {path.stem: read_table(path) for path in [job.input["estimates"], *job.input["analyses"]]}
    table = table_from_results(release, least_sizes, printed, sample, results, printed_analyses, printed_models)
    html = table_html(release, table, job.build.sources.get("style.css"))
    fonts = [path for name, path in job.build.sources.items() if name.startswith("font-")]
    write_pdf(job, html, release.date, fonts, strict, accept)


def word(job: Job) -> None:
    from surveycells.report.content import published_from
    from surveycells.report.document import tables_of_chapters
    from surveycells.report.word import render_word

    bundle = Bundle(job.input["release"].parent)
    published = published_from(bundle)
    of_chapters = tables_of_chapters(bundle, read_json(job.input["provenance"]))
    write_bytes(job.output["word"], render_word(published.release, [*published.printed_tables.values()], of_chapters))
