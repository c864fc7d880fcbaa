"""Linear and quadratic trends, across a dimension's levels or over a pool's releases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, ClassVar

from surveycells.analyses.base import Analysis
from surveycells.analyses.trends.checks import trend_faults
from surveycells.analyses.trends.keys import Keys, Trend, TrendsSection
from surveycells.analyses.trends.tables import TRENDS
from surveycells.estimation.across import series_of
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.section import Section
from surveycells.keys.settings import Intervals, Reliability
from surveycells.keys.uses import Use as Use
from surveycells.keys.validation import unknown_names as unknown_names
from surveycells.keys.yaml_text import Fault
from surveycells.pools.keys import Pool
from surveycells.printing.chapter import Chapter
from surveycells.publishing.base_release import BaseRelease

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.estimation.cells import Cells as Cells
    from surveycells.estimation.sample import Sample
    from surveycells.printing.numbers import ItemFormat as ItemFormat
    from surveycells.printing.published import Published
    from surveycells.printing.published import PublishedFiles as PublishedFiles


class Trends(Analysis[Keys]):
    key = "trends"
    section = TrendsSection
    documented: ClassVar[Mapping[str, type[Section]]] = {"An entry of `trends`": Trend}
    tables = (TRENDS,)
    checked_in_r = True
    printed_as = "p_values"
    p_values_in_words = "a two-sided t test of that term of the trend."

    def compute(
        self,
        trends: Keys,
        pool: Pool | None,
        tabulation: Tabulation,
        sample: Sample,
        estimates: DataFrame,
        intervals: Intervals,
        reliability: Reliability,
    ) -> Iterable[DataFrame]:
        from surveycells.analyses.trends.computation import trend_table
        from surveycells.estimation.estimates import Estimator

        self.require_within_limits(trends, tabulation, sample)
        return [trend_table(trends, pool, Estimator(tabulation, sample, intervals, reliability), estimates)]

    def require_within_limits(self, keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
        from surveycells.analyses.trends.review import require_exclusive_levels
        from surveycells.estimation.workload import Combination, require_few_parts

        combinations = []
        for name, trend in keys.items():
            if trend.across:
                require_exclusive_levels(name, trend, tabulation, sample)
                groups = [series.cells for table in trend.tables for series in series_of(trend, tabulation, table)]
            else:
                groups = [(cell,) for cell in tabulation.cells() if cell.table in trend.tables]
            releases = 1 if trend.across else len(sample.releases)
            for _ in trend.terms:
                combinations += [Combination(cells, [item], releases) for cells in groups for item in trend.items]
        require_few_parts(self.key, tabulation, sample, combinations)

    def faults(self, keys: Keys, release: BaseRelease) -> Iterator[Fault]:
        for name, trend in keys.items():
            yield from trend_faults(name, trend, release)

    def reviewed(self, keys: Keys) -> Keys:
        return {name: trend for name, trend in keys.items() if trend.across}

    def review(self, keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
        from surveycells.analyses.trends.review import doubt_alphabetical_levels, require_exclusive_levels

        for name, trend in self.reviewed(keys).items():
            require_exclusive_levels(name, trend, tabulation, sample)
            doubt_alphabetical_levels(name, trend, tabulation, sample)

    def chapter(self, keys: Keys, published: Published) -> Chapter | None:
        from surveycells.analyses.trends.chapter import view

        content = view(keys, published)
        return Chapter(self.key, "Trends", 60, "trends/chapter.html", content) if content else None

    def r_settings(self, keys: Keys, tabulation: Tabulation) -> str:
        from surveycells.analyses.trends.r_code import listed_trends

        return listed_trends(keys, tabulation)

    def r_helpers(self, pool: Pool | None) -> str:
        from surveycells.analyses.trends.r_code import trend_function

        return trend_function(pool) if pool and pool.times else ""
