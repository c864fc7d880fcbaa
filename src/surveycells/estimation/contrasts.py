"""A contrast of estimates, such as one less another, with its interval and p-value."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from surveycells.estimation.combinations import Combined
from surveycells.estimation.notes import BY_REPLICATES, FILLED_SIDE
from surveycells.estimation.tables import ESTIMATES, HIDDEN, SUPPRESSED
from surveycells.formulas import kott
from surveycells.formulas.arrays import root
from surveycells.formulas.intervals import p_value, t_interval
from surveycells.results.declaration import Record
from surveycells.results.frames import without_infinities
from surveycells.results.notes import Note, noted

SIDE_WITHOUT_SE = Note("side-without-se", "One of the {} has no SE.")
_SMALLEST_DF = Note("smallest-df", "The df is the smallest of the cells'.")
_SATTERTHWAITE = Note(
    "satterthwaite", "Kott's model does not apply: the df is Satterthwaite's, from each stratum's estimated variance."
)
_ZERO_SE = Note("zero-se", "The SE is zero: no interval and no test.")


def rows_by_key(
    estimates: pd.DataFrame, tables: Collection[str], items: Collection[str]
) -> dict[tuple[str, str, str], Record]:
    """The estimates of those tables and items, by table, cell and item."""
    chosen = estimates[estimates["table"].isin(tables) & estimates["item"].isin(items)]
    return {(row["table"], row["cell"], row["item"]): row for row in chosen.to_dict("records")}


def contrast(
    sides: Sequence[Record], factors: Sequence[float], joint: Combined | None = None, scale: float = 1
) -> Record:
    """Of rows of the estimates. It has a `note` if it can have no SE; otherwise `joint` gives that."""
    last = sides[-1]["estimate"]  # measured from it, equal estimates give exactly 0
    row = {key: sides[0][key] for key in ESTIMATES.key}
    row["estimate"] = sum(factor * (side["estimate"] - last) for side, factor in zip(sides, factors, strict=True))
    row["flag"] = joint_flag(sides)
    if np.isnan(sum(side["se"] for side in sides)):
        return row | noted(SIDE_WITHOUT_SE.of("two estimates" if len(sides) == 2 else "estimates"))
    if not joint:
        return row
    variance = joint.variance * scale * scale
    row["se"] = float(root(variance)[0])
    if not np.isnan(joint.rel_bias[0]):
        adjusted = root(kott.adjusted_variance(variance, joint.rel_bias))
        return row | {"se_adjusted": float(adjusted[0]), "rel_bias": joint.rel_bias[0], "df": float(joint.df[0])}
    if joint.by_replicates:
        notes = [BY_REPLICATES, _SMALLEST_DF, *([FILLED_SIDE] if joint.filled.any() else [])]
        return row | {"df": min(side["df"] for side in sides), **noted(*notes)}
    return row | {"df": float(joint.df[0]), **noted(_SATTERTHWAITE)}


def joint_flag(sides: Sequence[Record]) -> str:
    flags = {side["flag"] for side in sides}
    for flag in (SUPPRESSED, HIDDEN):
        if flag in flags:
            return flag
    return "" if flags == {""} else "*"


def with_tests(contrasts: pd.DataFrame, level: float) -> pd.DataFrame:
    """The interval and the p-value of each."""
    estimate, df = contrasts.estimate.to_numpy(), contrasts.df.to_numpy()
    se = contrasts.se_adjusted.fillna(contrasts.se).replace(0, np.nan).to_numpy()
    contrasts["ci_low"], contrasts["ci_high"] = t_interval(estimate, se, df, level)
    contrasts["p_value"] = p_value(estimate, se, df)
    for column, value in noted(_ZERO_SE).items():
        contrasts.loc[contrasts.se == 0, column] = value
    return without_infinities(contrasts)
