"""The report's PDF, and the manifest that closes a build. These steps load neither pandas nor the release file."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from surveycells.audit.manifest import pinned_requirements, with_outputs
from surveycells.doubts import Accepted, Doubt, gathered_doubts
from surveycells.files import read_json, write_bytes, write_json, write_text
from surveycells.messages import Message
from surveycells.pipeline.job import Job


def text_pdf(job: Job, strict: bool, accept: Accepted) -> None:
    date = datetime.date.fromisoformat(read_json(job.input["provenance"])["date"])
    fonts = sorted(job.input["release"].parent.glob("sources/font-*"))
    write_pdf(job, job.input["text"].read_bytes().decode(), date, fonts, strict, accept)


def write_pdf(job: Job, html: str, date: datetime.date, fonts: Sequence[Path], strict: bool, accept: Accepted) -> None:
    from surveycells.report.pdf import render_pdf

    with gathered_doubts() as doubts:
        content = render_pdf(html, date, fonts)
    job.report_doubts(doubts, strict, accept)
    write_bytes(job.output["pdf"], content)


def finish(job: Job, table_numbers: list[str]) -> None:
    from surveycells.report.binding import bound

    write_bytes(job.output["pdf"], bound(job.input["text"], dict(zip(table_numbers, job.input["tables"], strict=True))))

    folder, provenance = job.output["manifest"].parent, read_json(job.input["provenance"])
    write_text(job.output["requirements"], pinned_requirements(provenance))
    documents = [*job.input["documents"], job.output["pdf"], *job.input["tables"], job.output["requirements"]]
    write_json(job.output["manifest"], with_outputs(provenance, folder, documents))
    for doubt in (Doubt(**each) for each in read_json(job.input["doubts"])):
        job.say(Message("warning", str(doubt), doubt.topic))
    job.say(Message("result", f"Report: {folder / 'report.html'} and {folder / 'report.pdf'}"))
