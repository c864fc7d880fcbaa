"""A text file as blocks of whole lines in UTF-8."""

import codecs
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from surveycells.doubts import doubt
from surveycells.errors import InputError
from surveycells.extracts.readers.source import BLOCK_BYTES, Source
from surveycells.text_encoding import AS_WINDOWS, marked_encoding, require_known


class TextLines:
    def __init__(self, source: Source, encoding: str | None) -> None:
        self.source, self.name = source, source.name
        self._declared = encoding and require_known(encoding, self.name)
        self._encoding = marked_encoding(source.head) or self._declared or "utf-8"
        self.guessed = False

    def blocks(self, size: int = BLOCK_BYTES) -> Iterator[bytes]:
        """Only the last may lack its line end."""
        rest, first = b"", True
        for block in self._in_utf8(size):
            block, first = rest + (block.removeprefix(codecs.BOM_UTF8) if first else block), False
            if b"\0" in block:
                raise InputError(
                    f"{self.name}: is damaged, or is neither text nor a format that is known. "
                    "Save it as CSV, or give its `format` or `encoding`."
                )
            end = (block.rfind(b"\n") + 1) or (block.rfind(b"\r", 0, -1) + 1)
            if not end and len(block) > BLOCK_BYTES:
                raise InputError(
                    f"{self.name}: has a line of over {BLOCK_BYTES:,} bytes. Put each row on its own line."
                )
            rest = block[end:]
            if end:
                yield self._mended(block[:end])
        if rest := rest.rstrip(b"\x1a"):  # DOS's end-of-file mark
            yield self._mended(rest)

    def warn_if_guessed(self, column: str, values: pa.Array) -> None:
        """A code page matters only where it reaches a value that is used."""
        if self.guessed and len(foreign := values.filter(pc.invert(pc.string_is_ascii(values)))):
            doubt(
                self.name,
                f"column {column} is not UTF-8, so it is read as Windows-1252.",
                "Confirm or change that with `encoding`, such as cp1252 or cp1250.",
                "encoding",
                acceptable=False,
                private=f"It gives '{foreign[0]}'.",
            )

    def _in_utf8(self, size: int) -> Iterator[bytes]:
        if self._encoding.startswith("utf-8"):
            yield from self.source.blocks(size)
            return
        decoder = codecs.getincrementaldecoder(self._encoding)()
        try:
            yield from (decoder.decode(block).encode() for block in self.source.blocks(size))
            decoder.decode(b"", final=True)
        except UnicodeError:
            raise self._misdeclared() from None

    def _mended(self, block: bytes) -> bytes:
        try:
            block.isascii() or block.decode()
        except UnicodeDecodeError:
            if self._declared:
                raise self._misdeclared() from None
            self.guessed = True
            return block.decode("utf-8", AS_WINDOWS).encode()
        return block

    def _misdeclared(self) -> InputError:
        return InputError(f"{self.name}: is cut short, or is not {self._encoding} text. Check it, and its `encoding`.")
