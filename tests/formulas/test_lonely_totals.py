"""Totals under `lonely_psu: adjust`, by exact arithmetic."""

import numpy as np
import pytest
from needs import r_packages
from samples import DESIGN, estimate, rows, tables
from studies import Study

ADJUST = {"lonely_psu": "adjust"}
TOTAL = {"t": {"total": "y"}}
L = rows((1, 1, 1), (1, 2, 3), (2, 1, 8))
WIDER = rows((1, 1, 1), (1, 2, 3), (2, 1, 8), (3, 1, 2), (4, 1, 4), (4, 2, 6)).assign(id=range(1, 7), f=0.25)
LEVELS = {"A": {"id": [1, 3]}, "B": {"id": [1, 2, 4]}, "Lonely": {"id": [3]}, "Both lonely": {"id": [3, 4]}}
KEYS = {
    "dimensions": {"all": LEVELS},
    "tables": {"T": ["all"]},
    "items": {**TOTAL, "y": {}},
    "differences": {"d": {"cells": ["A", "B"], "items": ["t", "y"]}},
}
# A: (1 − 0)² + (8 − 9/3)². B: (1 − 3)² + (2 − 6/3)². Both lonely: 2 × 3². A − B: 3² + (8 − 3/4)² + (−2 − 3/4)².
VARIANCES, OF_THE_DIFFERENCE = np.array([26, 4, np.nan, 18]), 69.125


def test_a_lonely_psu_is_measured_from_the_mean_psu():
    assert estimate(L, design=ADJUST, items=TOTAL).se ** 2 == pytest.approx(20)


def test_only_strata_with_members_count():
    found = tables(WIDER, ADJUST, **KEYS)
    totals = found.estimates.query("item == 't'")
    np.testing.assert_allclose(totals.se**2, VARIANCES)
    assert "one PSU: no SE" in totals.note.iloc[2]
    assert found.differences.se[0] ** 2 == pytest.approx(OF_THE_DIFFERENCE)


@pytest.mark.slow
def test_the_check_in_r_agrees_with_an_fpc(tmp_path):
    r_packages("survey")
    study = Study.small(tmp_path, WIDER, design={**DESIGN, **ADJUST, "fpc": "f"}, **KEYS)
    study.build("r_check", ["r_check"])
    np.testing.assert_allclose(study.table("estimates").se[::2] ** 2, 0.75 * VARIANCES)
    assert study.table("r_check").set_index("figure").compared[["estimates.se", "differences.se"]].tolist() == [6, 2]
