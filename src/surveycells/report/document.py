"""The report as HTML: one self-contained page for the screen, or the source of the PDF."""

import base64
import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from surveycells.analyses.coverage import chapter as coverage
from surveycells.analyses.differences import chapter as differences
from surveycells.analyses.icc import chapter as icc
from surveycells.analyses.pooling import chapter as pooling
from surveycells.analyses.trends import chapter as trends
from surveycells.analyses.usual_intake import chapter as usual_intake
from surveycells.audit.bundle import Bundle
from surveycells.estimation.statistics import STATISTICS
from surveycells.estimation.statistics.base import Statistic
from surveycells.printing.published import Published
from surveycells.report.chapters import (
    diagnostics,
    estimates,
    headline,
    notice,
    reference,
    sample,
    trust,
    variables,
)
from surveycells.report.fonts import embedded_fonts
from surveycells.report.templating import environment, stylesheet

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
    published = Published(bundle, manifest, for_print)
    views = {
        chapter.__name__.removesuffix(".chapter").rpartition(".")[2]: chapter.view(published) for chapter in _CHAPTERS
    }
    used = {item.kind for item in published.formats.values()}
    statistics = [kind for kind in STATISTICS.values() if kind in used]
    return (
        environment()
        .get_template("report.html")
        .render(
            views,
            published=published,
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
            next_table=(f"{published.table_prefix}{number}" for number in itertools.count(2)).__next__,
            next_figure=itertools.count(1).__next__,
        )
    )


def _logo(bundle: Bundle) -> str | None:
    for suffix, kind in _IMAGE_TYPES.items():
        if (path := bundle.source(f"logo{suffix}")).is_file():
            return f"data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
    return None
