"""What check.R needs, and our figures in the form in which it gives them."""

import pandas as pd

from surveycells.analyses.tests.keys import Keys
from surveycells.analyses.tests.plan import items_tested, series_in
from surveycells.analyses.tests.tables import RAO_SCOTT, cells_compared
from surveycells.estimation.notes import FILLED_SIDE
from surveycells.estimation.tabulation import Tabulation
from surveycells.r.syntax import logical, named_list, vector
from surveycells.results.notes import has_note

MOST_GROUPS = 12  # of a Wald test that R checks: it makes a call for each pair


def listed_tests(keys: Keys, tabulation: Tabulation) -> str:
    """Each with the positions of its cells and its items, in the order of the rows."""
    cells = {cell: str(at) for at, cell in enumerate(tabulation.cells(), 1)}
    items = {name: str(at) for at, name in enumerate(tabulation.items, 1)}
    jobs = []
    for test in keys.values():
        for tested in items_tested(test, tabulation):
            for series in series_in(test, tabulation):
                if tested.is_categorical or len(series.cells) <= MOST_GROUPS:
                    job = {
                        "cells": vector(cells[cell] for cell in series.cells),
                        "items": vector(items[name] for name in tested.items),
                        "categorical": logical(tested.is_categorical),
                    }
                    jobs.append(named_list(job))
    return "tests <- list(\n{}\n)".format(",\n".join(jobs))


def in_the_form_of_r(rows: pd.DataFrame) -> pd.DataFrame:
    """Of a Wald test, R has the statistic before it is scaled to an F, and neither the bias nor the df."""
    groups = rows["groups"].map(lambda each: len(cells_compared({"groups": each})))
    rows = rows[(rows["method"] == RAO_SCOTT) | (groups <= MOST_GROUPS)]
    is_categorical, q, df = rows["method"] == RAO_SCOTT, rows["df"], rows["df_denominator"]
    wald = rows["statistic"] * q * (df + q - 1) / df / (1 + rows["rel_bias"].fillna(0))
    # R cannot standardize a replicate that has nobody in some part.
    filled = rows["note_codes"].map(lambda codes: has_note(codes, FILLED_SIDE)).astype(bool)
    of_rao_scott = {
        column: rows[column].where(is_categorical & ~filled) for column in ("statistic", "df", "df_denominator")
    }
    return rows.assign(wald=wald.mask(is_categorical), **of_rao_scott)
