"""The numbers and bytes of R's serialization, in its binary and its text form."""

import codecs
import io
import struct

import numpy as np

NA_INTEGER = -(2**31)


class BinaryStream:
    def __init__(self, content: bytes, start: int, byte_order: str) -> None:
        self._file, self._size, self._order = io.BytesIO(content), len(content), byte_order
        self._integer = struct.Struct(f"{byte_order}i")
        self._file.seek(start)

    def integer(self) -> int:
        return int(self._integer.unpack(self.raw(4))[0])

    def integers(self, count: int) -> np.ndarray:
        return np.frombuffer(self.raw(4 * count), f"{self._order}i4").astype(np.int32)

    def reals(self, count: int) -> np.ndarray:
        return np.frombuffer(self.raw(8 * count), f"{self._order}f8").astype(np.float64)

    def raw(self, count: int) -> bytes:
        if not 0 <= count <= self._size or len(found := self._file.read(count)) < count:
            raise ValueError("R's format ends early")
        return found

    text = raw

    def is_finished(self) -> bool:
        return not self._file.read(1)


class TextStream:
    """A value on each line."""

    def __init__(self, content: bytes, start: int) -> None:
        self._file = io.BytesIO(content)
        self._file.seek(start)

    def integer(self) -> int:
        return NA_INTEGER if (line := self._line()) == b"NA" else int(line)

    def integers(self, count: int) -> np.ndarray:
        return np.array([self.integer() for _ in range(count)], dtype=np.int32)

    def reals(self, count: int) -> np.ndarray:
        lines = (self._line().decode() for _ in range(count))
        return np.array([np.nan if x == "NA" else float.fromhex(x) if "x" in x else float(x) for x in lines])

    def raw(self, count: int) -> bytes:
        return bytes(int(self._line(), 16) for _ in range(count))

    def text(self, count: int) -> bytes:
        escaped = self._line().replace(b"\\\\", b"\\134").replace(b"\\?", b"?")
        if len(found := codecs.decode(escaped, "unicode_escape").encode("latin1")) != count:
            raise ValueError("a string has the wrong length")
        return found

    def is_finished(self) -> bool:
        return not self._file.read().strip()

    def _line(self) -> bytes:
        if not (line := self._file.readline()):
            raise ValueError("R's format ends early")
        return line.rstrip(b"\r\n")
