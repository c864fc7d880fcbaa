"""The workbook, the report, and the manifest that closes a build."""

from pathlib import Path
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.audit.manifest import build_manifest, pinned_requirements
from surveycells.doubts import gathered_doubts, voice
from surveycells.files import file_digest, files_under, write_bytes, write_json, write_text
from surveycells.pipeline.orders import Order
from surveycells.pipeline.paths import EVIDENCE_TABLES


def workbook(order: Order) -> None:
    from surveycells.report.workbook import render_workbook

    write_bytes(order.paths.outputs("workbook")[0], render_workbook(Bundle(order.paths.reports)))


def html(order: Order) -> None:
    from surveycells.report.document import render_html

    write_text(order.paths.outputs("html")[0], render_html(order.paths.reports, _manifest(order, [])))


def pdf(order: Order) -> None:
    from surveycells.report.pdf import render_pdf

    with gathered_doubts() as doubts:
        content = render_pdf(order.paths.reports, _manifest(order, []))
    voice(doubts, Bundle(order.paths.reports).release)
    write_bytes(order.paths.outputs("pdf")[0], content)


def manifest(order: Order) -> None:
    paths = order.paths
    manifest_file, requirements_file = paths.outputs("manifest")
    write_text(requirements_file, pinned_requirements())
    documents = [path for step in ("workbook", "html", "pdf") for path in paths.outputs(step)]
    write_json(manifest_file, _manifest(order, [*documents, requirements_file]))


def _manifest(order: Order, documents: list[Path]) -> dict[str, Any]:
    """The report ends with the manifest of all but the documents themselves."""
    paths, evidence = order.paths, order.params["evidence"]
    inputs = {
        name: {**entry, "sha256": entry["sha256"] or file_digest(paths.raw(name))}
        for name, entry in order.params["inputs"].items()
    }
    optional = [path for step in evidence for table in EVIDENCE_TABLES[step] for path in paths.exports(table)]
    outputs = [*paths.outputs("publish"), *optional, *files_under(paths.reports / "sources"), *documents]
    return build_manifest(order.release_id, paths.reports, inputs, evidence, outputs)
