"""The workbook, the report, the printed tables, and the manifest that closes a build."""

import csv

from surveycells.audit.bundle import Bundle
from surveycells.audit.manifest import pinned_requirements, with_outputs
from surveycells.doubts import gathered_doubts
from surveycells.files import read_json, write_bytes, write_json, write_text
from surveycells.pipeline.job import Job


def workbook(job: Job) -> None:
    from surveycells.report.workbook import render_workbook

    write_bytes(job.output["workbook"], render_workbook(Bundle(job.input["release"].parent)))


def html(job: Job) -> None:
    from surveycells.report.document import render_html

    write_text(job.output["html"], render_html(job.input["release"].parent, read_json(job.input["provenance"])))


def text_pdf(job: Job) -> None:
    from surveycells.report.document import render_html

    folder = job.input["release"].parent
    _write_pdf(job, render_html(folder, read_json(job.input["provenance"]), for_print=True))


def table_pdf(job: Job) -> None:
    from surveycells.columnar import Columns, read_table
    from surveycells.report.table_document import table_html

    about, printed = Columns.of_parquet(job.input["persons"]).about, job.build.printed_tables[job.wildcards["name"]]
    release, estimates = job.release.with_levels(about["levels"]), read_table(job.input["estimates"])
    _write_pdf(job, table_html(release, printed, estimates, about["labels"], job.build.sources.get("style.css")))


def _write_pdf(job: Job, html: str) -> None:
    from surveycells.report.pdf import render_pdf

    fonts = [path for name, path in job.build.sources.items() if name.startswith("font-")]
    with gathered_doubts() as doubts:
        content = render_pdf(html, job.release.date, fonts)
    job.report_doubts(doubts)
    write_bytes(job.output["pdf"], content)


def pdf(job: Job) -> None:
    from surveycells.report.binding import bound

    numbers = [str(each.number) for each in job.build.printed_tables.values()]
    write_bytes(job.output["pdf"], bound(job.input["text"], dict(zip(numbers, job.input["tables"], strict=True))))


def word(job: Job) -> None:
    from surveycells.printing.published import Published
    from surveycells.report.word import render_word

    published = Published(Bundle(job.input["release"].parent))
    write_bytes(job.output["word"], render_word(published.release, [*published.printed_tables.values()]))


def manifest(job: Job) -> None:
    folder, provenance = job.output["manifest"].parent, read_json(job.input["provenance"])
    write_text(job.output["requirements"], pinned_requirements(provenance))
    documents = [*job.input["documents"], *job.input["tables"], job.output["requirements"]]
    write_json(job.output["manifest"], with_outputs(provenance, folder, documents))
    with (folder / "data/doubts.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            print(f"warning: {row['about']}: {row['doubt']}")
    print(f"Report: {folder / 'report.html'} and {folder / 'report.pdf'}")
