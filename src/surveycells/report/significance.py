"""Hands printed tables the published rows of the tests, trends and differences that they name."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from surveycells.analyses import ANALYSES
from surveycells.printing.significance import PValues, Significance, p_values_in
from surveycells.results.declaration import ResultTable


def significance_of(named: Mapping[str, Any], published: Callable[[ResultTable, Any], pd.DataFrame]) -> Significance:
    """`named` has the entries by the key of their analysis, and `published` gives a table for those entries."""
    p_values: list[PValues] = []
    pairs = {}
    for analysis in ANALYSES:
        if not (entries := named.get(analysis.key)):
            continue
        table = published(analysis.tables[0], entries)
        for name, entry in entries.items():
            rows = table[table["name"] == name]
            if analysis.printed_as == "letters":
                rows = rows.assign(
                    deciding=rows["p_adjusted" if entry.adjust else "p_value"], is_adjusted=bool(entry.adjust)
                )
                pairs[name] = list(rows.itertuples(index=False))
            else:
                p_values += p_values_in(
                    name, entry.across, list(rows.itertuples(index=False)), analysis.p_values_in_words
                )
    return Significance(p_values, pairs)
