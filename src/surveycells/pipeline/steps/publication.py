"""Fills reports/ID/ with what may be published. The report is then made from those files alone."""

import shutil
from pathlib import Path

import pandas as pd

from surveycells.audit.archive import require_intact
from surveycells.audit.bundle import DIFFED_TABLES, Bundle
from surveycells.columnar import Columns, read_table, write_table
from surveycells.doubts import Doubt, gathered_doubts, voice
from surveycells.errors import warn
from surveycells.files import files_under, write_bytes, write_text
from surveycells.pipeline.build import asset_paths
from surveycells.pipeline.orders import Order
from surveycells.pipeline.paths import EVIDENCE_TABLES, RESULT_TABLES
from surveycells.release.load import require_consistent
from surveycells.release.model import Release
from surveycells.release.resolved import resolved_yaml
from surveycells.release.yaml_text import Document
from surveycells.report.exports import write_exports
from surveycells.report.public_tables import corrections_summary, doubts_table, items_table
from surveycells.report.reference import compare_with_reference, read_reference
from surveycells.report.withholding import Withholding


def publish(order: Order) -> list[Path]:
    paths, sources = order.paths, order.paths.reports / "sources"
    as_written = Release.model_validate(order.params["release"])
    about = Columns.of_parquet(paths.table("persons")).about
    release = as_written.with_levels(about["levels"])
    require_consistent(release, Document(None, {}), f"release {order.release_id}")
    for stale in (path for tables in EVIDENCE_TABLES.values() for table in tables for path in paths.exports(table)):
        stale.unlink(missing_ok=True)
    shutil.rmtree(sources, ignore_errors=True)

    results = {name: read_table(paths.table(name)) for name in RESULT_TABLES}
    withholding = Withholding(release, results["estimates"])
    tables = {name: withholding.apply(name, table) for name, table in results.items()}
    with gathered_doubts() as doubts:
        printed = read_reference(order.file("reference.csv")) if release.reference else pd.DataFrame()
        printed = withholding.of_reference(printed)
        compared = compare_with_reference(printed, tables)
    raised = {
        "release file": [Doubt(**each) for each in order.params["doubts"]],
        "data": [Doubt(**each) for each in about["doubts"]],
        "reference": voice(doubts, release),
    }
    evidence = [table for step in order.params["evidence"] for table in EVIDENCE_TABLES[step]]
    tables |= {
        "items": items_table(release, about["labels"], tables["estimates"]),
        "corrections": corrections_summary(read_table(paths.table("corrections"))),
        "reference": compared,
        "doubts": doubts_table(raised),
        **{name: read_table(paths.table(name)) for name in ("sample", *evidence)},
    }
    write_exports(paths.reports / "data", order.release_id, release, tables)
    write_text(paths.reports / "release.yaml", resolved_yaml(as_written))

    for name in asset_paths(release):
        is_reference = name == "reference.csv"
        content = (
            printed.to_csv(index=False, lineterminator="\n").encode() if is_reference else order.file(name).read_bytes()
        )
        write_bytes(sources / name, content)
    for other in release.compared_releases:
        items = [item for each in release.differences.values() if each.release == other for item in each.items]
        theirs = withholding.without_unpublished(read_table(order.estimates_of(other)))
        write_table(sources / "compared" / f"{other}.parquet", theirs[theirs["item"].isin(items)])
    if "superseded" in order.files:
        _keep_superseded(order.file("superseded").parent, sources / "superseded", withholding)
    elif release.revision > 1:
        warn(f"revision {release.revision} has no earlier archive here, so its notice cannot show what changed.")
    return [*files_under(sources), *(path for table in evidence for path in paths.exports(table))]


def _keep_superseded(source: Path, target: Path, withholding: Withholding) -> None:
    """Enough of the earlier revision for the correction notice, so that this one can be rebuilt without it."""
    if source.name == "data":
        require_intact(source.parent)
    earlier = Bundle(source)
    for name in ("manifest.json", "release.yaml"):
        write_bytes(target / name, (source / name).read_bytes())
    for name in (*DIFFED_TABLES, "items", "corrections"):
        write_table(target / "data" / f"{name}.parquet", withholding.apply(name, earlier.table(name)))
