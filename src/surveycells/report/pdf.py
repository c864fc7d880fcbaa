"""HTML as a PDF that is both PDF/A and PDF/UA, set in our own fonts and in none of the machine's.

Both forbid a character that no font has, so a document with one is a plain tagged PDF.
"""

import contextlib
import datetime
import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape

from surveycells.doubts import doubt
from surveycells.errors import InputError, listed, warn
from surveycells.progress import progress
from surveycells.report.accessible import made_accessible
from surveycells.report.fonts import font_files
from surveycells.report.pdf_streams import with_clear_stream_ends

_PANGO = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 (on macOS: brew install pango)"
_ARCHIVAL = {"pdf_variant": "pdf/a-2a", "pdf_tags": True}


def render_pdf(html: str, date: datetime.date, own_fonts: Sequence[Path]) -> bytes:
    released = datetime.datetime.combine(date, datetime.time(), datetime.UTC)
    with (
        _font_configuration([*font_files(), *own_fonts]) as fonts,
        _environment(FONTCONFIG_FILE=str(fonts), SOURCE_DATE_EPOCH=str(max(int(released.timestamp()), 0))),
        _messages_shown(),
    ):
        try:
            # WeasyPrint first asks for each library by its Windows name, and each miss would start gcc and ld.
            with _environment(PATH=""):
                import weasyprint
        except OSError:
            raise InputError(f"The PDF needs the system's Pango library. Install it with: {_PANGO}") from None
        document = weasyprint.HTML(string=html, url_fetcher=weasyprint.URLFetcher(allowed_protocols={"data"}))
        pages = document.render(**_ARCHIVAL)
        content = bytes(pages.write_pdf(finisher=made_accessible, **_ARCHIVAL))
        if not (missing := sorted({point for font in pages.fonts.values() for point in font.missing})):
            return with_clear_stream_ends(content)
        characters = [f"{chr(point) if chr(point).isprintable() else ''} (U+{point:04X})".strip() for point in missing]
        doubt(
            "report.fonts",
            f"no font has {listed(characters)}, so the PDF shows boxes there and is not written as PDF/A or PDF/UA.",
            "Name a font file that has them under `report.fonts`.",
            "no-glyph",
            acceptable=False,
        )
        return bytes(document.write_pdf(finisher=made_accessible, pdf_tags=True))


@contextlib.contextmanager
def _font_configuration(fonts: list[Path]) -> Iterator[Path]:
    with TemporaryDirectory(prefix="surveycells-") as scratch:
        folder = Path(scratch, "fonts")
        folder.mkdir()
        for at, font in enumerate(fonts):
            (folder / f"{at:03}{font.suffix}").write_bytes(font.read_bytes())
        file = Path(scratch, "fonts.conf")
        file.write_text(
            f"<fontconfig><dir>{escape(str(folder))}</dir><cachedir>{escape(scratch)}</cachedir></fontconfig>"
        )
        yield file


@contextlib.contextmanager
def _environment(**values: str) -> Iterator[None]:
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            del os.environ[name]
        os.environ.update(before)


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()[:200]
        if record.levelno < logging.WARNING:
            progress(f"PDF: {message}")
        elif not message.startswith(".notdef"):  # missing characters make one doubt
            warn(f"PDF: {message}.")


@contextlib.contextmanager
def _messages_shown() -> Iterator[None]:
    logger, handler = logging.getLogger("weasyprint"), _Messages()
    logger.getChild("progress").setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
