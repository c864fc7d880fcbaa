"""Notes on means that few persons carry, or none."""

from collections.abc import Mapping

import numpy as np

from surveycells.estimation.fit import Method
from surveycells.estimation.inference import Estimated
from surveycells.estimation.items import Item
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Floats, divide
from surveycells.formulas.proportions import korn_graubard
from surveycells.formulas.totals import Totals
from surveycells.release.model import Release
from surveycells.results.frames import FEW_CARRY

FEWEST_CARRIERS = 5  # docs/coverage.md gives the evidence


def carriers(method: Method, totals: Totals) -> Floats:
    """n r²/(r² + s²): if k persons had the same amount and the others none, it would be k."""
    size, offset = method.full_sample(totals.weight), method.full_sample(totals.value)
    spread = divide(totals.square - divide(offset**2, size), size)
    square = (totals.centre + divide(offset, size)) ** 2
    return method.full_sample(totals.count) * divide(square, square + spread)


def note_sparse_means(
    release: Release, sample: Sample, items: Mapping[str, Item], totals: Totals, found: Estimated
) -> None:
    carrying = carriers(sample.variance_method, totals)
    few = (carrying < np.minimum(FEWEST_CARRIERS, found.n / 2)) & (found.se > 0)  # a small n alone has USDA's flag
    for at, (name, item) in enumerate(items.items()):
        if few[:, at].any() and (sample.values(name, item)[sample.weights > 0] < 0).any():
            few[:, at] = False  # a mean near zero says nothing of values that may cancel
    found.notes.add(few, FEW_CARRY)

    nobody = (found.estimate == 0) & (totals.square == 0) & (totals.centre == 0)
    zero, level = np.zeros(nobody.sum()), release.intervals.level
    for place, most in zip(
        np.argwhere(nobody), korn_graubard(zero, zero, found.n[nobody], found.usual_df[nobody], level)[1], strict=True
    ):
        bound = f"At {100 * level:g}% confidence, up to {100 * most:.2g}% of such persons may still have some. "
        found.notes.text[tuple(place)] += f"Every value in the sample is zero. {bound if most < 0.99 else ''}"
