"""Each cell's mean, percentiles and shares past a limit, from the models that are fitted under one set of weights."""

from collections.abc import Sequence

import numpy as np

from surveycells.analyses.usual_intake.group import Group
from surveycells.analyses.usual_intake.keys import UsualIntake
from surveycells.analyses.usual_intake.model import Fitted
from surveycells.analyses.usual_intake.models import Models
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Bools, Floats, divide, sum_by

_VALUES_AT_ONCE = 2_000_000
_COARSE, _ZOOMS, _FINE = 400, 2, 17  # points of the grids on which a percentile with supplements is sought


def limit_values(sample: Sample, limit: float | str) -> Floats:
    return sample.persons.numbers(limit) if isinstance(limit, str) else np.full(sample.persons.length, limit)


def supplements(usual: UsualIntake, sample: Sample, group: Group) -> Floats:
    return sample.persons.numbers(usual.plus)[group.persons] if usual.plus else np.zeros(len(group.persons))


def weight_below(found: Fitted, group: Group, in_cell: Bools, w: Floats, extra: Floats, amounts: Floats) -> Floats:
    """(cells, amounts): Σ w F_c(t − s) over each cell's persons, whose pattern is c and whose supplement is s."""
    doses, dose = np.unique(extra, return_inverse=True) if extra.any() else (np.zeros(1), 0)
    sizes = sum_by(group.pattern * len(doses) + dose, w)
    kinds = np.flatnonzero(sizes)
    below, step = np.zeros((len(in_cell), len(amounts))), max(_VALUES_AT_ONCE // len(amounts), 1)
    for some in np.split(kinds, range(step, len(kinds), step)):
        pattern, own = np.divmod(some, len(doses))
        below += in_cell[:, pattern] * sizes[some] @ found.below(amounts - doses[own, None], pattern[:, None])
    return below


def figures_of(
    usual: UsualIntake, sample: Sample, models: Models, fits: Sequence[Fitted | None], weights: Floats
) -> Floats:
    """(cells, statistics). A cell has none if a model of some of its persons has no fit."""
    cells, limits = len(models.cells), [limit_values(sample, limit) for _, limit in usual.limits.values()]
    size, total = np.zeros((2, cells))
    under, with_limit = np.zeros((2, len(limits), cells))
    parts = []
    for model, in_cell, found in zip(models.models, models.in_cell, fits, strict=True):
        group = model.group
        w, extra = weights[group.persons], supplements(usual, sample, group)
        sizes = in_cell @ sum_by(group.pattern, w)
        if not found:
            size[sizes > 0] = np.nan
            continue
        size += sizes
        total += in_cell @ sum_by(group.pattern, w * (found.means[group.pattern] + extra))
        parts.append((found, group, in_cell, w, extra))
        for at, own in enumerate(limit[group.persons] for limit in limits):
            chances = np.nan_to_num(found.below(own - extra, group.pattern))
            under[at] += in_cell @ sum_by(group.pattern, w * chances)
            with_limit[at] += in_cell @ sum_by(group.pattern, w * ~np.isnan(own))
    fractions = np.array(list(dict.fromkeys(usual.percentiles))) / 100
    shares = [
        each if is_below else 1 - each
        for each, (is_below, _) in zip(divide(under, with_limit), usual.limits.values(), strict=True)
    ]
    figures = np.column_stack([divide(total, size), _percentiles(parts, size, fractions), *np.clip(shares, 0, 1)])
    return np.where(size[:, None] > 0, figures, np.nan)


def _percentiles(
    parts: Sequence[tuple[Fitted, Group, Bools, Floats, Floats]], size: Floats, fractions: Floats
) -> Floats:
    """(cells, fractions). Supplements spread the distribution, so its grid is then refined about each percentile."""
    if not len(fractions):
        return np.zeros((len(size), 0))
    amounts = np.unique(np.concatenate([[0.0], *(found.amounts for found, *_ in parts)]))
    largest_dose = max((extra.max() for *_, extra in parts), default=0)
    if largest_dose:
        amounts = np.linspace(0, 1, _COARSE) ** 4 * (amounts[-1] + largest_dose)
    wanted = size[:, None] * fractions
    for zoom in range(1 + (_ZOOMS if largest_dose else 0)):
        below = sum((weight_below(*part, amounts) for part in parts), np.zeros((len(size), len(amounts))))
        if largest_dose and zoom < _ZOOMS:
            after = np.unique([np.searchsorted(each, own) for each, own in zip(below, wanted, strict=True)])
            after = after.clip(1, len(amounts) - 1)
            amounts = np.unique(np.linspace(amounts[after - 1], amounts[after], _FINE))
    return np.array([np.interp(own, each, amounts) for own, each in zip(wanted, below, strict=True)]).reshape(
        wanted.shape
    )
