"""The steps that compute nothing: fetching, refusing, confirming, archiving and listing."""

from surveycells.errors import InputError, Problems
from surveycells.messages import Message
from surveycells.pipeline.job import Job


def download(job: Job) -> None:
    from surveycells.extracts.download import download

    download(job.params["url"], job.output["raw"], job.params["sha256"])


def refuse(job: Job) -> None:
    raise InputError(*job.params["faults"])


def confirm(job: Job) -> None:
    job.require_fit_to_publish(job.input["products"])


def archive(job: Job) -> None:
    from surveycells.audit import archive as archiving

    problems = Problems()
    for release_id in job.study.config.releases:
        with problems.gathered():
            build, folder = job.study.build(release_id), job.root / "reports" / release_id
            job.require_fit_to_publish([folder / "manifest.json"])
            inputs = {name: job.root / f"results/{release_id}/raw/{name}.csv" for name in build.inputs}
            inputs |= build.raw | build.sources
            job.say(Message("result", archiving.archive(folder, folder.with_name("archive") / release_id, inputs)))
    index(job)
    problems.raise_any()


def index(job: Job) -> None:
    from surveycells.report.index import write_index

    write_index(job.root / "reports/index.html", job.root / "reports/archive")
