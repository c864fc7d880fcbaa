"""Terms of least-squares polynomials, as linear combinations of the values that they are fitted to."""

import numpy as np

from surveycells.formulas.arrays import Floats


def slope_factors(x: Floats) -> Floats:
    """(points,). Their product with y is the slope of the straight line."""
    centred = x - x.mean()
    return centred / (centred**2).sum()


def quadratic_factors(x: Floats) -> Floats:
    """(points,). Their product with y is the coefficient of x² in the fit of a + bx + cx²."""
    centred = x - x.mean()
    squares = centred**2
    residuals = squares - squares.mean() - centred * np.sum(slope_factors(x) * squares)
    return residuals / (residuals**2).sum()
