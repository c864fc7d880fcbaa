"""Kott's Table 1: the diagnostics of each cell, over all its members."""

import numpy as np
import pandas as pd

from surveycells.estimation.cells import Cells
from surveycells.estimation.fit import fit, weighted_mean
from surveycells.estimation.items import Item
from surveycells.estimation.overflow import without_overflow
from surveycells.estimation.sample import Sample
from surveycells.estimation.standardization import standardize
from surveycells.estimation.tables import CELL_DIAGNOSTICS
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.design_columns import ANALYSED
from surveycells.formulas.totals import Values
from surveycells.results.frames import result_frame

_EVERYBODY_HAS = {ANALYSED: Item.model_validate({})}  # the mean of a column with no missing value


@np.errstate(over="ignore", invalid="ignore")
def cell_diagnostics(tabulation: Tabulation, sample: Sample, cells: Cells) -> pd.DataFrame:
    totals = sample.totals_of(Values(1, lambda _: np.zeros(sample.persons.length)), cells.membership)
    found = fit(sample.variance_method, weighted_mean(sample.variance_method, totals), cells.replicate_df[:, None])
    standardize(tabulation, sample, cells, _EVERYBODY_HAS, found)
    figures = {name: getattr(found, name) for name in ("n", "rel_bias", "effective_df", "domain_df")}
    figures = without_overflow({**figures, **found.notes.columns()}, totals)
    return result_frame(
        CELL_DIAGNOSTICS,
        {**cells.labels(), **{name: each[:, 0] for name, each in figures.items()}, "nominal_df": cells.nominal_df},
    )
