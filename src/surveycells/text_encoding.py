"""Bytes to text. Imports nothing heavy: release files are read through it."""

import codecs
from pathlib import PurePath

from surveycells.doubts import doubt
from surveycells.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
AS_WINDOWS = "surveycells-cp1252"  # an error handler: bytes that are not UTF-8 are read as Windows-1252


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(AS_WINDOWS, _as_windows)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:200:2].count(0), head[1:200:2].count(0)
    if max(even, odd) > len(head[:200]) // 4 and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return None


def require_known(encoding: str, name: str) -> str:
    try:
        b"    ".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise InputError(f"{name}: `encoding: {encoding}` is not known. Use a name such as cp1252 or utf-8.") from None
    return codecs.lookup(encoding).name


def decode_text(content: bytes, name: str) -> str:
    encoding = marked_encoding(content)
    try:
        return content.decode(encoding or "utf-8").lstrip("\ufeff").removesuffix("\x1a")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise InputError(f"{name}: is damaged or cut short, as {encoding} text. Save it again as UTF-8.") from None
        line = content.count(b"\n", 0, error.start) + 1
    doubt(
        PurePath(name).name,
        f"line {line} is not UTF-8, so the file is read as Windows-1252.",
        "Save it as UTF-8.",
        "encoding",
        acceptable=False,
    )
    return content.decode("utf-8-sig", AS_WINDOWS).removesuffix("\x1a")


def is_web_page(head: bytes) -> bool:
    """What a server sends in place of a file that has moved."""
    start = head.removeprefix(codecs.BOM_UTF8).lstrip().lower()
    return start.startswith((b"<!doctype html", b"<html", b"<head", b"<body", b"<?xml", b"<!--"))
