"""Each printed figure as an SVG file that stands alone."""

import shutil
from pathlib import Path

from surveycells.audit.bundle import Bundle
from surveycells.files import write_text
from surveycells.printing.printed_figures import PrintedFigure
from surveycells.publishing.base_release import BaseRelease
from surveycells.report.content import published_from
from surveycells.report.plain_templating import long_date
from surveycells.report.templating import environment


def write_figures(bundle: Bundle) -> list[Path]:
    """From the published files of a release's folder. An earlier run's could show what is now withheld, and go."""
    shutil.rmtree(bundle.folder / "figures", ignore_errors=True)
    if not any(printed.figure for printed in bundle.release.printed.values()):
        return []
    published = published_from(bundle)
    written = []
    for name, figure in published.printed_figures.items():
        written.append(bundle.folder / "figures" / f"{name}.svg")
        write_text(written[-1], figure_svg(published.release, figure))
    return written


def figure_svg(release: BaseRelease, figure: PrintedFigure) -> str:
    parts = [release.report.agency, release.title, long_date(release.date), f"Revision {release.revision}"]
    drawings = figure.standing_alone(" · ".join(filter(None, parts)))
    return environment().get_template("figure_file.svg").render(figure=figure, drawings=drawings)
