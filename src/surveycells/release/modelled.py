"""Which parts of a release list the figures of a model."""

from collections.abc import Iterable
from typing import Any

from surveycells.analyses.base import Analysis
from surveycells.keys.printed import Printed
from surveycells.publishing.printed_tables import items_in
from surveycells.release.model import Release


def models_printed(release: Release, tables: Iterable[Printed]) -> list[Analysis[Any]]:
    listing = release.with_own_modelled()
    return _giving(release, {item for printed in tables for item in items_in(listing, printed)})


def models_in_analyses(release: Release) -> list[Analysis[Any]]:
    listing = release.with_own_modelled()
    entries = [entry for analysis, keys in listing.analyses() if analysis.takes_modelled for entry in keys.values()]
    return _giving(release, {item for entry in entries for item in entry.items})


def _giving(release: Release, items: set[str]) -> list[Analysis[Any]]:
    return [analysis for analysis, keys in release.analyses() if items & analysis.modelled_items(keys, release).keys()]
