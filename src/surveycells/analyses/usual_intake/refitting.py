"""The weights on which a model is fitted again, for its standard errors."""

from collections.abc import Iterator

import numpy as np

from surveycells.estimation.degrees_of_freedom import replicate_df_of, stated_df_of
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Bools, Floats, root
from surveycells.formulas.design import Strata
from surveycells.formulas.fay import fay_replicates


class Refitting:
    """The release's own, or Fay's from its design."""

    def __init__(self, sample: Sample) -> None:
        self._sample, method = sample, sample.variance_method
        if isinstance(method, Strata):
            self._factors, self.method, self._most_df = fay_replicates(method)
        else:
            self.method = method

    def weights(self) -> Iterator[Floats]:
        """The full sample's, and then each replicate's."""
        sample = self._sample
        yield sample.weights
        yield from sample.replicate_weights or (sample.weights * each[sample.psu] for each in self._factors)

    def df(self, persons: Bools) -> float:
        sample, method = self._sample, self._sample.variance_method
        if isinstance(method, Strata):
            return min(
                float(method.domain_df(np.bincount(sample.psu[persons], minlength=sample.units) > 0)), self._most_df
            )
        stated = stated_df_of(sample, persons)
        return replicate_df_of(sample, persons) if np.isnan(stated) else stated

    def se(self, figures: Floats) -> Floats:
        """`figures` has the full sample first."""
        return root(self.method.variance(figures[1:] - figures[0]))
