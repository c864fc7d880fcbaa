"""Differences between two cells, between the levels of a dimension, and between two releases."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar

from surveycells import limits
from surveycells.analyses.base import Analysis
from surveycells.analyses.differences import checks
from surveycells.analyses.differences.keys import Difference, DifferencesSection, Keys
from surveycells.analyses.differences.pairs import count_across, pairs_of
from surveycells.analyses.differences.tables import DIFFERENCES, REFITTED
from surveycells.errors import InputError
from surveycells.estimation.across import require_no_faults
from surveycells.estimation.modelled import ModelledFigures, ModelledItem
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.item_lists import with_items_named
from surveycells.keys.section import Section
from surveycells.keys.settings import Intervals
from surveycells.keys.settings import Reliability as Reliability
from surveycells.keys.uses import Use as Use
from surveycells.keys.validation import unknown_names as unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import Pool as Pool
from surveycells.printing.chapter import Chapter
from surveycells.publishing.base_release import BaseRelease
from surveycells.results.notes import has_note

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.estimation.cells import Cells as Cells
    from surveycells.estimation.sample import Sample
    from surveycells.printing.numbers import ItemFormat as ItemFormat
    from surveycells.printing.published import Published
    from surveycells.printing.published import PublishedFiles as PublishedFiles


class Differences(Analysis[Keys]):
    key = "differences"
    section = DifferencesSection
    documented: ClassVar[Mapping[str, type[Section]]] = {"An entry of `differences`": Difference}
    tables = (DIFFERENCES,)
    checked_in_r = True
    printed_as = "letters"
    takes_modelled = True

    def compute(
        self,
        differences: Keys,
        tabulation: Tabulation,
        sample: Sample,
        estimates: DataFrame,
        other_estimates: Mapping[str, DataFrame],
        intervals: Intervals,
        modelled_items: Mapping[str, ModelledItem],
        modelled: Sequence[ModelledFigures],
    ) -> Iterable[DataFrame]:
        from surveycells.analyses.differences.computation import difference_table

        tabulation = tabulation.with_modelled(modelled_items)
        differences = with_items_named(differences, tabulation.items) if modelled_items else differences
        self.require_within_limits(differences, tabulation, sample)
        return [
            difference_table(differences, tabulation, sample, estimates, other_estimates, modelled, intervals.level)
        ]

    def require_within_limits(self, keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
        from surveycells.estimation.workload import Combination, require_few_parts

        require_no_faults(checks.name_faults({name: each for name, each in keys.items() if each.across}, tabulation))
        rows = sum(count_across(each, tabulation) * len(each.items) for each in keys.values() if each.across)
        if rows > limits.PAIRS:
            raise InputError(
                f"differences: pairs × items is {rows:,}, past the limit of {limits.PAIRS:,}. "
                "Take fewer `levels` or items, or compare each level with one by `against`."
            )
        combinations = [
            Combination([pair.first, pair.second], each.items)
            for each in keys.values()
            for pair in pairs_of(each, tabulation)
        ]
        require_few_parts(self.key, tabulation, sample, combinations)

    def faults(self, keys: Keys, release: BaseRelease) -> Iterable[Fault]:
        return checks.name_faults(keys, release)

    def cell_faults(self, keys: Keys, release: BaseRelease) -> Iterable[Fault]:
        return checks.cell_faults(keys, release)

    def doubt_settings(self, keys: Keys, release: BaseRelease) -> None:
        checks.doubt_unlike_cells(keys, release)

    def other_releases(self, keys: Keys) -> Mapping[str, list[str]]:
        items: dict[str, list[str]] = {}
        for difference in keys.values():
            if difference.release:
                items.setdefault(difference.release, []).extend(difference.items)
        return items

    def doubt_other_release(self, keys: Keys, release: BaseRelease, other_id: str, other: BaseRelease) -> None:
        checks.doubt_unlike_releases(keys, release, other_id, other)

    def chapter(self, keys: Keys, published: Published) -> Chapter | None:
        from surveycells.analyses.differences.chapter import view

        content = view(keys, published)
        return Chapter(self.key, "Differences", 50, "differences/chapter.html", content) if content else None

    def r_settings(self, keys: Keys, tabulation: Tabulation) -> str:
        """Each as the positions of its two cells and its item."""
        items = list(tabulation.items)
        position = {cell: at for at, cell in enumerate(tabulation.cells(), 1)}
        jobs = []
        for difference in keys.values():
            pairs = pairs_of(difference, tabulation)
            for item in (item for item in difference.items if item in tabulation.items):
                jobs += [
                    f"c({position[each.first]}, {position[each.second]}, {items.index(item) + 1})" for each in pairs
                ]
        return f"differences <- list({', '.join(jobs)})"

    def rows_for_r(self, rows: DataFrame) -> DataFrame:
        """Those between releases are sums of figures that each release's own check covers. R fits no model."""
        import pandas as pd

        of_models = [has_note(codes, REFITTED) for codes in rows["note_codes"]]
        return rows[rows["other_release"].isna() & ~pd.Series(of_models, rows.index, dtype=bool)]
