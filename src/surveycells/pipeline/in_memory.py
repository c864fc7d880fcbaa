"""The steps of a build, from the ingested extracts to the result tables, in one process and with no files."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

import pandas as pd

from surveycells.analyses import ANALYSES
from surveycells.analyses.base import Analysis
from surveycells.errors import Problems
from surveycells.estimation.cells import find_cells, level_masks
from surveycells.estimation.diagnostics import cell_diagnostics
from surveycells.estimation.estimates import Estimator
from surveycells.estimation.sample import Sample
from surveycells.extracts.codebook import Ingested
from surveycells.release.model import Release
from surveycells.release.modelled import models_in_analyses
from surveycells.release.settings import setting
from surveycells.release.surveys import surveys_of
from surveycells.review.data import reviewed_file


def reviewed_sample(release: Release, extracts: Mapping[str, Ingested], problems: Problems) -> tuple[Release, Sample]:
    """The release gains the levels and items that the data gave."""
    reviews = [partial(analysis.review, keys) for analysis, keys in release.analyses()]
    joined = reviewed_file(surveys_of(release), release.pool, release, reviews, extracts, problems)
    return release.completed(joined.about), Sample(joined.persons, release.design)


def result_tables(
    release: Release,
    sample: Sample,
    other_estimates: Mapping[str, pd.DataFrame],
    analyses: Sequence[Analysis[Any]] = ANALYSES,
    with_diagnostics: bool = True,
) -> dict[str, pd.DataFrame]:
    """By name: those of the cells, the estimates, and each of the analyses that a build makes by default."""
    tabulation = setting(release, "tabulation")
    cells = find_cells(tabulation, sample, level_masks(tabulation, sample))
    tables = {"cell_diagnostics": cell_diagnostics(tabulation, sample, cells)} if with_diagnostics else {}
    tables["estimates"] = Estimator(tabulation, sample, release.intervals, release.reliability).estimates(cells)
    data = {"sample": sample, "cells": cells, "estimates": tables["estimates"], "other_estimates": other_estimates}

    @cache
    def results_of(analysis: Analysis[Any]) -> dict[str, pd.DataFrame]:
        return analysis.results(provide)

    def provide(name: str) -> Any:
        if name == "modelled":
            return [each.modelled_figures(results_of(each), sample) for each in models_in_analyses(release)]
        return data[name] if name in data else setting(release, name)

    for analysis in analyses:
        if not analysis.target:
            tables |= results_of(analysis)
    return tables
