"""Differences between two cells, which may overlap and share PSUs, and between independent releases."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from surveycells.analyses.differences.keys import Difference, Keys
from surveycells.analyses.differences.pairs import Pair, pairs_of
from surveycells.analyses.differences.tables import DIFFERENCES, FAMILY, REFITTED
from surveycells.errors import InputError
from surveycells.estimation.combinations import Combined, combined, terms_of
from surveycells.estimation.contrasts import SIDE_WITHOUT_SE, contrast, rows_by_key, with_tests
from surveycells.estimation.modelled import ModelledFigures
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import divide, root
from surveycells.formulas.intervals import satterthwaite_df
from surveycells.formulas.multiplicity import holm
from surveycells.results.declaration import Record
from surveycells.results.frames import result_frame
from surveycells.results.notes import Note, noted

_NOT_IN_OTHER = Note("not-in-other", "The other release does not publish it.")
_CONVENTIONAL_DF = Note("conventional-df", "Kott's adjustment does not apply: the df combines the two conventional df.")


@np.errstate(over="ignore", invalid="ignore")
def difference_table(
    keys: Keys,
    tabulation: Tabulation,
    sample: Sample,
    estimates: pd.DataFrame,
    others: Mapping[str, pd.DataFrame],
    modelled: Sequence[ModelledFigures],
    level: float,
) -> pd.DataFrame:
    """`others` holds the published estimates of each release that is compared."""
    rows = []
    for name, difference in keys.items():
        if difference.release:
            found = _between_releases(name, difference, estimates, others[difference.release])
        else:
            found = _between_cells(difference, tabulation, sample, estimates, modelled)
        rows += [{"name": name, **row} for row in found]
    table = with_tests(result_frame(DIFFERENCES, rows), level)
    adjusted = table[table["name"].isin([name for name, difference in keys.items() if difference.adjust])]
    for _, family in adjusted.groupby(list(FAMILY), dropna=False)["p_value"]:
        table.loc[family.index, "p_adjusted"] = holm(family.to_numpy())
    return table


def _paired(first: Record, second: Record, joint: Combined | None = None, scale: float = 1) -> Record:
    row = contrast([first, second], [1, -1], joint, scale)
    return row | {"other_table": second["table"], "other_cell": second["cell"]}


def _between_cells(
    difference: Difference,
    tabulation: Tabulation,
    sample: Sample,
    estimates: pd.DataFrame,
    modelled: Sequence[ModelledFigures],
) -> Iterator[Record]:
    pairs = pairs_of(difference, tabulation)
    sums = [[*terms_of(tabulation, pair.first), *terms_of(tabulation, pair.second, -1)] for pair in pairs]
    sides = rows_by_key(
        estimates, {pair.first.table for pair in pairs} | {pair.second.table for pair in pairs}, difference.items
    )
    for name in difference.items:
        item = tabulation.items[name]
        if item.statistic.is_modelled:
            yield from (row for figures in modelled for row in _of_a_model(name, pairs, figures))
            continue
        for pair, joint in zip(pairs, combined(tabulation, sample, {name: item}, sums), strict=True):
            first, second = sides[*pair.first.key, name], sides[*pair.second.key, name]
            row = _paired(first, second, joint, item.statistic.multiplier())
            covariance = (np.square(first["se"]) + np.square(second["se"]) - np.square(row.get("se", np.nan))) / 2
            yield row | {"covariance": covariance, "within": pair.within}


def _of_a_model(item: str, pairs: Sequence[Pair], figures: ModelledFigures) -> Iterator[Record]:
    """The difference is taken in each replicate, so that it allows for what the two cells share."""
    sides = rows_by_key(figures.estimates, set(figures.estimates["table"]), [item])
    for pair in pairs if sides else ():
        keys = [(*cell.key, item) for cell in (pair.first, pair.second)]
        first, second = (sides[key] for key in keys)
        row = _paired(first, second) | {"within": pair.within}
        if np.isnan(first["se"] + second["se"]):
            yield row | noted(SIDE_WITHOUT_SE.of("two estimates"), REFITTED)
            continue
        se = float(figures.se(figures.replicates[keys[0]] - figures.replicates[keys[1]]))
        covariance = (first["se"] ** 2 + second["se"] ** 2 - se**2) / 2
        yield row | {"se": se, "covariance": covariance, "df": min(first["df"], second["df"]), **noted(REFITTED)}


def _between_releases(
    name: str, difference: Difference, estimates: pd.DataFrame, other: pd.DataFrame
) -> Iterator[Record]:
    theirs = {(row["table"], row["cell"], row["item"]): row for row in other.to_dict("records")}
    ours = estimates[estimates["table"].isin(difference.tables)] if difference.tables else estimates
    for item in difference.items:
        firsts = ours[ours["item"] == item].to_dict("records")
        pairs = [(row, theirs.get((row["table"], row["cell"], item))) for row in firsts]
        if not any(second and second["statistic"] == first["statistic"] for first, second in pairs):
            raise InputError(
                f"differences.{name}: {difference.release} publishes no such statistic as '{item}' in any of these "
                "cells. Tables, cells and items are matched by name."
            )
        for first, second in pairs:
            if second is None:
                row = _paired(first, {**first, "estimate": np.nan}) | noted(_NOT_IN_OTHER)
            else:
                row = _paired(first, second)
                if "note" not in row:
                    row |= _independent(first, second)
            yield {"other_release": difference.release, **row}


def _independent(*sides: Record) -> Record:
    """Variances add. Each side brings Kott's adjusted variance and effective df, if both sides have them."""
    by_kott = not any(np.isnan(side["se_adjusted"] + side["effective_df"]) for side in sides)
    plain = np.array([side["se"] for side in sides]) ** 2
    a, b = np.array([side["se_adjusted"] for side in sides]) ** 2 if by_kott else plain
    df_a, df_b = (side["effective_df" if by_kott else "df"] for side in sides)
    row = {"se": float(root(plain.sum())), "covariance": 0.0, "df": float(satterthwaite_df(a, df_a, b, df_b))}
    if by_kott:
        return {**row, "se_adjusted": float(root(a + b)), "rel_bias": float(divide(plain.sum(), a + b)) - 1}
    return {**row, **noted(_CONVENTIONAL_DF)}
