"""All that the rest of the package may ask of an analysis, with the usual answers.

Snakemake loads every analysis on every run, so each imports NumPy, and whatever needs it, inside its methods.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar

from surveycells.keys.section import Section
from surveycells.results.declaration import ResultTable

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.estimation.modelled import ModelledFigures, ModelledItem
    from surveycells.estimation.sample import Sample
    from surveycells.estimation.tabulation import Tabulation
    from surveycells.keys.uses import Use
    from surveycells.keys.yaml_text import Fault
    from surveycells.pools.keys import Pool
    from surveycells.printing.chapter import Chapter
    from surveycells.printing.numbers import ItemFormat
    from surveycells.printing.published import Published, PublishedFiles
    from surveycells.publishing.base_release import BaseRelease

Keys = TypeVar("Keys")


class Analysis(Generic[Keys]):
    """`keys` is always the value of its key in the release file. It runs only where that is not empty."""

    key: ClassVar[str]
    section: ClassVar[type[Section] | None] = None  # declares that key, unless the release has it already
    simulation_section: ClassVar[type[Section] | None] = None  # the keys that it adds to `simulation`
    documented: ClassVar[Mapping[str, type[Section]]] = {}  # on the page of keys, by heading
    chapter_id: ClassVar[str] = ""  # its name under `report.chapters`, if that is not its key
    tables: ClassVar[tuple[ResultTable, ...]]
    target: ClassVar[str] = ""  # the Snakemake target that asks for it, if a build does not make it by default

    # Its tables, in their order. It is handed what its parameters name, and its rule must name the same:
    # `sample`, `cells`, `estimates`, `other_estimates`, `modelled`, or any setting of release/settings.py.
    compute: Callable[..., Iterable[DataFrame]]

    def keys_in(self, release: BaseRelease) -> Keys:
        return getattr(release, self.key)

    def results(self, provide: Callable[[str], Any]) -> dict[str, DataFrame]:
        """By name. `provide` gives what a parameter of `compute` names."""
        from surveycells.results.frames import result_frame

        if not provide(self.key):
            return {table.name: result_frame(table) for table in self.tables}
        frames = self.compute(**{name: provide(name) for name in inspect.signature(self.compute).parameters})
        return {table.name: frame for table, frame in zip(self.tables, frames, strict=True)}

    # Its checks, without the data

    def faults(self, keys: Keys, release: BaseRelease) -> Iterable[Fault]:
        return ()

    def cell_faults(self, keys: Keys, release: BaseRelease) -> Iterable[Fault]:
        """Called only once the cells are known, and within the limits."""
        return ()

    def doubt_settings(self, keys: Keys, release: BaseRelease) -> None:
        pass

    def names_used(self, keys: Keys) -> Collection[str]:
        """The items and dimensions that it has a use for, though no table may have them."""
        return ()

    # What it takes from the data, and from other releases

    def uses(self, keys: Keys) -> Iterable[Use]:
        """The columns that the analysis file must have."""
        return ()

    def reviewed(self, keys: Keys) -> Keys | None:
        """The part of its keys that a build reviews. A change to it makes the analysis file again."""
        return None

    def review(self, keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
        """Raises the doubts, and any InputError, that need the data."""

    def require_within_limits(self, keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
        """Raises InputError if its work is past the limits, or impossible. `check` asks, and so must `compute`."""

    def other_releases(self, keys: Keys) -> Mapping[str, list[str]]:
        """The releases whose published estimates it needs, each with the items. Their samples must be independent."""
        return {}

    def doubt_other_release(self, keys: Keys, release: BaseRelease, other_id: str, other: BaseRelease) -> None:
        pass

    # Figures of a model, which printed tables and some analyses may list like items

    takes_modelled: ClassVar[bool] = False  # its checks then see them among the items

    def modelled_items(self, keys: Keys, tabulation: Tabulation) -> dict[str, ModelledItem]:
        return {}

    def as_estimates(self, rows: DataFrame) -> DataFrame | None:
        """Its first table as rows of the estimates, if it has modelled items."""
        return None

    def modelled_figures(self, tables: Mapping[str, DataFrame], sample: Sample) -> ModelledFigures | None:
        return None

    # How it is shown

    # The key of a printed table that may name its entries, if any. The rows of its first table then have `name`,
    # `table`, `cell`, `item` and `p_value`, and an entry has `across`, `tables` and `items`.
    printed_as: ClassVar[Literal["", "p_values", "letters"]] = ""
    p_values_in_words: ClassVar[str] = ""  # for the note of such a table

    def chapter(self, keys: Keys, published: Published) -> Chapter | None:
        return None

    def formats(self, keys: Keys, published: PublishedFiles) -> Mapping[tuple[str, ...], ItemFormat]:
        """For rows that are of no item, by the values of their table's `formatted_by`."""
        return {}

    # In R

    checked_in_r: ClassVar[bool] = False  # its first table, by the file check.R in its folder

    def r_settings(self, keys: Keys, tabulation: Tabulation) -> str:
        """R code that runs before its check.R."""
        return ""

    def rows_for_r(self, rows: DataFrame) -> DataFrame:
        """Those that its check.R gives, in that order."""
        return rows

    def r_helpers(self, pool: Pool | None) -> str:
        """Functions for the user, in survey.R."""
        return ""
