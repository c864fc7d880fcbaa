"""How much work ReadStat may fairly spend on a file, in bytes of ordinary data."""

import mmap
import re
import struct
from pathlib import Path

_DEFLATION = 1032  # the most that zlib achieves
_LABEL_BYTES = 4 * 2**20
_SAS_VARIABLES = 32_767
_LEAST_BYTES_A_VARIABLE = 32


def header_work(path: Path) -> int:
    size = path.stat().st_size
    with path.open("rb") as file:
        variables = min(_stated_variables(file.read(1024)), size // _LEAST_BYTES_A_VARIABLE)
    return min(size, _LABEL_BYTES + size // 100) + _naming_work(variables)


def data_work(path: Path, variables: int) -> int:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        work = len(content) + _naming_work(variables)
        if content[:4] == b"$FL3":
            work += _inflated(content)
        return work


def _naming_work(variables: int) -> int:
    """pyreadstat compares each variable's name with all those before it."""
    return variables**2 // 40


def _stated_variables(head: bytes) -> int:
    """Where the start of the file does not say, the most that SAS allows."""
    found = re.match(rb"(?s)\$FL.{65}(....)|<stata_dta>.*?<K>(..|....)</K>|[\x68-\x73][\1\2]\1.(..)", head)
    if not found:
        return _SAS_VARIABLES
    stated = next(group for group in found.groups() if group)
    if len(stated) == 4:
        return min(int.from_bytes(stated, "little"), int.from_bytes(stated, "big"))
    is_big_endian = head[1] == 1 or b"<byteorder>MSF" in head
    return int.from_bytes(stated, "big" if is_big_endian else "little")


def _inflated(content: mmap.mmap) -> int:
    """A .zsav file lists each of its zlib blocks in 24 bytes at its end."""
    size = len(content)
    inflated = 0
    for offset in range(size - 24, 0, -24):
        _, start, whole, packed = struct.unpack("<qqii", content[offset : offset + 24])
        if not (0 < start < size and 0 < whole <= _DEFLATION * packed):
            break
        inflated += whole
    return min(inflated, _DEFLATION * size)
