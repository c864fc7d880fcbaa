"""The published figures of models, as rows of the estimates."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from surveycells.analyses import ANALYSES
from surveycells.results.declaration import ResultTable


def with_modelled_rows(
    estimates: pd.DataFrame, keys: Mapping[str, Any], published: Callable[[ResultTable, Any], pd.DataFrame]
) -> pd.DataFrame:
    """`keys` are by analysis, and `published` gives a table for such keys."""
    parts = [each.as_estimates(published(each.tables[0], keys[each.key])) for each in ANALYSES if keys.get(each.key)]
    filled = [rows for rows in parts if rows is not None and len(rows)]
    return pd.concat([estimates, *filled], ignore_index=True) if filled else estimates
