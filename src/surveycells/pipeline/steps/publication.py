"""From the result tables to reports/ID/data/."""

import shutil
from pathlib import Path

from surveycells.audit.manifest import build_manifest
from surveycells.columnar import Columns, read_table
from surveycells.doubts import Doubt, gathered_doubts
from surveycells.files import files_under, write_json, write_text
from surveycells.keys.yaml_text import Document
from surveycells.pipeline.job import Job
from surveycells.release.load import require_consistent
from surveycells.release.resolved import resolved_yaml
from surveycells.report.exports import write_exports
from surveycells.report.public_tables import doubts_table
from surveycells.report.publication import Publication


def publish(job: Job) -> list[Path]:
    folder, about, sources = (
        job.output["release"].parent,
        Columns.of_parquet(job.input["persons"]).about,
        job.build.sources,
    )
    release = job.release.with_levels(about["levels"])
    require_consistent(release, Document(None, {}), f"release {job.id}")
    evidence = [target for target in ("simulate", "r_check") if target in job.input]
    files = [
        job.input["corrections"],
        *(path for name in ("tables", "usual", *evidence) for path in job.input.get(name, ())),
    ]
    with gathered_doubts() as doubts:
        publication = Publication(release, {path.stem: read_table(path) for path in files}, sources)
        tables = publication.tables(about["labels"])
    of_data = [Doubt(**each) for each in about["doubts"]]
    tables["doubts"] = doubts_table(
        {"release file": job.build.doubts, "data": of_data, "reference": job.report_doubts(doubts)}
    )

    # What an earlier run left could hold a figure that is now withheld.
    shutil.rmtree(folder / "sources", ignore_errors=True)
    gone = [path for path in folder.glob("tables/*.pdf") if path.stem not in job.build.printed_tables]
    for path in [*gone, folder / "tables.docx"]:
        path.unlink(missing_ok=True)
    exports = write_exports(folder / "data", job.id, release, tables)
    write_text(job.output["release"], resolved_yaml(job.release))
    compared = dict(zip(release.compared_releases, map(read_table, job.input["compared"]), strict=True))
    publication.write_sources(folder / "sources", compared)

    raw = Columns.of_parquet(job.input["corrections"]).about
    for name in (f"{prefix}corrections" for prefix in job.build.corrections):
        raw[name] = {"file": sources[name].name, "sha256": job.study.digest(sources[name])}
    written = [*exports, job.output["release"], *files_under(folder / "sources")]
    write_json(job.output["provenance"], build_manifest(job.id, folder, raw, evidence, written))
    return written
