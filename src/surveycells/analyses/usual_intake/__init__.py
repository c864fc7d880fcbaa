"""Usual intake: the distribution of persons' long-run averages, from two or more days of recall."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, ClassVar

from surveycells.analyses.base import Analysis
from surveycells.analyses.usual_intake import as_items
from surveycells.analyses.usual_intake.keys import Keys, UsualIntake, UsualIntakeSection
from surveycells.analyses.usual_intake.tables import CURVES, MODELS, REPLICATES, USUAL_INTAKE
from surveycells.estimation.modelled import ModelledFigures, ModelledItem
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.section import Section
from surveycells.keys.settings import Intervals, Reliability
from surveycells.keys.uses import Use
from surveycells.keys.validation import unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import Pool as Pool
from surveycells.printing.chapter import Chapter
from surveycells.publishing.base_release import BaseRelease

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.estimation.cells import Cells as Cells
    from surveycells.estimation.sample import Sample
    from surveycells.printing.numbers import ItemFormat
    from surveycells.printing.published import Published, PublishedFiles


class UsualIntakes(Analysis[Keys]):
    key = "usual_intake"
    section = UsualIntakeSection
    documented: ClassVar[Mapping[str, type[Section]]] = {"An entry of `usual_intake`": UsualIntake}
    tables = (USUAL_INTAKE, MODELS, CURVES, REPLICATES)

    def compute(
        self, usual_intake: Keys, tabulation: Tabulation, sample: Sample, intervals: Intervals, reliability: Reliability
    ) -> Iterable[DataFrame]:
        from surveycells.analyses.usual_intake.computation import usual_tables

        return usual_tables(usual_intake, tabulation, sample, intervals.level, reliability)

    def faults(self, keys: Keys, release: BaseRelease) -> Iterator[Fault]:
        for name, usual in keys.items():
            at = (self.key, name)
            yield from unknown_names((*at, "fit_by"), "dimension", usual.fit_by, release.dimensions)
            yield from unknown_names((*at, "covariates"), "dimension", usual.covariates, release.dimensions)
            yield from unknown_names((*at, "tables"), "table", usual.tables, release.tables)
            if fault := usual.size_fault(release):
                yield (*at, "fit_by"), fault
            if adjusted := [table for table in usual.tables_in(release) if table in release.standardize]:
                yield at, f"usual intake is not standardized, and the table {adjusted[0]} is. Name other `tables`."

    def uses(self, keys: Keys) -> Iterator[Use]:
        for name, usual in keys.items():
            for column in usual.columns:
                yield Use(column, True, f"{self.key}.{name}", "" if column in usual.weekend else "amount")

    def reviewed(self, keys: Keys) -> Keys:
        return {name: usual.model_copy(update={"percentiles": []}) for name, usual in keys.items()}

    def review(self, keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
        from surveycells.analyses.usual_intake.review import review_usual_intake

        review_usual_intake(keys, tabulation, sample)

    def modelled_items(self, keys: Keys, tabulation: Tabulation) -> dict[str, ModelledItem]:
        return as_items.usual_items(keys, tabulation)

    def as_estimates(self, rows: DataFrame) -> DataFrame:
        return as_items.as_estimates(rows)

    def modelled_figures(self, tables: Mapping[str, DataFrame], sample: Sample) -> ModelledFigures:
        return as_items.modelled_figures(tables, sample)

    def chapter(self, keys: Keys, published: Published) -> Chapter | None:
        from surveycells.analyses.usual_intake.chapter import view

        content = view(keys, published)
        return Chapter(self.key, "Usual intake", 70, "usual_intake/chapter.html", content) if content else None

    def formats(self, keys: Keys, published: PublishedFiles) -> Mapping[tuple[str, ...], ItemFormat]:
        from surveycells.analyses.usual_intake.formats import usual_formats

        return usual_formats(keys, published.table(USUAL_INTAKE.name))
