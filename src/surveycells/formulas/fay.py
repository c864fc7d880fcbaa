"""Fay's replicates, made from strata and PSUs. For a total they give the linearization variance exactly."""

import numpy as np

from surveycells.formulas.arrays import Floats
from surveycells.formulas.design import Strata
from surveycells.formulas.replicates import Replication

FAY = 0.3
MOST_CONTRASTS = 255
_LEAST_FACTOR = 0.04


def fay_replicates(strata: Strata) -> tuple[Floats, Replication, int]:
    """The factors (replicates, PSUs), how to combine the replicates, and the most df that they can have.

    A stratum of n PSUs has n − 1 orthonormal contrasts, and each takes its signs from a column of a Hadamard matrix.
    With two PSUs that is Fay's 1.7 and 0.3; with three, the factors stay between 0.04 and 1.96.
    """
    multipliers = strata.multipliers(np.ones(len(strata.psus), dtype=bool))
    varying = np.flatnonzero((multipliers > 0) & ((strata.psus > 1) | strata.lonely))
    if (strata.psus[varying] - 1).sum() <= MOST_CONTRASTS:
        most_in_a_stratum = MOST_CONTRASTS
    else:
        most_in_a_stratum = max(MOST_CONTRASTS // len(varying), 1)
    contrasts = [_contrasts(int(strata.psus[stratum]), most_in_a_stratum) for stratum in varying]
    columns = min(sum(map(len, contrasts)), MOST_CONTRASTS)
    hadamard: Floats = np.ones((1, 1))
    while len(hadamard) <= columns:
        hadamard = np.block([[hadamard, hadamard], [hadamard, -hadamard]])
    moves = np.zeros((len(hadamard), len(strata.of_psu)))
    used = 0
    for stratum, stratum_contrasts in zip(varying, contrasts, strict=True):
        signs = hadamard[:, 1 + (used + np.arange(len(stratum_contrasts))) % columns]
        moves[:, strata.of_psu == stratum] = np.sqrt(multipliers[stratum]) * signs @ stratum_contrasts
        used += len(stratum_contrasts)
    step = min(1 - FAY, (1 - _LEAST_FACTOR) / max(np.abs(moves).max(), 1))
    coefficients = np.full(len(moves), 1 / (len(moves) * step**2))
    return 1 + step * moves, Replication(coefficients, True), columns


def _contrasts(psus: int, most: int) -> Floats:
    """(contrasts, PSUs), scaled for the stratum's variance. If there would be too many, PSUs are dealt into groups."""
    if psus == 1:
        return np.ones((1, 1))
    groups = min(psus, most + 1)
    in_group = np.arange(psus)[:, None] % groups == np.arange(1, groups)
    orthonormal = np.linalg.qr(np.column_stack([np.ones(psus), in_group]))[0][:, 1:].T
    first = orthonormal[np.arange(groups - 1), np.arange(1, groups)]
    return orthonormal * np.sign(first)[:, None] * np.sqrt(psus / (groups - 1))  # signs that no library chooses
