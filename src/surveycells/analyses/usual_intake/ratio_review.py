"""Doubts about the columns, the scale and the limits of a ratio. They need no fit."""

from itertools import combinations

import numpy as np

from surveycells.analyses.usual_intake.figures import limit_values
from surveycells.analyses.usual_intake.keys import UsualIntake
from surveycells.doubts import doubt
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Floats

_DOUBTFUL_ZEROS = 0.01  # of the denominators; under 0.1% of NHANES's recalls have no energy
_BEYOND_CHANCE = 3
_FAR = 10  # times the typical ratio, or that part of it


def doubt_ratio(about: str, usual: UsualIntake, sample: Sample) -> None:
    amounts, per = (
        np.column_stack([sample.persons.numbers(column)[sample.analysed] for column in columns])
        for columns in (usual.days, usual.per)
    )
    _doubt_half_days(about, usual, amounts, per)
    _doubt_zero_denominators(about, per[~np.isnan(amounts + per)])
    _doubt_crossed_days(about, usual, amounts, per)
    if (positive := (amounts > 0) & (per > 0)).any():
        typical = (usual.scale or 1) * float(np.median(amounts[positive] / per[positive]))
        _doubt_percentage(about, usual, typical)
        _doubt_limits(about, usual, sample, typical)


def _doubt_half_days(about: str, usual: UsualIntake, amounts: Floats, per: Floats) -> None:
    for day, count in enumerate((np.isnan(amounts) != np.isnan(per)).sum(axis=0)):
        if count:
            left_out = "That day of theirs is" if day else "They are"
            columns = f"{usual.days[day]} and {usual.per[day]}"
            done = f"{count:,} of the persons have only one of {columns}. {left_out} left out."
            remedy = "Check that `per` has the same days as `days`, in the same order, and that no zero is left blank."
            doubt(about, done, remedy, "half-days")


def _doubt_zero_denominators(about: str, per: Floats) -> None:
    if len(per) and (zeros := (per == 0).mean()) >= _DOUBTFUL_ZEROS:
        done = f"`per` is zero on {100 * zeros:.1f}% of the days, each taken as half its least positive amount."
        remedy = "If a zero stands for a day with no recall, list it under the input's `missing_codes`."
        doubt(about, done, remedy, "zero-denominators")


def _doubt_crossed_days(about: str, usual: UsualIntake, amounts: Floats, per: Floats) -> None:
    """A person who eats more on one day than on another has, as a rule, more of both. This is a sign test."""
    for one, other in combinations(range(len(usual.days)), 2):
        signs = np.sign(amounts[:, one] - amounts[:, other]) * np.sign(per[:, one] - per[:, other])
        if np.nansum(signs) < -_BEYOND_CHANCE * np.sqrt(np.nansum(signs**2)):
            done = (
                f"where {usual.days[one]} is above {usual.days[other]}, {usual.per[one]} is mostly below "
                f"{usual.per[other]}."
            )
            doubt(about, done, "List the columns of `per` in the order of `days`.", "crossed-days")


def _doubt_percentage(about: str, usual: UsualIntake, typical: float) -> None:
    unit = (usual.unit or "").lower()
    if not any(word in unit for word in ("%", "percent", "per cent")):
        return
    if usual.scale is None:
        done = "the unit is a percentage, but with no `scale` the figures are plain ratios."
        remedy = "Give `scale`: 100 if `days` and `per` have one unit, or 400 for grams of protein per kcal."
        doubt(about, done, remedy, "not-a-percentage")
    elif typical > 100:
        done = "the unit is a percentage, but the ratio is over 100 on most days."
        doubt(about, done, "Check `scale`, and that `days` is the part and `per` the whole.", "not-a-percentage")


def _doubt_limits(about: str, usual: UsualIntake, sample: Sample, typical: float) -> None:
    for name, (_, limit) in usual.limits.items():
        values = limit_values(sample, limit)[sample.analysed]
        far = (values < typical / _FAR) | (values > typical * _FAR)
        if far.any():
            done = f"the limit of '{name}' is under a tenth of a typical day's ratio, or over ten times it."
            remedy = "Check `scale`, and give the limit on that scale: if the figures are percentages, 10 for 10%."
            doubt(about, done, remedy, "limit-off-scale")
