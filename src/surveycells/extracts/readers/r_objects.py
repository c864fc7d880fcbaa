"""R's serialized objects, of every type: the format has no index, so each must be walked to reach the next."""

import codecs
import re
from dataclasses import dataclass, field
from typing import Any

from surveycells.extracts.readers.r_stream import BinaryStream, TextStream
from surveycells.text_encoding import AS_WINDOWS

LOGICAL, INTEGER, REAL, STRINGS, LIST, PAIRS, COMPACT = 10, 13, 14, 16, 19, 2, 238
_SYMBOL, _ENVIRONMENT, _CALL, _CHARS, _COMPLEX, _EXPRESSIONS, _BYTECODE = 1, 4, 6, 9, 15, 20, 21
_POINTER, _WEAK_REFERENCE, _RAW, _S4, _REFERENCE = 22, 23, 24, 25, 255
_PAIRED = {PAIRS, _CALL, 3, 5, 17}  # with closures, promises and dots
_BUILT_IN, _NAMED_ENVIRONMENTS, _CONSTANTS = {7, 8}, {247, 248, 249}, {241, 242, 250, 251, 252, 253, 254}
_CODE_WITH_ATTRIBUTES, _CODE_REPEATED, _CODE_DEFINED = {239, 240}, 243, 244
_CODE = {PAIRS, _CALL, *_CODE_WITH_ATTRIBUTES, _CODE_REPEATED, _CODE_DEFINED}
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN1, _UTF8 = 1 << 9, 1 << 10, 4 << 12, 8 << 12


@dataclass(frozen=True)
class RObject:
    kind: int
    # An array, a list of texts or of objects, a pair list's (tag, object), or a compact vector's (class, state).
    value: Any = None
    attributes: dict[str, "RObject"] = field(default_factory=dict)

    @property
    def tagged(self) -> dict[str, "RObject"]:
        return {tag: each for tag, each in self.value if tag} if self.kind == PAIRS else {}


class GuessedText(str):
    """Text that does not fit its encoding, and was read as Windows-1252."""


def parse_r(content: bytes, encoding: str | None) -> RObject:
    """An .RData file is a pair list. `encoding` overrides the header's, for text which is not marked with one."""
    if not (start := re.match(rb"(?:RD[XAB][23]\r?\n)?([XAB])\r?\n", content)):
        raise ValueError("it does not start as R's format does")
    form, at = start[1], start.end()
    stream = TextStream(content, at) if form == b"A" else BinaryStream(content, at, ">" if form == b"X" else "<")
    if (version := stream.integers(3)[0]) not in (2, 3):
        raise ValueError(f"R's format has no version {version}")
    in_header = _codec_of(stream.text(stream.integer())) if version == 3 else None
    root = _Parser(stream, encoding or in_header or "utf-8").item()
    if not stream.is_finished():
        raise ValueError("bytes follow the last object")
    return root


def _codec_of(native_encoding: bytes) -> str | None:
    """None where the header says nothing of use: R run without a locale names ASCII, whatever its text is in."""
    try:
        codec = codecs.lookup(native_encoding.decode()).name
        b"    ".decode(codec)
    except (LookupError, ValueError):
        return None
    return {"ascii": None, "iso8859-1": "cp1252"}.get(codec, codec)  # R reads Latin-1 as Windows-1252


class _Parser:
    def __init__(self, stream: BinaryStream | TextStream, encoding: str) -> None:
        self.stream, self.encoding = stream, encoding
        self.referable: list[RObject] = []

    def item(self, flags: int | None = None) -> RObject:
        flags = self.stream.integer() if flags is None else flags
        kind = flags & 0xFF
        if kind in _CONSTANTS:
            return RObject(kind)
        if kind == _REFERENCE:
            return self.referable[(flags >> 8 or self.stream.integer()) - 1]
        if kind in _PAIRED:
            return self._pairs(flags)
        if kind == COMPACT:
            about, state = self.item(), self.item()
            return RObject(kind, (about.value[0][1].value, state), self.item().tagged)
        if kind in (_ENVIRONMENT, _POINTER, _WEAK_REFERENCE):
            self.referable.append(RObject(kind))
        value = self._value(kind)
        found = RObject(kind, value, self.item().tagged if flags & _HAS_ATTRIBUTES else {})
        if kind == _SYMBOL or kind in _NAMED_ENVIRONMENTS:
            self.referable.append(found)
        return found

    def _value(self, kind: int) -> Any:
        stream = self.stream
        if kind in (LOGICAL, INTEGER):
            return stream.integers(self._length())
        if kind in (REAL, _COMPLEX):
            return stream.reals(self._length() * (1 if kind == REAL else 2))
        if kind == STRINGS:
            return [self._chars() for _ in range(self._length())]
        if kind in (LIST, _EXPRESSIONS):
            return [self.item() for _ in range(self._length())]
        if kind == _SYMBOL:
            return self._chars()
        if kind == _RAW:
            stream.raw(self._length())
        elif kind in _BUILT_IN or kind == _CHARS:
            if (length := stream.integer()) != -1:
                stream.text(length)
        elif kind in _NAMED_ENVIRONMENTS:
            stream.integer()
            self._value(STRINGS)
        elif kind == _ENVIRONMENT:
            stream.integer()
            self._skip(4)
        elif kind == _POINTER:
            self._skip(2)
        elif kind == _BYTECODE:
            stream.integer()
            self._skip_bytecode()
        elif kind not in (_S4, _WEAK_REFERENCE):
            raise ValueError(f"R has no type {kind}")
        return None

    def _pairs(self, flags: int) -> RObject:
        """In a loop, as a workspace may hold more objects than Python has frames."""
        kind, pairs = flags & 0xFF, []
        while flags & 0xFF in _PAIRED:
            self._skip(bool(flags & _HAS_ATTRIBUTES))
            tag = self.item().value if flags & _HAS_TAG else None
            pairs.append((tag if isinstance(tag, str) else None, self.item()))
            flags = self.stream.integer()
        return RObject(kind, [*pairs, (None, self.item(flags))])

    def _length(self) -> int:
        length = self.stream.integer()
        return length if length >= 0 else (self.stream.integer() << 32) + self.stream.integer() % 2**32

    def _chars(self) -> str | None:
        flags, length = self.stream.integer(), self.stream.integer()
        if flags & 0xFF != _CHARS:
            raise ValueError("a string is missing")
        encoding = "cp1252" if flags & _LATIN1 else "utf-8" if flags & _UTF8 else self.encoding
        if length == -1:
            return None
        content = self.stream.text(length)
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            return GuessedText(content.decode(encoding, AS_WINDOWS))

    def _skip(self, items: int) -> None:
        for _ in range(items):
            self.item()

    def _skip_bytecode(self) -> None:
        self.item()
        for _ in range(self.stream.integer()):
            if (kind := self.stream.integer()) == _BYTECODE:
                self._skip_bytecode()
            else:
                self._skip_code(kind)

    def _skip_code(self, kind: int) -> None:
        while kind in _CODE:
            if kind == _CODE_REPEATED:
                self.stream.integer()
                return
            if kind == _CODE_DEFINED:
                kind = int(self.stream.integers(2)[1])
            self._skip(1 + (kind in _CODE_WITH_ATTRIBUTES))
            self._skip_code(self.stream.integer())
            kind = self.stream.integer()
        self.item()
