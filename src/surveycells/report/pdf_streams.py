"""A detail of PDF/A that neither of our PDF libraries minds."""

import re

_FILTER = b"/Filter /FlateDecode"


def with_clear_stream_ends(pdf: bytes) -> bytes:
    """A validator takes a stream's last byte for part of the line end if it is a CR, as one in 256 is.

    Such a stream gets a whole CR LF after it. A space in its dictionary pays for that, so no object moves.
    """
    content = bytearray(pdf)
    for end in (found.start() + 1 for found in re.finditer(b"\r\nendstream", pdf)):
        space = pdf.rindex(_FILTER, 0, end) + _FILTER.index(b" ")
        content[space:end] = pdf[space + 1 : end] + b"\r"
    return bytes(content)
