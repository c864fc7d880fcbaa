"""The settings that a computation can be handed. A rule names those of its step, and runs again if one changes."""

from collections.abc import Callable
from typing import Any

from surveycells.estimation.modelled import ModelledItem
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.section import Section, without_presentation
from surveycells.publishing.base_release import BaseRelease
from surveycells.release.model import Release
from surveycells.release.modelled import models_in_analyses, models_printed
from surveycells.release.printed_analyses import entries_named
from surveycells.release.surveys import surveys_of


def _as(kind: type[Section], release: Release) -> Any:
    return kind.model_construct(**{key: getattr(release, key) for key in kind.model_fields})


def _reviewed(release: Release) -> dict[str, Any]:
    parts = {analysis.key: analysis.reviewed(keys) for analysis, keys in release.analyses() if analysis.section}
    return without_presentation({key: part for key, part in parts.items() if part})


def _modelled_items(release: Release) -> dict[str, ModelledItem]:
    return {name: each._replace(item=without_presentation(each.item)) for name, each in release.modelled_items.items()}


def _printed_models(release: Release) -> dict[str, Any]:
    """By analysis, the keys of those whose figures stand in printed tables."""
    return {each.key: each.keys_in(release) for each in models_printed(release, release.printed.values())}


_DERIVED: dict[str, Callable[[Release], Any]] = {
    "release": lambda release: release,
    "base_release": lambda release: _as(BaseRelease, release),
    "tabulation": lambda release: without_presentation(_as(Tabulation, release)),
    "surveys": surveys_of,
    "accept": lambda release: release.accepted,
    "reviewed": _reviewed,  # by analysis, the keys that are reviewed with the data
    "printed_analyses": lambda release: entries_named(release, release.printed.values()),
    "modelled_items": lambda release: _modelled_items(release) if models_in_analyses(release) else {},
    "printed_models": _printed_models,
    "table_numbers": lambda release: [str(each.number) for each in release.printed_tables.values()],
    "least_sizes": lambda release: release.least_sizes,
}


def is_setting(name: str) -> bool:
    return name in _DERIVED or name in Release.model_fields


def setting(release: Release, name: str) -> Any:
    """One of `_DERIVED`; or any key of the release file, without its labels."""
    if name in _DERIVED:
        return _DERIVED[name](release)
    return without_presentation(getattr(release, name))
