"""Doubts about persons whom an input does not have, or no longer has."""

import numpy as np
import pandas as pd

from surveycells.doubts import doubt
from surveycells.extracts.coded import Coded
from surveycells.extracts.joining import Join
from surveycells.keys.design import Design
from surveycells.keys.survey import Survey

# Where respondents have this many rows on average, a tenth of them do not have none by chance.
_USUAL_ROWS, _SHARE_WITHOUT, _FEWEST_WITHOUT = 5, 0.1, 10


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
    """With no list of respondents, nothing tells one who reported nothing from someone who did not respond."""
    summed = {variable.source for variable in [*survey.variables.values(), *survey.item_variables.values()]}
    for name, spec in survey.inputs.given().items():
        respondents_known = survey.inputs.totals or getattr(spec, "respondents", None)
        if name not in summed or name not in join.rows or spec.where or respondents_known:
            continue
        rows = join.rows[name][analysed]
        without = int((rows == 0).sum())
        others_have_many = rows.sum() >= _USUAL_ROWS * (rows > 0).sum() > 0
        if others_have_many and without >= max(_SHARE_WITHOUT * len(rows), _FEWEST_WITHOUT):
            doubt(
                f"inputs.{name}",
                f"{without:,} of the {len(rows):,} persons analysed have no row at all, and their sums count as 0.",
                "Name the input that lists those who responded under `respondents`; that is `persons` if all did.",
                "no-records",
                acceptable=False,
            )
