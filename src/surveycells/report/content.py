"""What the report, the workbook and the Word file are made from."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from surveycells.audit.bundle import Bundle
from surveycells.printing.published import Published
from surveycells.release.printed_analyses import entries_named
from surveycells.report.modelled import with_modelled_rows
from surveycells.report.significance import significance_of


def published_from(bundle: Bundle, manifest: Mapping[str, Any] | None = None, for_print: bool = False) -> Published:
    named = entries_named(bundle.release, bundle.release.printed.values())
    significance = significance_of(named, lambda table, _: bundle.table(table.name))
    release = bundle.release
    with_rows = partial(
        with_modelled_rows, keys=release.keys_of_models, published=lambda table, _: bundle.table(table.name)
    )
    return Published(
        bundle.completed,
        release.printed_tables,
        bundle,
        manifest or {},
        for_print,
        significance,
        release.modelled_items,
        with_rows,
    )
