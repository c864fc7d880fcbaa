"""An item takes the keys of one statistic, whose interval and flag need only a fit."""

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats
from studies import SMALL

from surveycells.estimation.fit import Fit
from surveycells.estimation.inference import inferred
from surveycells.estimation.intervals import estimated
from surveycells.estimation.items import Item
from surveycells.release.model import Release
from surveycells.results.frames import Notes


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"mean": "y", "food_codes": "1"}, "one definition, not mean and food_codes"),
        ({"quantile": "y"}, "give `quantile` and `at` together"),
        ({"at": 0.5}, "`at` goes with `quantile` only"),
        ({"total": "y", "scale": 100}, "`scale` goes with `count` or `ratio` only"),
        ({"if_missing": "drop"}, "`if_missing` goes with `share` only"),
        ({"total": "y", "interval": "log"}, "`interval` goes with `mean`, `share`, `shares`, `ratio`, `part`, "),
        ({"share": {}}, "is empty"),
        ({"quantile": "y", "at": 50}, "less than 1"),
    ],
)
def test_keys_that_do_not_go_together(keys, words):
    with pytest.raises(ValidationError, match=words):
        Item.model_validate(keys)


def figures(item, **given):
    release = Release.model_validate({**SMALL, "items": {"y": item}})
    items = {"y": release.items["y"].statistic}
    arrays = {name: np.full((1, 1), float(value)) for name, value in given.items()}
    fit = Fit(**arrays, carriers=arrays["n"], notes=Notes((1, 1)))
    found = estimated(fit, [items["y"].multiplier()], release.design, np.array([30]))
    return {
        name: np.ravel(each)[0] for name, each in inferred(items, found, release.intervals, release.reliability).items()
    }


def test_kotts_interval_from_a_bare_fit():
    ratio = {"ratio": ["y", "x"], "scale": 10}
    row = figures(ratio, n=20, estimate=5, variance=0.75, rel_bias=-0.25, effective_df=7, domain_df=9)
    assert (row["ci_low"], row["ci_high"]) == pytest.approx(stats.t.interval(0.95, 7, loc=50, scale=10))
    assert (row["interval"], row["flag"]) == ("kott", "*")


def test_a_shares_interval_from_a_bare_fit():
    """With a simple random sample's variance and df, Korn and Graubard's interval is Clopper and Pearson's."""
    row = figures({"share": {"y": [1]}}, n=20, estimate=0.5, variance=0.0125, rel_bias=0, effective_df=19, domain_df=19)
    assert (row["ci_low"], row["ci_high"]) == pytest.approx(tuple(stats.binomtest(10, 20).proportion_ci()))
    assert row["flag"] == "suppressed"
