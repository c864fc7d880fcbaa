"""The workbook, the report, and the manifest that closes a build."""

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


def pdf(job: Job) -> None:
    from surveycells.report.pdf import render_pdf

    with gathered_doubts() as doubts:
        content = render_pdf(job.input["release"].parent, read_json(job.input["provenance"]))
    job.voice(doubts)
    write_bytes(job.output["pdf"], content)


def manifest(job: Job) -> None:
    folder, provenance = job.output["manifest"].parent, read_json(job.input["provenance"])
    write_text(job.output["requirements"], pinned_requirements(provenance))
    documents = [*job.input["documents"], job.output["requirements"]]
    write_json(job.output["manifest"], with_outputs(provenance, folder, documents))
    with (folder / "data/doubts.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            print(f"warning: {row['about']}: {row['doubt']}")
    print(f"Report: {folder / 'report.html'} and {folder / 'report.pdf'}")
