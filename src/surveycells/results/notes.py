"""Notes on the rows of result tables. A row has their sentences for the reader, and their codes for programs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self
from urllib.parse import quote, unquote


@dataclass(frozen=True)
class Note:
    code: str
    template: str  # with {} for each of `values`
    printed: bool = True  # whether a printed table may have it as a footnote
    values: tuple[str, ...] = ()

    def of(self, *values: object) -> Self:
        return replace(self, values=tuple(map(str, values)))

    @property
    def sentence(self) -> str:
        return self.template.format(*self.values)

    @property
    def token(self) -> str:
        """The code, and then each value after a colon. It holds no space."""
        return ":".join([self.code, *(quote(value, safe="") for value in self.values)])


def noted(*notes: Note) -> dict[str, str | None]:
    """The two columns of a row that has these notes."""
    return {
        "note": " ".join(note.sentence for note in notes) or None,
        "note_codes": " ".join(note.token for note in notes) or None,
    }


def notes_in(note_codes: object, known: Iterable[Note]) -> list[Note]:
    """Those of the `known` notes that a row has, in its order."""
    if not isinstance(note_codes, str):
        return []
    by_code = {note.code: note for note in known}
    found = []
    for token in note_codes.split():
        code, *values = token.split(":")
        if code in by_code:
            found.append(by_code[code].of(*map(unquote, values)))
    return found


def has_note(note_codes: object, note: Note) -> bool:
    return bool(notes_in(note_codes, [note]))


OUT_OF_RANGE = Note("out-of-range", "The numbers are too large or too small to compute with.")
