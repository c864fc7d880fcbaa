"""Doubts about `design.replicates`: the columns are not what the release file says they are."""

import re
from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from surveycells.doubts import doubt
from surveycells.errors import counted, listed
from surveycells.formulas.arrays import Bools, Floats
from surveycells.formulas.replicate_profile import ReplicateProfile
from surveycells.keys.codes import column_key
from surveycells.keys.design import Replicates

_PERSONS_EXAMINED = 5000
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")
# How many standard errors the mean of a person's replicates may lie from the weight. Half samples are balanced.
_IMBALANCE = {"brr": 0.5, "fay": 0.5, "sdr": 1.0, "jk1": 1.5, "jk2": 1.5, "jkn": 1.5, "bootstrap": 3.0}
# Bounds on `ReplicateProfile.scale`.
_USUAL, _WIDE, _NARROW = (2 / 3, 1.5), (0.3, 3.0), (0.9, 1.1)
_LEAST_WITH_AN_FPC = 0.05

_doubt = partial(doubt, "design.replicates")


def doubt_replicates(
    replicates: Replicates, weight: str, column: Callable[[str], Floats], analysed: Bools, header: Iterable[str]
) -> None:
    """A wrong list of columns upsets every later test, and a wrong form that of the method, so each ends the search."""
    rows = np.flatnonzero(analysed)
    if not len(rows):
        return
    persons = counted(len(rows), "person")
    if len(rows) > _PERSONS_EXAMINED:
        rows = np.random.default_rng(0).choice(rows, _PERSONS_EXAMINED, replace=False)
    weights, columns = column(weight)[rows], np.array([column(name)[rows] for name in replicates.names])
    if _doubt_full_weight(replicates, weight, (columns == weights).all(axis=1), persons):
        return
    if _doubt_short_run(replicates, weight, header, persons):
        return
    if replicates.df and replicates.df > len(columns):
        _doubt(
            f"The intervals for {persons} use {replicates.df:,} df, more than {len(columns):,} replicates can give.",
            "Lower `df`, or remove it.",
            kind="df",
            acceptable=False,
        )
    profile, ones = ReplicateProfile(columns), np.ones(len(rows))
    stated, other = (ones, weights) if replicates.factors else (weights, ones)
    if profile.is_nearer(other, than=stated) and profile.is_centred_on(other, _IMBALANCE["bootstrap"]):
        _doubt_form(replicates, weight, persons)
    elif profile.is_centred_on(stated, _IMBALANCE[replicates.method]):
        _doubt_method(replicates, profile, stated, persons)
    elif not _doubt_method(replicates, profile, profile.means, persons):
        _doubt(
            f"The columns were used as replicates of {weight} for {persons}, but for most their mean is not "
            f"{'1' if replicates.factors else 'that weight'}: they may belong to another weight.",
            "Make `design.weight` and `columns` a pair.",
            kind="other-weight",
        )


def _numbered(name: str) -> tuple[str, int] | None:
    match = _NUMBERED.fullmatch(column_key(name))
    return (match[1], int(match[2])) if match else None


def _doubt_full_weight(replicates: Replicates, weight: str, equals_weight: Bools, persons: str) -> bool:
    """A true replicate may equal the weight too, so a copy of it is doubted only if it is numbered 0."""
    for name, equal in zip(replicates.names, equals_weight, strict=True):
        itself, number = column_key(name) == column_key(weight), _numbered(name)
        if itself or (equal and number and number[1] == 0):
            _doubt(
                f"{name} holds the full-sample weight, and was counted as a replicate for {persons}.",
                "Leave it out of `columns`.",
                kind="full-weight",
                acceptable=not itself,
            )
            return True
    return False


def _doubt_short_run(replicates: Replicates, weight: str, header: Iterable[str], persons: str) -> bool:
    """Looks for columns that carry on the numbering, in either direction. Number 0 is usually the full weight."""
    named = {number for name in replicates.names if (number := _numbered(name))}
    spare = {
        number: name
        for name in header
        if (number := _numbered(name)) and number[1] and number not in named and column_key(name) != column_key(weight)
    }
    left_out = {}
    for stem, start in named:
        for step in (-1, 1):
            at = start + step
            while (stem, at) in spare:
                left_out[stem, at] = spare[stem, at]
                at += step
    if left_out:
        _doubt(
            f"The variances for {persons} use {len(replicates.names):,} replicates, but the file also has "
            f"{listed([name for _, name in sorted(left_out.items())])}.",
            "Name them all in `columns`.",
            kind="fewer-columns",
        )
    return bool(left_out)


def _doubt_form(replicates: Replicates, weight: str, persons: str) -> None:
    if replicates.factors:
        _doubt(
            f"The columns were multiplied by {weight} for {persons}, but they look like whole weights already.",
            "Set `factors: false`.",
            kind="factors",
            acceptable=False,
        )
    elif replicates.factors is None:
        _doubt(
            f"The columns were used as whole weights for {persons}, but they average 1, as factors on {weight} do.",
            "Set `factors: true`, or `factors: false` if they are whole weights.",
            kind="factors",
            acceptable=False,
        )


def _doubt_method(replicates: Replicates, profile: ReplicateProfile, centre: Floats, persons: str) -> bool:
    """Zeros that are unlike the method's narrow the bounds. Alone they are no fault: `multipliers` may make up."""
    method, zeros = replicates.method, profile.share_of_zeros
    scale = profile.scale(centre, np.array(replicates.coefficients))
    lacks_zeros = method in ("brr", "jk1") and zeros == 0
    half_zeros = method == "fay" and zeros > 0.3
    low, high = _NARROW if lacks_zeros or half_zeros else _WIDE if method in ("sdr", "bootstrap") else _USUAL
    if replicates.multipliers:
        low = _LEAST_WITH_AN_FPC
    if np.isnan(scale) or low <= scale <= high:
        return False
    done = f"The variances for {persons} were scaled for {method}, but"
    effect = f"The SEs may be about {np.sqrt(scale):.2g} times what they should be."
    if lacks_zeros and method == "brr":
        _doubt(
            f"{done} no replicate weight is zero.",
            "Set `method: fay` and its `rho`.",
            "method",
            acceptable=False,
            private=effect,
        )
    elif half_zeros:
        _doubt(
            f"{done} about half of the replicate weights are zero.",
            "Set `method: brr`.",
            "method",
            acceptable=False,
            private=effect,
        )
    else:
        _doubt(
            f"{done} the replicate weights vary too {'little' if scale < low else 'much'} for that.",
            "Check `method`, `rho` and `multipliers` against the survey's documentation.",
            kind="scale",
            private=effect,
        )
    return True
