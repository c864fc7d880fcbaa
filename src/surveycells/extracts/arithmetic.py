"""Works out a parsed formula for every person."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from surveycells.formulas.arrays import Bools, Floats
from surveycells.keys.formula import Operation, Step

_FUZZ = 2e-15  # relative: what a few operations can leave between a float and the decimal that it stands for


def round_half_away(x: Floats, digits: Floats | float = 0.0) -> Floats:
    """On the decimal value, as SAS does: 2.675 goes up to 2.68, though its float lies below it."""
    up = 10.0 ** np.maximum(digits, 0)
    down = 10.0 ** np.maximum(np.negative(digits), 0)
    scaled = np.abs(x) * up / down
    whole = np.floor(scaled)
    rounds_up = scaled - whole >= 0.5 - np.minimum(_FUZZ * scaled, 0.01)
    whole += rounds_up
    return np.where(scaled < 2**52, np.sign(x) * whole * down / up + 0.0, x)


def _sum(*values: Floats) -> Floats:
    total = sum(np.where(np.isnan(value), 0.0, value) for value in values)
    return np.where(_count(values) > 0, total, np.nan)


def _coalesce(*values: Floats) -> Floats:
    return reduce(lambda first, other: np.where(np.isnan(first), other, first), values)


def _count(values: Sequence[Floats]) -> Floats:
    return np.asarray(sum(1.0 - np.isnan(value) for value in values))


def _in_any(marks: Sequence[Bools]) -> Bools:
    """Those that mark nobody are passed over, as NumPy is slow to join a single value to an array."""
    marking = [each for each in marks if each.any()]
    return reduce(np.logical_or, marking) if marking else np.array(False)


_OVER_THOSE_WITH_A_VALUE: dict[str, Callable[..., Floats]] = {
    "coalesce": _coalesce,
    "sum": _sum,
    "mean": lambda *values: _sum(*values) / _count(values),
}
_NEEDING_EVERY_VALUE: dict[str, Callable[..., Floats]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "abs": np.abs,
    "sqrt": np.sqrt,
    "log": np.log,
    "exp": np.exp,
    "round": round_half_away,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}


@np.errstate(all="ignore")
def evaluated(steps: Sequence[Step], numbers: Callable[[str], Floats], persons: int) -> tuple[Floats, Bools]:
    """The values; and who met a step with no result, such as a division by zero, that `coalesce` did not mend."""
    stack: list[tuple[Floats, Bools]] = []
    for step in steps:
        if not isinstance(step, Operation):
            operand = numbers(step) if isinstance(step, str) else np.array(step)
            stack.append((operand, np.array(False)))
            continue
        arguments, failures = zip(*stack[-step.arguments :], strict=True)
        del stack[-step.arguments :]
        if step.name in _NEEDING_EVERY_VALUE:
            lacking = _in_any([np.isnan(argument) for argument in arguments])
            result = _NEEDING_EVERY_VALUE[step.name](*arguments)
        else:
            lacking = _count(arguments) < 1
            result = _OVER_THOSE_WITH_A_VALUE[step.name](*arguments)
        failed_before = _in_any(failures)
        if step.name == "coalesce":
            failed_before = failed_before & lacking
        finite = np.isfinite(result)
        if finite.all() and not lacking.any():
            stack.append((result, failed_before))
            continue
        fails_here = ~lacking & ~finite
        stack.append((np.where(lacking | fails_here, np.nan, result), _in_any([failed_before, fails_here])))
    values, failed = stack.pop()
    return np.broadcast_to(values, persons) + 0.0, np.broadcast_to(failed, persons)


@np.errstate(all="ignore")
def as_decimal(values: Floats) -> Floats:
    """A result that only a float's last digits keep from a short decimal is that decimal: 64 / 1.6^2 is 25."""
    short = np.rint(values * 1e6) / 1e6
    return np.where((np.abs(short - values) <= 1e-13 * np.abs(values)) & (np.abs(values) < 1e6), short, values)
