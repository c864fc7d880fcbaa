"""Notes on means that few persons carry, or none."""

from collections.abc import Mapping

import numpy as np

from surveycells.estimation.fit import Method
from surveycells.estimation.intervals import Estimated
from surveycells.estimation.items import Item
from surveycells.estimation.notes import ALL_ZERO, FEW_CARRY, MAY_HAVE_SOME
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Floats, divide
from surveycells.formulas.proportions import korn_graubard
from surveycells.formulas.totals import Totals
from surveycells.rounding import rounded_to_figures

FEWEST_CARRIERS = 5  # docs/coverage.md gives the evidence


def carriers(method: Method, totals: Totals) -> Floats:
    """n r²/(r² + s²): if k persons had the same amount and the others none, it would be k."""
    size, offset = method.full_sample(totals.weight), method.full_sample(totals.value)
    spread = divide(totals.square - divide(offset**2, size), size)
    square = (totals.centre + divide(offset, size)) ** 2
    return method.full_sample(totals.count) * divide(square, square + spread)


def note_sparse_means(
    sample: Sample, items: Mapping[str, Item], totals: Totals, found: Estimated, level: float
) -> None:
    carrying = carriers(sample.variance_method, totals)
    few = (carrying < np.minimum(FEWEST_CARRIERS, found.n / 2)) & (found.se > 0)  # a small n alone has USDA's flag
    for at, (name, item) in enumerate(items.items()):
        if few[:, at].any() and (item.values(sample, name)[sample.weights > 0] < 0).any():
            few[:, at] = False  # a mean near zero says nothing of values that may cancel
    found.notes.add(few, FEW_CARRY)

    nobody = (found.estimate == 0) & (totals.square == 0) & (totals.centre == 0)
    found.notes.add(nobody, ALL_ZERO)
    zero = np.zeros(nobody.sum())
    _, upper_limits = korn_graubard(zero, zero, found.n[nobody], found.usual_df[nobody], level)
    for place, most in zip(np.argwhere(nobody), upper_limits, strict=True):
        if most < 0.99:
            percent = rounded_to_figures(100 * most, 2)
            found.notes.add_at(tuple(place), MAY_HAVE_SOME.of(f"{100 * level:g}", f"{percent:.2g}"))
