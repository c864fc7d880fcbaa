"""Makes the DataFrame of a result table, with its notes."""

from typing import Any

import numpy as np
import pandas as pd

from surveycells.results.declaration import ResultTable
from surveycells.results.notes import OUT_OF_RANGE, Note, has_note, noted


def result_frame(table: ResultTable, content: Any = ()) -> pd.DataFrame:
    """From columns or records: the table's columns in their order and types, null where none is given."""
    frame = pd.DataFrame(content).reindex(columns=list(table.columns))
    return without_infinities(frame.astype({name: column.kind for name, column in table.columns.items()}))


def without_infinities(frame: pd.DataFrame) -> pd.DataFrame:
    """Each becomes a null, and the row's note says so."""
    infinite = np.isinf(frame.select_dtypes("float"))
    rows = infinite.any(axis=1)
    if not rows.any():
        return frame
    frame = frame.assign(**{column: frame[column].mask(infinite[column]) for column in infinite})
    if "note_codes" in frame:
        rows &= ~frame["note_codes"].map(lambda codes: has_note(codes, OUT_OF_RANGE)).astype(bool)
    for column, addition in (("note", OUT_OF_RANGE.sentence), ("note_codes", OUT_OF_RANGE.token)):
        if column in frame:
            before = frame[column].astype("str")
            frame[column] = before.mask(rows, (before.fillna("") + f" {addition}").str.strip())
    return frame


class Notes:
    """The notes of each entry of an array. `where` is a mask that broadcasts to its shape."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = shape
        self._lists: list[tuple[Note, ...]] = [()]
        self._which = np.zeros(shape, dtype=np.int64)

    def add(self, where: Any, note: Note) -> None:
        self.add_at(np.broadcast_to(where, self.shape), note)

    def add_at(self, index: Any, note: Note) -> None:
        before = self._which[index]
        distinct, position = np.unique(before, return_inverse=True)
        self._which[index] = len(self._lists) + position.reshape(np.shape(before))
        self._lists += [(*self._lists[each], note) for each in distinct]

    def replace(self, where: Any, note: Note) -> None:
        self.replace_at(np.broadcast_to(where, self.shape), note)

    def replace_at(self, index: Any, note: Note) -> None:
        self._which[index] = len(self._lists)
        self._lists.append((note,))

    def remove_at(self, index: Any, *notes: Note) -> None:
        before = self._which[index]
        distinct, position = np.unique(before, return_inverse=True)
        self._which[index] = len(self._lists) + position.reshape(np.shape(before))
        self._lists += [tuple(note for note in self._lists[each] if note not in notes) for each in distinct]

    def columns(self) -> dict[str, np.ndarray]:
        rows = [noted(*notes) for notes in self._lists]
        return {name: np.array([row[name] for row in rows], dtype=object)[self._which] for name in rows[0]}
