"""Each cell's mean, percentiles and shares past a limit, from the models that are fitted under one set of weights."""

from collections.abc import Sequence

import numpy as np

from surveycells.analyses.usual_intake.group import Group
from surveycells.analyses.usual_intake.keys import UsualIntake
from surveycells.analyses.usual_intake.model import Fitted
from surveycells.analyses.usual_intake.models import Models
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Bools, Floats, Ints, divide, sum_by

_VALUES_AT_ONCE = 2_000_000
_HALVINGS = 18  # of the range in which a percentile with supplements is sought, before a straight line ends the search
_Part = tuple[Fitted, Group, Bools, Floats, Floats]  # a model's fit, group, (cells, patterns), weights and supplements


def limit_values(sample: Sample, limit: float | str) -> Floats:
    return sample.persons.numbers(limit) if isinstance(limit, str) else np.full(sample.persons.length, limit)


def supplements(usual: UsualIntake, sample: Sample, group: Group) -> Floats:
    return sample.persons.numbers(usual.plus)[group.persons] if usual.plus else np.zeros(len(group.persons))


def _kinds(group: Group, w: Floats, extra: Floats) -> tuple[Ints, Floats, Floats]:
    """Each pair of a pattern and a dose that somebody has, and its weight."""
    doses, dose = np.unique(extra, return_inverse=True) if extra.any() else (np.zeros(1), 0)
    sizes = sum_by(group.pattern * len(doses) + dose, w)
    kinds = np.flatnonzero(sizes)
    pattern, own = np.divmod(kinds, len(doses))
    return pattern, doses[own], sizes[kinds]


def _in_batches(rows: int, columns: int) -> list[slice]:
    step = max(_VALUES_AT_ONCE // columns, 1)
    return [slice(start, start + step) for start in range(0, rows, step)]


def weight_below(found: Fitted, group: Group, in_cell: Bools, w: Floats, extra: Floats, amounts: Floats) -> Floats:
    """(cells, amounts): Σ w F_c(t − s) over each cell's persons, whose pattern is c and whose supplement is s."""
    pattern, dose, sizes = _kinds(group, w, extra)
    below = np.zeros((len(in_cell), len(amounts)))
    for some in _in_batches(len(pattern), len(amounts)):
        below += in_cell[:, pattern[some]] * sizes[some] @ found.below(amounts - dose[some, None], pattern[some, None])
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


def _percentiles(parts: Sequence[_Part], size: Floats, fractions: Floats) -> Floats:
    """(cells, fractions)"""
    if not len(fractions):
        return np.zeros((len(size), 0))
    amounts = np.unique(np.concatenate([[0.0], *(found.amounts for found, *_ in parts)]))
    wanted = size[:, None] * fractions
    if largest_dose := max((extra.max() for *_, extra in parts), default=0):
        return _by_bisection(parts, wanted, amounts[-1] + largest_dose)
    below = sum((weight_below(*part, amounts) for part in parts), np.zeros((len(size), len(amounts))))
    return np.array([np.interp(own, each, amounts) for own, each in zip(wanted, below, strict=True)]).reshape(
        wanted.shape
    )


def _by_bisection(parts: Sequence[_Part], wanted: Floats, largest: float) -> Floats:
    """(cells, fractions): the amounts with the `wanted` weights below them. Supplements fit on no one grid.

    The search is over the fourth root of the amount, as one dose can be thousands of times the amount from food.
    """
    members = []
    for found, group, in_cell, w, extra in parts:
        pattern, dose, sizes = _kinds(group, w, extra)
        cell, kind = np.nonzero(in_cell[:, pattern])
        members += [
            (found, cell[some], pattern[kind[some], None], dose[kind[some], None], sizes[kind[some], None])
            for some in _in_batches(len(cell), wanted.shape[1])
        ]

    def excess(amounts: Floats) -> Floats:
        below = -wanted
        for found, cell, pattern, dose, sizes in members:
            np.add.at(below, cell, sizes * found.below(amounts[cell] - dose, pattern))
        return below

    low, high = np.zeros(wanted.shape), np.full(wanted.shape, largest)
    for _ in range(_HALVINGS):
        middle = ((low**0.25 + high**0.25) / 2) ** 4
        too_low = excess(middle) < 0
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    at_low, at_high = excess(low), excess(high)
    return low + (high - low) * np.nan_to_num(divide(at_low, at_low - at_high)).clip(0, 1)
