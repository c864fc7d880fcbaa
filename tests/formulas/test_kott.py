"""Kott's figures against the model itself. v is a quadratic form in the persons' errors, so its mean is a trace."""

import numpy as np
import pytest
from samples import tables, uneven

LEVELS = {"A": {"age": {"below": 45}}, "B": {"group": [2, 3]}}


def model_figures(persons, contrast, centre, lonely="fail", fraction=None):
    """`contrast` @ errors is the estimate's error, and `centre` @ errors each person's score. Var(error) is 1/w."""
    form, truth, parts = np.zeros((len(persons),) * 2), 0, []
    strata = list(persons.groupby("stratum"))
    with_variance = sum(stratum.psu.nunique() > 1 for _, stratum in strata)
    for name, stratum in strata:
        scores = np.array([centre[psu.index].sum(axis=0) for _, psu in stratum.groupby("psu")])
        n, unsampled = len(scores), 1 - (fraction or {}).get(name, 0)
        variance = unsampled * (contrast[stratum.index] ** 2 / stratum.w).sum()
        truth += variance
        if n > 1:
            deviations = scores - scores.mean(axis=0)
            boost = len(strata) / with_variance if lonely == "average" else 1
            form += boost * unsampled * n / (n - 1) * deviations.T @ deviations
            parts.append((variance, n - 1))
        elif lonely == "adjust":
            form += unsampled * scores.T @ scores
    df = sum(part for part, _ in parts) ** 2 / sum(part**2 / df for part, df in parts)
    return (np.diag(form) / persons.w).sum() / truth - 1, df


def mean_of(persons, members):
    share = (persons.w * members / (persons.w * members).sum()).to_numpy()
    return share, share[:, None] * (np.eye(len(share)) - share)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("lonely", ["fail", "remove", "average", "adjust"])
@pytest.mark.parametrize("fpc", [False, True])
def test_bias_and_df_of_a_mean_and_of_a_difference_of_overlapping_cells(seed, lonely, fpc):
    persons = uneven(seed, 200)
    if lonely != "fail":
        persons.loc[persons.stratum == 3, "psu"] = 1
    fraction = {k: k / 10 for k in range(1, 6)} if fpc else None
    found = tables(
        persons.assign(f=persons.stratum / 10),
        {"lonely_psu": lonely, **({"fpc": "f"} if fpc else {})},
        dimensions={"all": LEVELS},
        items={"x": {}},
        differences={"d": {"cells": ["A", "B"], "items": ["x"]}},
    )
    a, b = mean_of(persons, persons.age < 45), mean_of(persons, persons.group > 1)
    cell, difference = found.cell_diagnostics.iloc[0], found.differences.iloc[0]
    assert (cell.rel_bias, cell.effective_df) == pytest.approx(model_figures(persons, *a, lonely, fraction), rel=1e-9)
    expected = model_figures(persons, a[0] - b[0], a[1] - b[1], lonely, fraction)
    assert (difference.rel_bias, difference.df) == pytest.approx(expected, rel=1e-9)
