"""How often the intervals of the estimates cover, by simulation on the release's own design and cells."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from surveycells.analyses.base import Analysis
from surveycells.analyses.coverage.keys import Simulation
from surveycells.analyses.coverage.tables import COVERAGE, OWN_COVERAGE
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.section import Section as Section
from surveycells.keys.settings import Intervals
from surveycells.keys.settings import Reliability as Reliability
from surveycells.keys.uses import Use as Use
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


class Coverage(Analysis[Simulation]):
    key = "simulation"
    chapter_id = "coverage"
    simulation_section = Simulation
    tables = (COVERAGE, OWN_COVERAGE)
    target = "simulate"

    def compute(
        self, simulation: Simulation, tabulation: Tabulation, sample: Sample, cells: Cells, intervals: Intervals
    ) -> Iterable[DataFrame]:
        from surveycells.analyses.coverage.made_up_values import coverage
        from surveycells.analyses.coverage.own_values import own_coverage

        return [each(simulation, tabulation, sample, cells, intervals.level) for each in (coverage, own_coverage)]

    def faults(self, keys: Simulation, release: BaseRelease) -> Iterator[Fault]:
        at = (self.key, "items")
        yield from unknown_names(at, "item", keys.items or [], release.items)
        for name in keys.items or []:
            if name in release.items and not (kind := release.items[name].statistic).of_amounts:
                yield at, f"'{name}' is a {kind.noun()}, and only means are simulated. Remove it."

    def chapter(self, keys: Simulation, published: Published) -> Chapter | None:
        from surveycells.analyses.coverage.chapter import view

        content = view(published)
        title = "Do the intervals hold? A simulation"
        return Chapter("coverage", title, 90, "coverage/chapter.html", content) if content else None
