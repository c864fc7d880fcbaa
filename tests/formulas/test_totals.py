import numpy as np
import pytest

from surveycells.formulas.membership import Membership, find_patterns
from surveycells.formulas.totals import Values, psu_totals


@pytest.mark.parametrize(("persons", "psus"), [(50, 7), (300_000, 9), (70_000, 70_000)])
def test_equal_plain_sums_and_do_not_depend_on_threads(persons, psus):
    random = np.random.default_rng(persons)
    masks = random.random((3, persons)) < 0.5
    psu, weights = random.integers(0, psus, persons), random.lognormal(size=persons) * (random.random(persons) > 0.1)
    values = np.where(random.random((2, persons)) < 0.2, np.nan, random.normal(3, 2, (2, persons)))
    pattern, example = find_patterns(masks, persons)
    membership = Membership(pattern, masks[:, example].T)
    one, two = (psu_totals(Values(2, values.__getitem__, n), weights, psu, psus, membership) for n in (1, 2))
    for cell, column in np.ndindex(3, 2):
        w, y = weights * masks[cell] * ~np.isnan(values[column]), np.nan_to_num(values[column])
        for found, terms in [(one.count, w > 0), (one.weight, w), (one.uncentred, w * y)]:
            np.testing.assert_allclose(found[:, cell, column], np.bincount(psu, terms, psus), rtol=1e-10, atol=1e-12)
        assert one.square[cell, column] == pytest.approx((w * y**2).sum())
    assert all(np.array_equal(a, b) for a, b in zip(vars(one).values(), vars(two).values(), strict=True))


def test_patterns_tell_many_masks_apart():
    masks = np.random.default_rng(1).random((70, 5000)) < 0.03
    pattern, example = find_patterns(masks, 5000)
    assert np.array_equal(masks[:, example][:, pattern], masks)
    assert len(example) == np.unique(masks, axis=1).shape[1]
