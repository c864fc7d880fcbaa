"""What the report, the workbook and the Word file are made from."""

from collections.abc import Mapping
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.printing.published import Published


def published_from(bundle: Bundle, manifest: Mapping[str, Any] | None = None, for_print: bool = False) -> Published:
    return Published(bundle.completed, bundle.release.printed_tables, bundle, manifest or {}, for_print)
