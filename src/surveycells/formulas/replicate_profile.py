"""What replicate weights say of how they were formed. Arrays are (replicates, persons) or (persons,)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surveycells.formulas.arrays import Bools, Floats, divide

_CALIBRATION = 0.03  # how far rounding and calibrating may move the mean of a person's replicates
_BARELY = 0.2  # of the upper decile of the persons' variation: less is a certainty stratum, moved by calibration


@dataclass(frozen=True)
class ReplicateProfile:
    columns: Floats

    @cached_property
    def means(self) -> Floats:
        return self.columns.mean(axis=0)

    def distance(self, centre: Floats) -> float:
        """The mean relative gap between the persons' means and a positive `centre`, from 0 to 1."""
        return float((np.abs(self.means - centre) / (np.abs(self.means) + centre)).mean())

    def is_nearer(self, centre: Floats, than: Floats) -> bool:
        """Clearly so, and by enough to matter."""
        return self.distance(than) > max(2 * self.distance(centre), _CALIBRATION / 4)

    def is_centred_on(self, centre: Floats, standard_errors: float) -> bool:
        """Whether, for at least half of the persons, the mean is that near."""
        noise = self.columns.std(axis=0, ddof=1) / np.sqrt(len(self.columns))
        return bool((np.abs(self.means - centre) <= _CALIBRATION * centre + standard_errors * noise).mean() >= 0.5)

    def scale(self, centre: Floats, coefficients: Floats) -> float:
        """The median of Σ_r c_r (w_r/w − 1)², which is about 1 in any rightly scaled scheme; NaN if nobody's vary."""
        squares = coefficients @ (divide(self.columns, centre)[:, self._varying] - 1) ** 2
        return float(np.nanmedian(squares)) if np.isfinite(squares).any() else np.nan

    @property
    def share_of_zeros(self) -> float:
        return float((self.columns[:, self._varying] == 0).mean()) if self._varying.any() else np.nan

    @cached_property
    def _varying(self) -> Bools:
        variation = np.nan_to_num(divide(self.columns.var(axis=0), (self.columns**2).mean(axis=0)))
        return variation > max(_BARELY * float(np.quantile(variation, 0.9)), 1e-12)
