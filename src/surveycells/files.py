"""Writing a file so that it is whole or absent, and fingerprinting one."""

import glob
import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.partial")
    for abandoned in path.parent.glob(f".{glob.escape(path.name)}.*.partial"):  # by a run that was killed
        abandoned.unlink(missing_ok=True)
    try:
        yield scratch
        with scratch.open("rb") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_json(path: Path, value: Any) -> None:
    write_text(path, json.dumps(value, indent=2, ensure_ascii=False) + "\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass
class FileDigests:
    """Each file's digest is taken once. Any write changes a file's ctime, and so its key."""

    known: dict[str, str] = field(default_factory=dict)

    def digest(self, path: Path) -> str:
        """Empty for a file that is not there."""
        return self.entry(path)[1] if path.is_file() else ""

    def entry(self, path: Path) -> tuple[str, str]:
        key = f"{path} {path.stat().st_ctime_ns}"
        if key not in self.known:
            self.known[key] = file_digest(path)
        return key, self.known[key]


def value_digest(value: Any, as_json: Callable[[Any], Any] | None = None) -> str:
    """SHA-256 of a value's JSON. Key order counts: it is the order of levels and items."""
    return hashlib.sha256(json.dumps(value, default=as_json).encode()).hexdigest()


def files_under(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if not path.is_dir() or path.is_symlink())
