"""The settings that a computation can be handed. A rule names those of its step, and runs again if one changes."""

from collections.abc import Callable
from typing import Any

from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.section import Section, without_presentation
from surveycells.publishing.base_release import BaseRelease
from surveycells.release.model import Release
from surveycells.release.printed_analyses import entries_named
from surveycells.release.surveys import surveys_of


def _as(kind: type[Section], release: Release) -> Any:
    return kind.model_construct(**{key: getattr(release, key) for key in kind.model_fields})


def _reviewed(release: Release) -> dict[str, Any]:
    parts = {analysis.key: analysis.reviewed(keys) for analysis, keys in release.analyses() if analysis.section}
    return without_presentation({key: part for key, part in parts.items() if part})


_DERIVED: dict[str, Callable[[Release], Any]] = {
    "release": lambda release: release,
    "base_release": lambda release: _as(BaseRelease, release),
    "tabulation": lambda release: without_presentation(_as(Tabulation, release)),
    "surveys": surveys_of,
    "accept": lambda release: release.accepted,
    "reviewed": _reviewed,  # by analysis, the keys that are reviewed with the data
    "items_with_powers": lambda release: release.items_with_powers(release.intervals),
    "printed_analyses": lambda release: entries_named(release, release.printed.values()),
    "least_sizes": lambda release: release.least_sizes,
}


def is_setting(name: str) -> bool:
    return name in _DERIVED or name in Release.model_fields


def setting(release: Release, name: str) -> Any:
    """One of `_DERIVED`; or any key of the release file, without its labels."""
    if name in _DERIVED:
        return _DERIVED[name](release)
    return without_presentation(getattr(release, name))
