"""Array types, and division that leaves NaN where a value does not exist."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def divide(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(denominator, 0), np.nan, np.divide(numerator, denominator))


def sum_by(group: Ints, values: Floats, groups: int = 0) -> Floats:
    return np.asarray(np.bincount(group, values, groups), dtype=np.float64)


def root(variance: Floats) -> Floats:
    """The square root; NaN for a negative variance."""
    return np.sqrt(np.where(variance < 0, np.nan, variance))


def near_one(values: Floats) -> Floats:
    """Scaled by a power of two, which changes no digit, so that their powers neither overflow nor vanish."""
    return np.ldexp(values, -np.frexp(np.abs(values).max(initial=0))[1])


def along_first_axis(vector: NDArray[np.generic], like: NDArray[np.generic]) -> Floats:
    """`vector` shaped to multiply each row of `like`."""
    return vector.astype(np.float64).reshape(-1, *[1] * (like.ndim - 1))
