"""A file's content, unpacked as it is read and within the limits."""

import bz2
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow as pa

from surveycells import limits
from surveycells.errors import InputError, did_you_mean, listed

BLOCK_BYTES = 16 * 2**20
PORTABLE = rb"(?s:.{456,474})S\s*P\s*S\s*S\s*P\s*O\s*R\s*T"  # how an SPSS .por file starts
_PACKINGS: dict[bytes, Callable[[Any], Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open}
_PACKINGS |= {b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)}
_PACKINGS[b"\x28\xb5\x2f\xfd"] = partial(pa.input_stream, compression="zstd")
_READ_AHEAD = 2**17  # the most that a decompressor holds of the packed file
_PACKED_SUFFIXES = (".gz", ".xz", ".bz2", ".zst", ".zip")
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def damaged(name: str, cause: object) -> InputError:
    reason = " ".join(str(cause).split())[:200].rstrip(".")
    return InputError(f"{name}: is damaged or cut short ({reason}). Copy or download it again.")


def require_within_limits(name: str, unpacked: int, packed: int) -> None:
    allowed_for_its_size = max(limits.EXPANSION * packed, limits.EXPANSION_FLOOR_BYTES)
    if unpacked > min(limits.DECOMPRESSED_BYTES, allowed_for_its_size):
        raise InputError(
            f"{name}: unpacks to more than the limit of {limits.EXPANSION} times its size, or of "
            f"{limits.DECOMPRESSED_BYTES // 2**30} GiB. If it is the right file, unpack it yourself."
        )


class Source:
    def __init__(self, path: Path, member: str | None) -> None:
        self.path = path
        self.name = path.name
        with path.open("rb") as file:
            magic = file.read(10)
        self._unpack = next((unpack for mark, unpack in _PACKINGS.items() if magic.startswith(mark)), None)
        self.member = self._chosen_member(member) if magic.startswith(b"PK\x03\x04") else None
        inner = PurePosixPath(self.member or path.name.lower())
        if inner.suffix in _PACKED_SUFFIXES:
            inner = inner.with_suffix("")
        self.suffix = inner.suffix.lower()
        if self._unpack:
            self._refuse_if_inflated(self._unpack)
        with closing(self.blocks(512)) as blocks:
            self.head = next(blocks, b"")
        if not self.head:
            raise InputError(f"{self.name}: is empty. Copy or download it again.")

    @property
    def is_packed(self) -> bool:
        return bool(self._unpack or self.member)

    def blocks(self, size: int = BLOCK_BYTES) -> Generator[bytes, None, None]:
        unpacked = 0
        packed = self.path.stat().st_size
        with self._faults_named(), ExitStack() as stack:
            if self.member:
                archive = stack.enter_context(zipfile.ZipFile(self.path))
                file = stack.enter_context(archive.open(self.member))
            elif self._unpack:
                file = stack.enter_context(self._unpack(self.path))
            else:
                file = stack.enter_context(self.path.open("rb"))
            while block := file.read(size):
                if self.is_packed:
                    unpacked += len(block)
                    require_within_limits(self.name, unpacked, packed)
                yield block

    @contextmanager
    def as_file(self) -> Iterator[Path]:
        """For libraries that must seek."""
        if not self.is_packed:
            yield self.path
            return
        with TemporaryDirectory(prefix="surveycells-") as scratch:
            copy = Path(scratch, f"unpacked{self.suffix}")
            with copy.open("wb") as file:
                file.writelines(self.blocks())
            yield copy

    @contextmanager
    def _faults_named(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError, lzma.LZMAError, zlib.error, zipfile.BadZipFile) as error:
            raise damaged(self.name, error) from None
        except RuntimeError as error:  # a password, or a method that Python lacks
            raise InputError(f"{self.name}: cannot be unpacked ({error}). Unpack it yourself.") from None

    def _refuse_if_inflated(self, unpack: Callable[[Any], Any]) -> None:
        """Unpacks, without parsing, for as long as the expansion may be past the limit: a moment, for real data."""
        unpacked = 0
        with self._faults_named(), self.path.open("rb") as packed, unpack(packed) as file:
            while unpacked >= limits.EXPANSION * (packed.tell() - _READ_AHEAD):
                block = file.read(2**20)
                if not block:
                    break
                unpacked += len(block)
                require_within_limits(self.name, unpacked, packed.tell())

    def _chosen_member(self, member: str | None) -> str | None:
        """None for a workbook, which is a zip too."""
        with self._faults_named(), zipfile.ZipFile(self.path) as archive:
            sizes = {entry.filename: entry.file_size for entry in archive.infolist() if not entry.is_dir()}
        if _WORKBOOK_PARTS & sizes.keys():
            return None
        names = [name for name in sizes if not PurePosixPath(name).name.startswith(".")]  # macOS adds such files
        chosen = [name for name in names if member in (None, name, PurePosixPath(name).name)]
        if len(chosen) != 1:
            hint = did_you_mean(member, names) if member else ""
            raise InputError(f"{self.name}: holds {listed(names) or 'no file'}. Name one with `member`.{hint}")
        require_within_limits(self.name, sizes[chosen[0]], self.path.stat().st_size)
        return chosen[0]
