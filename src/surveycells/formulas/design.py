"""The linearization variance of a stratified sample of PSUs. Arrays are (PSUs, ...) or (strata, ...)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import scipy  # which loads a submodule on first use

from surveycells.formulas.arrays import Bools, Floats, Ints, along_first_axis, divide


@dataclass(frozen=True)
class Strata:
    of_psu: Ints  # (PSUs,) each PSU's stratum, numbered from 0
    sampled_fraction: Floats  # (strata,) f_k; 0 for sampling with replacement
    lonely_psu: Literal["fail", "remove", "average", "adjust"] = "fail"
    sampled: Ints | None = None  # (strata,) n_k, where `of_psu` leaves out PSUs whose totals are all zero
    survey: Ints | None = None  # (strata,) where the rule for lonely PSUs is applied to each survey on its own

    def only(self, psus: Ints) -> tuple["Strata", Ints]:
        """For totals that are zero in every other PSU. Also returns the strata that are kept."""
        kept, of_psu = np.unique(self.of_psu[psus], return_inverse=True)
        return Strata(of_psu, self.sampled_fraction[kept], self.lonely_psu, self.psus[kept]), kept

    @cached_property
    def psus(self) -> Ints:
        """n_k."""
        return np.bincount(self.of_psu) if self.sampled is None else self.sampled

    @cached_property
    def lonely(self) -> Bools:
        """Strata with one PSU, other than those taken whole."""
        return (self.psus == 1) & (self.sampled_fraction < 1)

    @cached_property
    def _adder(self) -> "scipy.sparse.csr_array":
        count = len(self.of_psu)
        return scipy.sparse.csr_array((np.ones(count), (self.of_psu, np.arange(count))))

    def by_stratum(self, x: Floats | Bools) -> Floats:
        return (self._adder @ x.reshape(len(x), -1)).reshape(len(self.psus), *x.shape[1:])

    def full_sample(self, x: Floats) -> Floats:
        return x.sum(axis=0)

    def ratio(self, u: Floats, t: Floats) -> tuple[Floats, Floats]:
        """r = Σu / M (Kott, section 2), and each PSU's score (u − r t) / M."""
        size = t.sum(axis=0)
        estimate = divide(u.sum(axis=0), size)
        return estimate, (u - estimate * t) * divide(1, size)

    def total(self, u: Floats) -> tuple[Floats, Floats]:
        return u.sum(axis=0), u

    def recentred(self, u: Floats, occupied: Bools) -> Floats:
        """A total's scores, with each lonely PSU measured from the mean PSU of the `occupied` strata.

        It is `adjust` in R survey from 4.4. A ratio's scores need none of it: they sum to zero.
        """
        if self.lonely_psu != "adjust":
            return u
        psus = self._in_survey(along_first_axis(self.psus, occupied) * occupied)
        centre = self._in_survey(self.by_stratum(u)) / np.maximum(psus, 1)
        return u - (centre * along_first_axis(self.lonely, occupied) * occupied)[self.of_psu]

    def multipliers(self, occupied: Bools) -> Floats:
        """g_k, the factor on each stratum's term: 1 − f_k, changed by the rule for lonely PSUs.

        As in R, `average` counts only the strata that hold members, which `occupied` (strata, ...) marks.
        """
        factor = along_first_axis(1 - self.sampled_fraction, occupied)
        if self.lonely_psu == "adjust":
            return factor
        kept = along_first_axis(~self.lonely, occupied)
        if self.lonely_psu == "average":
            held = self._in_survey(occupied)
            return factor * kept * np.where(held > 0, divide(held, self._in_survey(occupied * kept)), 0)
        return factor * kept

    def stratum_terms(self, x: Floats, y: Floats | None = None) -> Floats:
        """n_k/(n_k − 1) Σ_j (x_kj − x̄_k)(y_kj − ȳ_k). A lonely PSU is measured from zero."""
        mean_x, dx = self._deviations(x)
        mean_y, dy = (mean_x, dx) if y is None else self._deviations(y)
        products = self.by_stratum(dx * dy)
        if self.sampled is not None:
            products += along_first_axis(self.sampled - np.bincount(self.of_psu), products) * mean_x * mean_y
        return products * along_first_axis(self.psus / np.maximum(self.psus - 1, 1), products)

    def spread(self, multipliers: Floats, x: Floats, y: Floats | None = None) -> Floats:
        """S(x, y) = Σ_k g_k × the stratum's term. Of a ratio's scores it is Kott's v_D: (2) and the appendix."""
        return (multipliers * self.stratum_terms(x, y)).sum(axis=0)

    def variance(self, scores: Floats, occupied_psus: Bools) -> Floats:
        return self.spread(self.multipliers(self.by_stratum(occupied_psus) > 0), scores)

    def covariance(self, scores: Floats, occupied_psus: Bools) -> Floats:
        """Of the estimates whose scores are the columns of (PSUs, estimates)."""
        factors = self.multipliers(self.by_stratum(occupied_psus) > 0) * self.psus / np.maximum(self.psus - 1, 1)
        means, deviations = self._deviations(scores)
        products = deviations.T @ (factors[self.of_psu][:, None] * deviations)
        if self.sampled is not None:
            products += means.T @ ((factors * (self.sampled - np.bincount(self.of_psu)))[:, None] * means)
        return products

    def nominal_df(self, possible: Bools) -> Ints:
        """Σ (n_k − 1) over the strata that `possible` (strata, ...) marks: Kott, section 4."""
        return (along_first_axis(self.psus - 1, possible) * possible).sum(axis=0).astype(np.int64)

    def domain_df(self, occupied_psus: Bools) -> Ints:
        """PSUs minus strata that hold members."""
        return occupied_psus.sum(axis=0) - (self.by_stratum(occupied_psus) > 0).sum(axis=0)

    def _in_survey(self, x: Floats | Bools) -> Floats:
        """Each stratum's survey's sum of x (strata, ...), in a shape that broadcasts to that of x."""
        if self.survey is None:
            return x.sum(axis=0)
        return np.array([x[self.survey == each].sum(axis=0) for each in range(self.survey.max() + 1)])[self.survey]

    def _deviations(self, x: Floats) -> tuple[Floats, Floats]:
        """Each stratum's mean, and each PSU's departure from it."""
        means = self.by_stratum(x) * along_first_axis((self.psus > 1) / self.psus, x)
        return means, x - means[self.of_psu]


def design_effect(variance: Floats, sum_of_squares: Floats, size: Floats, n: Floats) -> Floats:
    """A mean's variance over that of a simple random sample with replacement: R's `deff = "replace"`."""
    return divide(variance * size * (n - 1), sum_of_squares)
