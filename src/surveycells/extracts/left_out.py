"""Doubts about persons whom an input does not have, or no longer has."""

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.extracts.coded import Coded
from surveycells.extracts.joining import Join
from surveycells.keys.design import Design
from surveycells.keys.survey import Survey

# Persons with no row are a pile-up if there are this many, and so many times as many as have one row.
_FEWEST_WITHOUT, _SHARE_WITHOUT, _PILE = 10, 0.02, 2
_USUAL_ROWS = 5  # in an input other than the foods, it may be usual to have none unless others have this many


def doubt_lost_psus(design: Design, join: Join) -> None:
    """Choosing whole strata, or one of each person's rows, leaves every variance as it was."""
    gone, kept = join.index.unselected, join.index.kept
    if design.replicates or not len(gone) or not all(join.has(name) for name in (design.stratum, design.psu) if name):
        return
    rows = np.arange(len(join.index.left_out))
    stratum = Coded.of(join.with_unselected(design.stratum)).position if design.stratum else np.zeros_like(rows)
    within = Coded.of(join.with_unselected(design.psu)).position if design.psu else rows
    psu = pd.factorize(stratum * (within.max() + 2) + within)[0]
    lost = gone[np.isin(stratum[gone], stratum[kept]) & (within[gone] >= 0) & ~np.isin(psu[gone], psu[kept])]
    if len(lost):
        doubt(
            "inputs.persons.where",
            f"removes {len(gone):,} of the persons, and with them {len(np.unique(psu[lost])):,} of the design's PSUs, "
            "which changes the standard errors.",
            "Move the condition to `population`, which keeps the design whole.",
            "lost-psus",
        )


def doubt_persons_without_records(survey: Survey, join: Join, analysed: np.ndarray) -> None:
    """Someone who did not respond looks like one who reported nothing, unless the list of respondents is right."""
    summed = {variable.source for variable in [*survey.variables.values(), *survey.item_variables.values()]}
    for name, spec in survey.inputs.given().items():
        if name not in summed or name not in join.rows or getattr(spec, "respondents", None) == "persons":
            continue
        rows = join.rows[name][analysed & ~join.nonrespondents(name)]
        without = int((rows == 0).sum())
        is_pile = without >= max(_FEWEST_WITHOUT, _SHARE_WITHOUT * len(rows), _PILE * (rows == 1).sum())
        usual = rows.sum() / max(len(rows) - without, 1)
        everybody_should = usual >= _USUAL_ROWS or (name == "foods" and not spec.where and usual > 0)
        if is_pile and everybody_should:
            doubt(
                f"inputs.{name}",
                f"{without:,} of the {len(rows):,} persons analysed have no row at all, and their sums count as 0.",
                "Under `respondents`, name an input with a row for just those who responded, by its `where` if need "
                "be; that is `persons` if all did.",
                "no-records",
            )
