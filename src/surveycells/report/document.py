"""The report as HTML: one self-contained page for the screen, or the source of the PDF."""

import base64
import itertools
from collections.abc import Mapping
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.estimation.statistics import STATISTICS
from surveycells.estimation.statistics.base import Statistic
from surveycells.printing.chapter import Chapter
from surveycells.printing.chapter_tables import ShownTables
from surveycells.printing.model import PrintedTable
from surveycells.printing.published import Published
from surveycells.release.model import Release
from surveycells.report.chapters import diagnostics, estimates, headline, notice, reference, sample, trust, variables
from surveycells.report.content import published_from
from surveycells.report.fonts import embedded_fonts
from surveycells.report.templating import environment, stylesheet

_IMAGE_TYPES = {".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg", ".svg": "svg+xml"}


def render_html(bundle: Bundle, manifest: Mapping[str, Any], for_print: bool = False) -> str:
    return _render(bundle, manifest, for_print)[0]


def tables_of_chapters(bundle: Bundle, manifest: Mapping[str, Any]) -> list[PrintedTable]:
    """As the PDF shows and numbers them."""
    return _render(bundle, manifest, for_print=True)[1]


def _render(bundle: Bundle, manifest: Mapping[str, Any], for_print: bool) -> tuple[str, list[PrintedTable]]:
    published = published_from(bundle, manifest, for_print)
    used = {item.kind for item in published.formats.values()}
    statistics = [kind for kind in STATISTICS.values() if kind in used]
    chapters = _chapters(bundle.completed, published, statistics)
    template = environment().get_template("report.html")
    first_number = 2 if bundle.completed.shows_chapter("diagnostics") else 1  # Kott's is Table 1, wherever it stands
    shown = ShownTables(published.table_prefix, first_number)
    html = template.render(
        {"reference": [], "estimates": None} | {chapter.id: chapter.content for chapter in chapters},
        chapters=chapters,
        captions=estimates.captions(published) if for_print else [],
        units=bundle.completed.report.units,
        notice=notice.view(published, bundle),
        headline=headline.view(published),
        trust=trust.view(published),
        published=published,
        release=bundle.completed,
        manifest=manifest,
        for_print=for_print,
        version=manifest["code"]["version"],
        sheets=["print.css" if for_print else "screen.css"],
        statistics=statistics,
        r_check=bundle.table("r_check").to_dict("records"),
        fonts="" if for_print else embedded_fonts(),
        logo=_logo(bundle),
        agency_style=stylesheet(bundle.source("style.css")),
        shown=shown,
        next_figure=itertools.count(len(published.printed_figures) + 1).__next__,
    )
    return html, shown.tables


def _chapters(release: Release, published: Published, statistics: list[type[Statistic]]) -> list[Chapter]:
    """Those in the table of contents. One with no content is left out, as is one that the publisher did not choose."""
    of_cells = "Bias and stability of the variances" if published.has_kott else "The cells"
    of_estimates = (statistics[0] if len(statistics) == 1 else Statistic).chapter
    ours = [
        ("figures", "Figures", 5, published.printed_figures),
        ("sample", "The sample", 10, sample.view(release, published)),
        ("diagnostics", of_cells, 20, diagnostics.view(published)),
        ("estimates", of_estimates, 40, estimates.view(published)),
        ("reference", "Computed beside printed figures", 80, reference.view(published)),
        ("variables", "Appendix: variables", 110, variables.view(release, published)),
        ("methods", "Appendix: methods", 120, True),
        ("manifest", "Manifest", 130, True),
    ]
    chapters = [
        Chapter(name, title, position, f"chapters/{name}.html", content)
        for name, title, position, content in ours
        if content
    ]
    for analysis, keys in release.analyses():
        if chapter := analysis.chapter(keys, published):
            chapters.append(chapter)
    chapters = [chapter for chapter in chapters if release.shows_chapter(chapter.id)]
    undrawn = published.printed.keys() - published.printed_figures.keys()  # a figure has its table under it
    if undrawn and not published.for_print and not release.shows_chapter("estimates"):
        chapters.append(Chapter("printed", "Tables", 40, "chapters/printed.html"))
    return sorted(chapters, key=lambda chapter: chapter.position)


def _logo(bundle: Bundle) -> str | None:
    for suffix, kind in _IMAGE_TYPES.items():
        if (path := bundle.source(f"logo{suffix}")).is_file():
            return f"data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"
    return None
