"""Small inputs whose answers are exact."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from samples import B, estimate, rows, tables

from surveycells import InputError, InputWarning

L = rows((1, 1, 1), (1, 2, 3), (2, 1, 8))
T_2_DF = 4.302652729749464  # R: qt(0.975, 2)


def figures(row):
    return row.n, row.estimate, row.se**2, row.rel_bias, row.effective_df


def test_psu_labels_may_repeat_across_strata():
    found = estimate(B)
    assert figures(found) == approx((4, 4, 1 / 2, 0, 2))
    assert (found.ci_low, found.ci_high) == approx((4 - T_2_DF * 0.5**0.5, 4 + T_2_DF * 0.5**0.5))


def test_a_psu_with_only_missing_values_stays():
    found = tables(B.assign(y=[1, 3, 5, None]))
    assert figures(found.estimates.iloc[0]) == approx((3, 3, 8 / 9, -1 / 9, 1.8))
    assert found.estimates.se_adjusted[0] == approx(1)
    assert found.cell_diagnostics.iloc[0][["n", "rel_bias"]].tolist() == [4, 0]


@pytest.mark.parametrize(("stratifiers", "nominal"), [([], 2), (["stratum"], 1)])
def test_a_cell_that_is_a_stratum(stratifiers, nominal):
    found = estimate(B, {"stratum": [1]}, {"stratifiers": stratifiers})
    assert (*figures(found), found.domain_df, found.nominal_df) == approx((2, 2, 1, 0, 1, 1, nominal))


def test_a_cell_with_no_domain_df_has_an_interval():
    found = estimate(B, {"psu": [1]})
    assert (*figures(found), found.domain_df, found.ci_high) == approx((2, 3, 2, -1 / 2, 2, 0, 3 + 2 * T_2_DF))


def test_a_cell_in_one_psu_has_no_se():
    found = estimate(B, {"y": [1]})
    assert (found.estimate, found.rel_bias) == (1, -1)
    assert found[["se", "se_adjusted", "ci_low", "ci_high"]].isna().all()
    assert "one PSU" in found.note


def test_an_empty_level_has_a_row_and_a_warning():
    with pytest.warns(InputWarning, match="nobody .* 'All'"):
        found = estimate(B, {"y": [2]})
    assert (found.n, found.note) == (0, "Nobody is in the cell.")
    assert found[["estimate", "se", "rel_bias", "effective_df", "ci_low"]].isna().all()


def test_zero_weight_is_no_member():
    assert figures(estimate(pd.concat([B, rows((1, 1, 999)).assign(w=0)]))) == approx(figures(estimate(B)))


@pytest.mark.parametrize("persons", [B.assign(w=0.1), B.assign(y=B.y + 1e9)])
def test_se_and_deff_ignore_scale_and_origin(persons):
    assert estimate(persons)[["se", "deff"]].tolist() == approx([0.5**0.5, 0.3], rel=1e-12)


def test_three_psus_and_unequal_weights():
    persons = rows((1, 1, 1), (1, 1, 4), (1, 2, 2), (1, 3, 7), (2, 1, 5), (2, 2, 9)).assign(w=[2, 1, 3, 1, 4, 1])
    found = estimate(persons)
    assert (*figures(found), found.nominal_df) == approx((6, 4, 0.754615428**2, -13 / 144, 32 / 11, 3))


def test_a_lonely_psu_is_an_error_with_remedies():
    with pytest.raises(InputError, match=r"stratum 2.*collapse.*remove, average or adjust"):
        estimate(L)


@pytest.mark.parametrize(("rule", "variance"), [("remove", 4 / 9), ("average", 8 / 9), ("adjust", 20 / 9)])
def test_lonely_psu_rules(rule, variance):
    assert figures(estimate(L, design={"lonely_psu": rule}))[1:3] == approx((4, variance))


def test_collapsing_keeps_psus_with_the_same_label_apart():
    found = estimate(L, design={"collapse": {2: 1}})
    assert (found.se**2, found.nominal_df) == approx((13 / 3, 2))


def test_a_share_leaves_out_the_missing():
    persons = rows((1, 1, "yes"), (1, 2, "no"), (1, 2, None))
    found = tables(persons, items={answer: {"share": {"y": [answer]}} for answer in ("yes", "no")}).estimates
    assert found[["estimate", "n", "n_missing"]].to_numpy().tolist() == [[0.5, 2, 1]] * 2


def test_korn_graubard_uses_the_cells_own_n():
    person = np.arange(5000)
    persons = pd.DataFrame({"stratum": person // 2 % 5, "psu": person % 2, "w": 1, "y": person})
    found = estimate(persons, {"y": {"below": 10}}, items={"p": {"share": {"y": {"from": 4000}}}})
    assert (found.estimate, found.ci_low, found.ci_high, found.flag) == (0, 0, approx(0.3085, abs=5e-5), "suppressed")


def test_the_log_interval_stays_above_zero():
    found = estimate(B, {"psu": [1]}, intervals={"method": "log"})
    assert (found.ci_low, found.ci_high) == approx([3 * math.exp(side * T_2_DF * 2 / 3) for side in (-1, 1)])
    assert "below zero" in estimate(B, {"psu": [1]}).note


def test_a_total_has_no_invented_diagnostics():
    found = estimate(B, items={"t": {"total": "y"}})
    assert (found.estimate, found.se**2, found.df, found.ci_high) == approx((16, 8, 2, 16 + T_2_DF * 8**0.5))
    assert found[["rel_bias", "effective_df", "se_adjusted"]].isna().all()
    assert "total" in found.note


def test_a_median_whose_smallest_value_holds_most_weight():
    assert estimate(B.assign(w=[8, 1, 1, 1]), items={"q": {"quantile": "y", "at": 0.5}}).estimate == 1


@pytest.mark.parametrize(
    ("test", "members"),
    [({"not": [1]}, 3), ({"missing": True}, 1), ({"missing": False}, 3), ({"from": 3}, 2), ({"above": 3}, 1),
     ({"to": 3}, 2), ({"below": 3}, 1), (["01", 3.0], 2)],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:.*passes `not`")
def test_conditions(test, members):
    assert estimate(B.assign(z=[1, 3, 5, None]), {"z": test}).n == members
