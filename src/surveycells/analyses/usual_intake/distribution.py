"""The distribution of usual intake under a fitted model, by quadrature and with no random draws."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.likelihood import Parameters
from surveycells.formulas.arrays import Floats

WEEKEND = 3 / 7  # Friday to Sunday
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(21)
_GRID, _REACH = 1201, 8  # points, over so many σu to each side


@dataclass(frozen=True)
class Distribution:
    fitted: Parameters
    centres: Floats  # (patterns,) the xβ of each pattern of covariates, on a first day that is a weekday
    weekend: float  # its coefficient
    unit: float

    def usual(self, level: Floats, variance: float) -> Floats:
        """E[g⁻¹(level + e)] over the days of the week, for a normal e. With the variance σe², it is T."""
        power, on_days = self.fitted.power, np.zeros(len(level))
        for share, shift in ((1 - WEEKEND, 0.0), (WEEKEND, self.weekend)) if self.weekend else ((1.0, 0.0),):
            g = level[:, None] + shift + np.sqrt(variance) * _NODES
            on_days += share * np.maximum(1 + power * g, 0) ** (1 / power) @ _NODE_WEIGHTS
        return self.unit * on_days / _NODE_WEIGHTS.sum()

    @cached_property
    def means(self) -> Floats:
        return self.usual(self.centres, self.fitted.between + self.fitted.within)

    @cached_property
    def grid(self) -> tuple[Floats, Floats]:
        """Values of xβ + u, and their T, which rises with them."""
        reach = _REACH * np.sqrt(self.fitted.between)
        levels = np.linspace(self.centres.min() - reach, self.centres.max() + reach, _GRID)
        return levels, self.usual(levels, self.fitted.within)

    def below(self, amounts: Floats, centres: Floats) -> Floats:
        """Φ((T⁻¹(t) − xβ)/σu); the arguments broadcast."""
        levels, usual = self.grid
        return scipy.special.ndtr((np.interp(amounts, usual, levels) - centres) / np.sqrt(self.fitted.between))
