import numpy as np
import pytest
from samples import estimate, uneven

from surveycells.formulas.reliability import nchs_flags, usda_flags


# Simple random samples, so the interval is Clopper and Pearson's, which R's binom.test gives.
@pytest.mark.parametrize(
    ("events", "n", "flag"),
    [
        (14, 29, "suppressed"),  # effective size below 30
        (1, 200, ""),  # 0.000 to 0.028: narrow, however wide relatively
        (20, 40, "suppressed"),  # 0.338 to 0.662
        (5, 100, "suppressed"),  # 0.016 to 0.113, 1.9 times p
        (95, 100, "complement"),
        (50, 100, ""),
        (0, 200, "review"),
        (0, 40, "review"),  # 0 to 0.088: only n is tested
        (40, 40, "review"),
        (0, 29, "suppressed"),
        (29, 29, "suppressed"),
    ],
)
def test_nchs_standard(events, n, flag):
    p, n = np.array([events / n]), np.array([float(n)])
    assert nchs_flags(p, p * (1 - p) / n, n, n - 1).tolist() == [flag]


@pytest.mark.parametrize(("test", "share"), [({"above": 100}, 0), ({"below": 100}, 1)])
def test_none_or_all_of_forty_is_shown_for_review(test, share):
    found = estimate(uneven(count=40), items={"s": {"share": {"age": test}}})
    assert (found.n, found.estimate, found.flag) == (40, share, "review")


def test_few_df_ask_for_review():
    assert nchs_flags(*np.array([[0.5], [0.0001], [5000], [7]])).tolist() == ["review"]


def test_usda_flag_at_its_bounds():
    estimate, se, n = np.array([(10, 3, 60), (10, 3.01, 60), (10, 1, 59), (-10, 1, 60), (10, np.nan, 60)]).T
    assert usda_flags(estimate, se, n, 60, 0.3).tolist() == ["", "*", "*", "", "*"]
