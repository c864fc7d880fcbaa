"""Tests that an item is the same across the levels of a dimension."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, ClassVar

from surveycells.analyses.base import Analysis
from surveycells.analyses.tests import checks
from surveycells.analyses.tests.keys import GroupTest, GroupTestsSection, Keys
from surveycells.analyses.tests.tables import TESTS
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.section import Section
from surveycells.keys.settings import Intervals
from surveycells.keys.yaml_text import Fault
from surveycells.printing.chapter import Chapter
from surveycells.publishing.base_release import BaseRelease

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.estimation.sample import Sample
    from surveycells.printing.published import Published


class GroupTests(Analysis[Keys]):
    key = "tests"
    section = GroupTestsSection
    documented: ClassVar[Mapping[str, type[Section]]] = {"An entry of `tests`": GroupTest}
    printed_as = "p_values"
    p_values_in_words = "a design-based F test that the groups do not differ; Rao and Scott’s for a set of categories."
    tables = (TESTS,)
    checked_in_r = True

    def compute(
        self, tests: Keys, tabulation: Tabulation, sample: Sample, estimates: DataFrame, intervals: Intervals
    ) -> Iterable[DataFrame]:
        from surveycells.analyses.tests.computation import table_of_tests

        self.require_within_limits(tests, tabulation, sample)
        return [table_of_tests(tests, tabulation, sample, estimates, intervals)]

    def require_within_limits(self, keys: Keys, tabulation: Tabulation, sample: Sample) -> None:
        from surveycells.analyses.tests.requirements import require_testable

        require_testable(keys, tabulation, sample)

    def faults(self, keys: Keys, release: BaseRelease) -> Iterator[Fault]:
        for name, test in keys.items():
            yield from checks.faults_of(name, test, release)

    def doubt_settings(self, keys: Keys, release: BaseRelease) -> None:
        for name, test in keys.items():
            checks.doubt_unpublished(name, test, release)

    def chapter(self, keys: Keys, published: Published) -> Chapter | None:
        from surveycells.analyses.tests.chapter import view

        content = view(keys, published)
        return Chapter(self.key, "Tests across groups", 55, "tests/chapter.html", content) if content else None

    def r_settings(self, keys: Keys, tabulation: Tabulation) -> str:
        from surveycells.analyses.tests.r_code import listed_tests

        return listed_tests(keys, tabulation)

    def rows_for_r(self, rows: DataFrame) -> DataFrame:
        from surveycells.analyses.tests.r_code import in_the_form_of_r

        return in_the_form_of_r(rows)
