"""What pooling gained: Kott's Table 1 for each release's part of each cell."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from surveycells.analyses.base import Analysis
from surveycells.analyses.pooling.tables import POOLING
from surveycells.estimation.tabulation import Tabulation
from surveycells.keys.section import Section as Section
from surveycells.keys.settings import Intervals as Intervals
from surveycells.keys.settings import Reliability as Reliability
from surveycells.keys.uses import Use as Use
from surveycells.keys.validation import unknown_names as unknown_names
from surveycells.keys.yaml_text import Fault as Fault
from surveycells.pools.keys import Pool
from surveycells.printing.chapter import Chapter
from surveycells.publishing.base_release import BaseRelease as BaseRelease

if TYPE_CHECKING:
    from pandas import DataFrame

    from surveycells.estimation.cells import Cells as Cells
    from surveycells.estimation.sample import Sample
    from surveycells.printing.numbers import ItemFormat as ItemFormat
    from surveycells.printing.published import Published
    from surveycells.printing.published import PublishedFiles as PublishedFiles


class PoolingGain(Analysis[Pool]):
    key = "pool"
    chapter_id = "pooling"
    tables = (POOLING,)

    def compute(self, pool: Pool, tabulation: Tabulation, sample: Sample) -> Iterable[DataFrame]:
        import pandas as pd

        from surveycells.estimation.diagnostics import cell_diagnostics
        from surveycells.pools.by_release import each_alone
        from surveycells.results.frames import result_frame

        own = [cell_diagnostics(*alone).assign(release=name) for name, alone in each_alone(tabulation, sample)]
        return [result_frame(POOLING, pd.concat(own).sort_index(kind="stable").reset_index(drop=True))]

    def chapter(self, keys: Pool, published: Published) -> Chapter:
        from surveycells.analyses.pooling.chapter import view

        return Chapter("pooling", "What pooling gained", 30, "pooling/chapter.html", view(keys, published))
