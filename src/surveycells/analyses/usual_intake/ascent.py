"""The maximum of a smooth function within bounds, by quasi-Newton steps from a known curvature."""

from collections.abc import Callable

import numpy as np

from surveycells.formulas.arrays import Bools, Floats

Objective = Callable[[Floats], tuple[float, Floats]]  # the value and the gradient

MOST_STEPS = 300
_CONVERGED = 1e-11  # twice the gain that the next step promises, in the mean log-likelihood of a person
_ROUNDING = 1e-9  # a loss this small may be the quadrature's
_LONGEST_STEP, _HALVINGS = 2.0, 30
_FLAT = 1e-10  # of the greatest curvature
_DIFFERENCE = 1e-5


def maximum(objective: Objective, start: Floats, curvature: Floats, low: Floats, high: Floats) -> Floats | None:
    """None if it is not found. `curvature` is near the negative Hessian; BFGS's formula improves it at each step."""
    point = start
    value, gradient = objective(point)
    for _ in range(MOST_STEPS):
        if not np.isfinite([value, *gradient]).all():
            return None
        step = _newton_step(gradient, curvature, point <= low, point >= high)
        if gradient @ step < _CONVERGED:
            return point
        step *= min(1, _LONGEST_STEP / np.abs(step).max())
        for _ in range(_HALVINGS):
            trial = np.clip(point + step, low, high)
            new_value, new_gradient = objective(trial)
            if new_value >= value + 1e-4 * max(float(gradient @ (trial - point)), 0) - _ROUNDING:
                break
            step /= 2
        else:
            return None
        curvature = _updated(curvature, trial - point, gradient - new_gradient)
        point, value, gradient = trial, new_value, new_gradient
    return None


def curvature_at(objective: Objective, point: Floats) -> Floats:
    """The negative Hessian, by differences of the gradient. At a bound it may bend the wrong way, and is reflected."""
    gradient = objective(point)[1]
    rows = np.array([gradient - objective(point + step)[1] for step in _DIFFERENCE * np.eye(len(point))])
    values, vectors = np.linalg.eigh((rows + rows.T) / (2 * _DIFFERENCE))
    return (vectors * np.abs(values)) @ vectors.T


def _newton_step(gradient: Floats, curvature: Floats, at_low: Bools, at_high: Bools) -> Floats:
    """A parameter stays at a bound that it would cross. There is no step where the data say nothing."""
    held = (at_low & (gradient <= 0)) | (at_high & (gradient >= 0)) | (np.diag(curvature) <= 0)
    while True:
        own = curvature[np.ix_(~held, ~held)]
        scale = np.sqrt(np.diag(own))
        inverse = np.linalg.pinv(own / np.outer(scale, scale), _FLAT, hermitian=True)
        step = np.zeros(len(gradient))
        step[~held] = inverse @ (gradient[~held] / scale) / scale
        crossing = (at_low & (step < 0)) | (at_high & (step > 0))
        if not crossing.any():
            return step
        held |= crossing


def _updated(curvature: Floats, step: Floats, change: Floats) -> Floats:
    """BFGS's update with Powell's damping, which keeps the curvature positive."""
    expected = curvature @ step
    bend, found = step @ expected, step @ change
    if not bend > 0:
        return curvature
    if found < 0.2 * bend:
        share = 0.8 * bend / (bend - found)
        change = share * change + (1 - share) * expected
    return curvature - np.outer(expected, expected) / bend + np.outer(change, change) / (step @ change)
