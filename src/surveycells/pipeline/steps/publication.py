"""From the result tables to reports/ID/data/."""

import shutil
from dataclasses import asdict
from pathlib import Path

from surveycells.audit.bundle import Bundle
from surveycells.audit.provenance import build_manifest
from surveycells.columnar import read_about, read_table
from surveycells.doubts import gathered_doubts
from surveycells.estimation.sample import Sample
from surveycells.extracts.codebook import open_persons
from surveycells.extracts.corrections import RawFile, RawFiles
from surveycells.files import files_under, write_json, write_text
from surveycells.keys.inputs import input_name
from surveycells.keys.yaml_text import Document
from surveycells.pipeline.job import Job
from surveycells.pipeline.paths import EVIDENCE
from surveycells.release.load import require_consistent
from surveycells.release.model import Release
from surveycells.release.resolved import resolved_yaml
from surveycells.report.document import render_html
from surveycells.report.exports import write_exports
from surveycells.report.figure_files import write_figures
from surveycells.report.public_tables import corrections_summary, doubts_table
from surveycells.report.publication import Publication


def publish(job: Job, release: Release) -> list[Path]:
    folder = job.output["release"].parent
    sample = Sample(open_persons(job.input["persons"]), release.design)
    complete = release.completed(sample.persons.about)
    require_consistent(complete, Document(None, {}), f"release {job.id}")
    evidence = [target for target in EVIDENCE if target in job.input]
    results = {path.stem: read_table(path) for name in ("tables", *evidence) for path in job.input[name]}
    results["corrections"] = corrections_summary(read_table(job.input["corrections"]))
    with gathered_doubts() as of_reference:
        publication = Publication(complete, sample, results, job.build.sources)
        tables = publication.tables()
    doubts = {
        "release file": job.build.doubts,
        "data": sample.persons.about.doubts,
        "reference": job.report_doubts(of_reference, release.strict, release.accepted),
    }
    tables["doubts"] = doubts_table(doubts)
    write_json(job.output["doubts"], [asdict(each) for own in doubts.values() for each in own])

    _remove_leftovers(job, folder)
    exports = write_exports(folder / "data", job.id, complete, tables)
    write_text(job.output["release"], resolved_yaml(release))
    others = dict(zip(release.other_releases(), map(read_table, job.input["other_estimates"]), strict=True))
    publication.write_sources(folder / "sources", others)
    bundle = Bundle(folder)
    written = [*exports, job.output["release"], *files_under(folder / "sources"), *write_figures(bundle)]
    provenance = build_manifest(job.id, release, folder, _raw_files(job), evidence, written)
    write_json(job.output["provenance"], provenance)
    write_text(job.output["text"], render_html(bundle, provenance, for_print=True))
    return written


def _remove_leftovers(job: Job, folder: Path) -> None:
    """What an earlier run left could hold a figure that is now withheld."""
    shutil.rmtree(folder / "sources", ignore_errors=True)
    gone = [path for path in folder.glob("tables/*.pdf") if path.stem not in job.build.printed_tables]
    for path in [*gone, folder / "tables.docx"]:
        path.unlink(missing_ok=True)


def _raw_files(job: Job) -> dict[str, dict[str, str]]:
    files = read_about(job.input["corrections"], RawFiles).by_input
    for member in job.build.corrections:
        name = input_name(member, "corrections")
        files[name] = RawFile(job.build.sources[name].name, job.files.digest(job.build.sources[name]))
    return {name: asdict(each) for name, each in files.items()}
