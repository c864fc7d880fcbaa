"""Makes a result table, with its notes."""

from typing import Any

import numpy as np
import pandas as pd

from surveycells.results.declaration import SCHEMAS, TEXT

OUT_OF_RANGE = "The numbers are too large or too small to compute with."
FEW_CARRY = "So few persons carry this estimate that no interval can be relied on."
CENSUS = "Every PSU was taken: no sampling error."


def result_table(name: str, content: Any) -> pd.DataFrame:
    """From columns or records: the table's columns in their order and types, null where none is given."""
    schema = SCHEMAS[name]
    frame = pd.DataFrame(content).reindex(columns=list(schema))
    return without_infinities(frame.astype({column: kind for column, (kind, _) in schema.items()}))


def without_infinities(table: pd.DataFrame) -> pd.DataFrame:
    """Each becomes a null, and the row's note says so."""
    infinite = np.isinf(table.select_dtypes("float"))
    if not (rows := infinite.any(axis=1)).any():
        return table
    table = table.assign(**{column: table[column].mask(infinite[column]) for column in infinite})
    if "note" in table:
        notes = table["note"].astype(TEXT).fillna("").str.replace(OUT_OF_RANGE, "")
        table["note"] = table["note"].astype(TEXT).mask(rows, (notes + f" {OUT_OF_RANGE}").str.strip())
    return table


class Notes:
    """Sentences for the entries of an array."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.text = np.full(shape, "", dtype=object)

    def add(self, where: Any, sentence: str) -> None:
        self.text[np.broadcast_to(where, self.text.shape)] += f"{sentence} "

    def finished(self) -> np.ndarray:
        position, distinct = pd.factorize(self.text.ravel())
        return np.array([text.strip() or None for text in distinct], dtype=object)[position].reshape(self.text.shape)
