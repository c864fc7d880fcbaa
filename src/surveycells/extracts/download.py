"""Fetches a missing input. A file appears under its name only when it is whole and has the right digest."""

import http.client
import sys
import urllib.request
from pathlib import Path

from surveycells.errors import InputError
from surveycells.files import file_digest, replacing, write_text
from surveycells.progress import progress, showing_progress
from surveycells.text_encoding import is_web_page

RECORD = "downloads.sha256"  # beside the files, as sha256sum writes it
_TIMEOUT_SECONDS = 60


def download(url: str, target: Path, sha256: str | None) -> None:
    """Without `sha256`, the digest of the first download is recorded, and a later one must match it."""
    record = target.with_name(RECORD)
    lines = record.read_text("utf-8").splitlines() if record.is_file() else []
    recorded = {name: digest for digest, _, name in (line.partition("  ") for line in lines)}
    expected = (sha256 or recorded.get(target.name, "")).lower()
    print(f"Downloading {url}", file=sys.stderr)
    with replacing(target) as scratch, showing_progress():
        _fetch(url, scratch, target)
        digest = file_digest(scratch)
        if expected and digest != expected:
            place = "the release file" if sha256 else str(record)
            raise InputError(
                f"{url}: the file's SHA-256 is {digest}, but {place} has {expected}. Nothing was saved. "
                f"If the file was reissued, change {place}."
            )
    write_text(record, "".join(f"{value}  {name}\n" for name, value in {**recorded, target.name: digest}.items()))
    print(f"Saved {target}: {target.stat().st_size:,} bytes, SHA-256 {digest}", file=sys.stderr)


def _fetch(url: str, scratch: Path, target: Path) -> None:
    advice = f"Nothing was saved. Try again, or fetch it yourself and save it as {target}."
    try:
        request = urllib.request.Request(url, headers={"User-Agent": "surveycells"})
        with urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS) as response, scratch.open("wb") as file:
            size = response.length
            while block := response.read(2**18):
                if not file.tell() and is_web_page(block):
                    raise InputError(f"{url}: the server sent a web page, not the file. Check the `url`. {advice}")
                file.write(block)
                progress(f"{target.name}: {file.tell() / 1e6:,.1f}{f' of {size / 1e6:,.1f}' if size else ''} MB")
            received = file.tell()
    except InputError:
        raise
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"{url}: the download failed ({error}). {advice}") from None
    if not received or received < (size or 0):
        raise InputError(f"{url}: the transfer was cut after {received:,} bytes. {advice}")
