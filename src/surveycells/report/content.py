"""What the report, the workbook and the Word file are made from."""

from collections.abc import Mapping
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.printing.published import Published
from surveycells.publishing.printed_tables import printed_tables


def published_from(bundle: Bundle, manifest: Mapping[str, Any] | None = None, for_print: bool = False) -> Published:
    release = bundle.release
    return Published(release, printed_tables(release, release.printed), bundle, manifest or {}, for_print)
