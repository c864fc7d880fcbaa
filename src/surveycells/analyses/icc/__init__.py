"""Choi's intracluster correlation, and how often its intervals cover."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, ClassVar

from surveycells.analyses.base import Analysis
from surveycells.analyses.icc.keys import WITH_ICC, Icc, IccSection, IccSimulation, Keys
from surveycells.analyses.icc.tables import ICC, ICC_COVERAGE
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.section import Section
from surveycells.keys.settings import Intervals
from surveycells.keys.settings import Reliability as Reliability
from surveycells.keys.uses import Use
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import Pool as Pool
from surveycells.printing.chapter import Chapter
from surveycells.publishing.base_release import BaseRelease

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.estimation.cells import Cells
    from surveycells.estimation.sample import Sample
    from surveycells.printing.numbers import ItemFormat as ItemFormat
    from surveycells.printing.published import Published
    from surveycells.printing.published import PublishedFiles as PublishedFiles


class IntraclusterCorrelation(Analysis[Keys]):
    key = "icc"
    section = IccSection
    documented: ClassVar[Mapping[str, type[Section]]] = {"An entry of `icc`": Icc}
    tables = (ICC,)

    def compute(
        self, icc: Keys, tabulation: Tabulation, sample: Sample, cells: Cells, intervals: Intervals
    ) -> Iterable[DataFrame]:
        from surveycells.analyses.icc.computation import icc_table

        return [icc_table(icc, tabulation, sample, cells, intervals.level)]

    def faults(self, keys: Keys, release: BaseRelease) -> Iterator[Fault]:
        for name, icc in keys.items():
            at = (self.key, name)
            yield from unknown_names((*at, "of"), "dimension or item", [icc.of], [*release.dimensions, *release.items])
            yield from unknown_names((*at, "tables"), "table", icc.tables, release.tables)
            if icc.of in release.items and icc.of in release.dimensions:
                yield (*at, "of"), f"'{icc.of}' is both a dimension and an item. Rename one."
            elif icc.of in release.items and not release.items[icc.of].statistic.is_per_person:
                yield (*at, "of"), f"must be a dimension, or an item that is {WITH_ICC}."
            if icc.by_psu and not release.design.psu:
                yield (*at, "cluster"), "the design has no `psu`. Name the cluster's columns."

    def names_used(self, keys: Keys) -> Collection[str]:
        return {icc.of for icc in keys.values()}

    def uses(self, keys: Keys) -> Iterator[Use]:
        for name, icc in self.reviewed(keys).items():
            for column in icc.cluster:
                yield Use(column, False, f"{self.key}.{name}.cluster", "unit")

    def reviewed(self, keys: Keys) -> Keys:
        return {name: icc for name, icc in keys.items() if not icc.by_psu}

    def review(self, keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
        from surveycells.analyses.icc.review import review_iccs

        review_iccs(keys, tabulation, sample)

    def chapter(self, keys: Keys, published: Published) -> Chapter | None:
        from surveycells.analyses.icc.chapter import view

        content = view(keys, published)
        title = "Appendix: intracluster correlation"
        return Chapter(self.key, title, 100, "icc/chapter.html", content) if content else None


class CorrelationCoverage(Analysis[Keys]):
    key = "icc"
    simulation_section = IccSimulation
    tables = (ICC_COVERAGE,)
    target = "simulate"

    def compute(
        self, icc: Keys, simulation: IccSimulation, sample: Sample, intervals: Intervals
    ) -> Iterable[DataFrame]:
        from surveycells.analyses.icc.simulation import icc_coverage

        return [icc_coverage(icc, simulation, sample, intervals.level)]
