"""Small synthetic samples, and short ways to analyse one."""

import numpy as np
import pandas as pd

from surveycells import analyse

DESIGN = {"stratum": "stratum", "psu": "psu", "weight": "w"}
KEYS = {"design": DESIGN, "dimensions": {"all": {"All": {}}}, "tables": {"T": ["all"]}, "items": {"y": {}}}


def rows(*values):
    """From (stratum, PSU, y), with weight 1."""
    return pd.DataFrame(values, columns=["stratum", "psu", "y"]).assign(w=1.0)


B = rows((1, 1, 1), (1, 2, 3), (2, 1, 5), (2, 2, 7))


def uneven(seed=0, count=240):
    """Unequal weights, strata of 2 to 4 unequal PSUs, a sparse group, and missing values."""
    random = np.random.default_rng(seed)
    units = [(k, j) for k, size in enumerate([2, 3, 2, 4, 2], 1) for j in range(1, size + 1)]
    unit = np.r_[np.arange(len(units)), random.choice(len(units), count - len(units), p=random.dirichlet([4] * 13))]
    frame = pd.DataFrame([units[each] for each in unit], columns=["stratum", "psu"])
    return frame.assign(
        id=np.arange(1, count + 1),
        w=random.lognormal(3, 0.6, count).round(3),
        group=random.choice([1, 2, 3], count, p=[0.55, 0.4, 0.05]),
        age=random.integers(1, 80, count),
        x=random.lognormal(7, 0.3, count).round(2),
        y=np.where(random.random(count) < 0.1, np.nan, random.lognormal(3 + 0.03 * unit, 0.7).round(2)),
    )


def tables(persons, design=None, **keys):
    return analyse(persons, {**KEYS, "design": {**DESIGN, **(design or {})}, **keys})


def estimate(persons, cell=None, design=None, **keys):
    """The one row of the estimates, for the cell with this condition."""
    return tables(persons, design, dimensions={"all": {"All": cell or {}}}, **keys).estimates.iloc[0]
