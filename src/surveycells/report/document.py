"""The report as HTML: one self-contained page for the screen, or the source of the PDF."""

import base64
import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.report.chapters import (
    coverage,
    diagnostics,
    differences,
    estimates,
    headline,
    icc,
    notice,
    pooling,
    reference,
    sample,
    trends,
    trust,
    usual_intake,
    variables,
)
from surveycells.report.edition import Edition
from surveycells.report.fonts import embedded_fonts
from surveycells.report.templating import environment, stylesheet
from surveycells.statistics import STATISTICS
from surveycells.statistics.base import Statistic

_CHAPTERS = (
    notice,
    headline,
    trust,
    sample,
    diagnostics,
    pooling,
    estimates,
    differences,
    trends,
    usual_intake,
    reference,
    coverage,
    icc,
    variables,
)
_IMAGE_TYPES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".svg": "svg+xml"}


def render_html(folder: Path, manifest: Mapping[str, Any], for_print: bool = False) -> str:
    bundle = Bundle(folder)
    edition = Edition(bundle, manifest, for_print)
    views = {chapter.__name__.rpartition(".")[2]: chapter.view(edition) for chapter in _CHAPTERS}
    used = {item.kind for item in edition.formats.values()}
    statistics = [kind for kind in STATISTICS.values() if kind in used]
    return (
        environment()
        .get_template("report.html")
        .render(
            views,
            edition=edition,
            release=bundle.release,
            manifest=manifest,
            for_print=for_print,
            version=manifest["code"]["version"],
            sheets=["print.css" if for_print else "screen.css"],
            statistics=statistics,
            estimates_title=(statistics[0] if len(statistics) == 1 else Statistic).chapter,
            r_check=bundle.table("r_check").to_dict("records") if bundle.has("r_check") else [],
            fonts="" if for_print else embedded_fonts(),
            logo=_logo(bundle),
            agency_style=stylesheet(bundle.source("style.css")),
            # Kott's table is Table 1, wherever it stands.
            next_table=(f"{edition.table_prefix}{number}" for number in itertools.count(2)).__next__,
            next_figure=itertools.count(1).__next__,
        )
    )


def _logo(bundle: Bundle) -> str | None:
    for suffix, kind in _IMAGE_TYPES.items():
        if (path := bundle.source(f"logo{suffix}")).is_file():
            return f"data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
    return None
