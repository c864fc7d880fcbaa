"""Works out a parsed formula together with its derivatives, for the delta method."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from surveycells.extracts.arithmetic import evaluated
from surveycells.formulas.arrays import Bools, Floats
from surveycells.keys.formula import Operation, Step


class Sloped(NamedTuple):
    value: Floats  # (points,)
    slopes: Floats  # (points, names)
    capped: Bools  # (points,) where min or max takes a constant in place of something that varies


@np.errstate(all="ignore")
def with_slopes(steps: Sequence[Step], names: Sequence[str], points: Floats) -> Sloped:
    """`points` is (points, names). Rounding is taken to keep the slope, as it adds no sampling error."""
    count = len(points)
    stack: list[Sloped] = []
    for step in steps:
        if isinstance(step, Operation):
            stack[-step.arguments :] = [_applied(step, stack[-step.arguments :])]
            continue
        slopes = np.zeros(points.shape)
        if isinstance(step, str):
            slopes[:, names.index(step)] = 1
        value = points[:, names.index(step)] if isinstance(step, str) else np.full(count, step)
        stack.append(Sloped(value, slopes, np.zeros(count, dtype=bool)))
    [result] = stack
    has_slopes = np.isfinite(result.slopes).all(axis=1) & ~np.isnan(result.value)
    return result._replace(slopes=np.where(has_slopes[:, None], result.slopes, np.nan))


def _applied(operation: Operation, arguments: Sequence[Sloped]) -> Sloped:
    values = np.array([each.value for each in arguments])
    names = [str(position) for position in range(len(arguments))]
    value, _ = evaluated([*names, operation], lambda name: values[int(name)], values.shape[1])
    partials = _partials(operation.name, values, value)
    slopes = np.zeros(arguments[0].slopes.shape)
    for partial, argument in zip(partials, arguments, strict=True):
        counts = (argument.slopes != 0) & (partial != 0)[:, None]  # so that 0 × NaN is 0
        slopes += np.where(counts, partial[:, None] * argument.slopes, 0)
    capped = np.any([each.capped for each in arguments], axis=0)
    if operation.name in ("min", "max"):
        varies = np.any([each.slopes.any(axis=1) for each in arguments], axis=0)
        capped |= varies & ~slopes.any(axis=1)
    return Sloped(value, slopes, capped)


def _partials(name: str, x: Floats, value: Floats) -> Floats:
    """(arguments, points): the derivative of the operation in each of its arguments `x`."""
    one, known = np.ones(x.shape[1]), ~np.isnan(x)
    positions = np.arange(len(x))[:, None]
    match name:
        case "+" | "sum":
            return known * one
        case "-":
            return np.array([one, -one])
        case "*":
            return x[::-1]
        case "/":
            return np.array([1 / x[1], -value / x[1]])
        case "^":
            return np.array([x[1] * x[0] ** (x[1] - 1), value * np.log(x[0])])
        case "abs":
            return np.sign(x)
        case "sqrt":
            return 0.5 / value[None]
        case "log":
            return 1 / x
        case "exp":
            return value[None]
        case "round":
            return (positions == 0) * one
        case "mean":
            return known / known.sum(axis=0)
        case _:  # min, max and coalesce take the first argument that has their value
            return (positions == (x == value).argmax(axis=0)) * one
