"""R's .rds and .RData. Only the wanted columns of the parsed file are converted."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from surveycells.doubts import doubt
from surveycells.errors import InputError, did_you_mean, listed
from surveycells.extracts.readers.dates import label_dates, r_calendar
from surveycells.extracts.readers.extract import Extract, Wanted, positions_of
from surveycells.extracts.readers.r_objects import (
    COMPACT,
    INTEGER,
    LOGICAL,
    REAL,
    STRINGS,
    GuessedText,
    RObject,
    parse_r,
)
from surveycells.extracts.readers.r_stream import NA_INTEGER
from surveycells.extracts.readers.source import Source, damaged
from surveycells.extracts.readers.typed import whole_extract
from surveycells.keys.file_options import FileOptions
from surveycells.text_encoding import require_known

_NA_INTEGER64 = -(2**63)
_SEQUENCES = {"compact_intseq": INTEGER, "compact_realseq": REAL}
_LONGEST_SEQUENCE = 2**20  # in an attribute
_FRAME_OF_DESIGN = {  # by the class of R survey's design: R code that gives its data and weights
    "survey.design": "cbind(model.frame(design), design_weight = weights(design))",
    "svyrep.design": 'cbind(model.frame(design), design_weight = weights(design, "sampling"), '
    'replicate = unname(weights(design, "analysis")))',
}


def read_r_data(source: Source, options: FileOptions, wanted: Wanted) -> Extract:
    encoding = require_known(options.encoding, source.name) if options.encoding else None
    if re.match(rb"RD[XAB]1\r?\n", source.head):
        raise InputError(
            f"{source.name}: is in version 1 of R's format, which is not read. "
            "In R, load() it and save() it again, without `version = 1`."
        )
    try:
        content = b"".join(source.blocks())
        most_rows = max(len(content), _LONGEST_SEQUENCE)  # any column but a sequence takes bytes for each row
        root = parse_r(content, encoding)
        del content
        frame = _chosen_frame(root, source.name, None if source.member else options.member)
        rows = _rows(frame, most_rows)
        if rows > most_rows:
            raise damaged(source.name, f"it claims {rows:,} rows, and has the values of far fewer")
        return _extract(frame, rows, source.name, options, wanted)
    except InputError:
        raise
    except RecursionError:
        raise InputError(f"{source.name}: holds objects nested too deeply. In R, saveRDS() the data alone.") from None
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, MemoryError) as error:
        raise damaged(source.name, error) from None


def _extract(frame: RObject, rows: int, file: str, options: FileOptions, wanted: Wanted) -> Extract:
    header = [name or "" for name in _attribute(frame, "names")]
    columns = {name: frame.value[at] for name, at in positions_of(wanted, header, file).items()}
    arrays = {name: _array(column, rows, f"{file}, column {name}") for name, column in columns.items()}
    if any(len(array) != rows for array in arrays.values()):
        raise damaged(file, "its columns differ in length")
    extract = whole_extract(file, header, arrays, wanted, options)
    for name, column in columns.items():
        if label := _attribute(column, "label"):
            extract.labels[name] = " ".join(map(str, label))
        levels = [level or "" for level in _attribute(column, "levels")]
        labels = _attribute(column.attributes["labels"], "names") if "labels" in column.attributes else []  # haven's
        if _is_factor(column):
            extract.label_levels(name, levels, numbered=True)
        elif labels:
            extract.label_codes(name, dict(zip(_attribute(column, "labels"), labels, strict=True)))
        elif levels and _expanded(column, rows).kind == INTEGER:  # what unclass() leaves of a factor
            extract.label_codes(name, {code: str(level) for code, level in enumerate(levels, 1)})
        _doubt_guessed_text(file, name, [*levels, *labels, *(column.value if column.kind == STRINGS else [])])
        if calendar := r_calendar(_attribute(column, "class"), _attribute(column, "tzone")):
            label_dates(extract, name, calendar)
    return extract


def _is_factor(column: RObject) -> bool:
    return "factor" in _attribute(column, "class")


def _doubt_guessed_text(file: str, column: str, texts: list[Any]) -> None:
    guessed = next((text for text in texts if isinstance(text, GuessedText)), None)
    if guessed:
        done = f"column {column} is in an encoding that the file does not name, so it is read as Windows-1252."
        remedy = "Confirm or change that with `encoding`, such as cp1252 or cp1250."
        doubt(file, done, remedy, "encoding", private=f"It gives '{guessed}'.", acceptable=False)


def _attribute(node: RObject, name: str) -> list[Any]:
    found = _expanded(node.attributes.get(name, RObject(STRINGS, [])), _LONGEST_SEQUENCE)
    return found.value if found.kind == STRINGS else found.value.tolist() if found.kind in (INTEGER, REAL) else []


def _rows(frame: RObject, most: int) -> int:
    """R writes the row names 1 to n as NA and ±n."""
    names = _expanded(frame.attributes["row.names"], most).value
    return abs(int(names[1])) if len(names) == 2 and names[0] == NA_INTEGER else len(names)


def _expanded(node: RObject, longest: int) -> RObject:
    """A vector that R keeps in a compact form, written out."""
    if node.kind != COMPACT:
        return node
    form, state = node.value
    if form in _SEQUENCES:
        count, first, step = state.value
        if not 0 <= count <= longest:
            raise ValueError("a sequence is too long")
        if step not in (1, -1) or not abs(first) <= 2**53:
            raise ValueError("a sequence is not one that R writes")
        values = first + step * np.arange(int(count))
        return RObject(_SEQUENCES[form], values if _SEQUENCES[form] == REAL else values.astype(int), node.attributes)
    if form.startswith("wrap_"):
        inner = state.value[0]
        return replace(
            _expanded(inner if isinstance(inner, RObject) else inner[1], longest), attributes=node.attributes
        )
    if form == "deferred_string":
        numbers, penalty = _expanded(state.value[0][1], longest), state.value[1][1].value[0]
        return RObject(STRINGS, [_as_character(each, penalty) for each in numbers.value.tolist()], node.attributes)
    return node


def _as_character(number: float, penalty: int) -> str | None:
    """As R does it: 15 significant digits with an exponent where that is shorter, and else every whole digit."""
    if isinstance(number, int):
        return None if number == NA_INTEGER else str(number)
    if math.isnan(number):
        return None
    if math.isinf(number):
        return "Inf" if number > 0 else "-Inf"
    mantissa, exponent = f"{number:z.14e}".split("e")
    whole, fraction = mantissa.rstrip("0").split(".")
    scientific = f"{whole}.{fraction}e{exponent}" if fraction else f"{whole}e{exponent}"
    decimals = max(0, len(fraction) - int(exponent))
    plain = f"{number:z.{decimals}f}"
    return plain if len(plain) <= len(scientific) + penalty else scientific


def _chosen_frame(root: RObject, name: str, member: str | None) -> RObject:
    objects = root.tagged or {member or "": root}
    frames = {key: node for key, node in objects.items() if "data.frame" in _attribute(node, "class")}
    if member in objects and member not in frames:
        _refuse_design(objects[member], name)
    if not frames:
        for node in objects.values():
            _refuse_design(node, name)
        raise InputError(f"{name}: holds no data frame. In R, save as.data.frame() of the data.")
    if member in frames or (member is None and len(frames) == 1):
        return _expanded(frames[member or next(iter(frames))], 0)
    hint = did_you_mean(member, frames) if member else ""
    raise InputError(f"{name}: holds the data frames {listed(list(frames))}. Name one with `member`.{hint}")


def _refuse_design(node: RObject, name: str) -> None:
    """Its data alone would mislead: after calibrate() or subset(), they do not have its weights or its PSUs."""
    for kind in _attribute(node, "class"):
        if kind in _FRAME_OF_DESIGN:
            raise InputError(
                f"{name}: holds a design of R survey, not a data frame. In R, with library(survey) and before any "
                f"subset(), save `{_FRAME_OF_DESIGN[kind]}`. Then name its columns under `design`."
            )


def _array(column: RObject, rows: int, place: str) -> pa.Array:
    column = _expanded(column, rows)
    if column.kind not in (STRINGS, LOGICAL, INTEGER, REAL) or _attribute(column, "dim")[1:] not in ([], [1]):
        raise InputError(
            f"{place}: is a list or a matrix, or is raw, complex or kept by a package. "
            "In R, make it a plain vector of numbers or text."
        )
    values, declared = column.value, _attribute(column, "na_values")  # SPSS's, kept by haven
    if column.kind == STRINGS:
        return _texts(values, set(declared), _attribute(column, "na_range"))
    missing = np.isnan(values) if column.kind == REAL else values == NA_INTEGER
    if _is_factor(column):
        levels = pa.array(_attribute(column, "levels"), pa.string())
        if not np.isin(values[~missing], range(1, len(levels) + 1)).all():
            raise damaged(place, "a factor's code has no level")
        return levels.take(pa.array(values - 1, mask=missing))
    if "integer64" in _attribute(column, "class"):
        values = values.view(np.int64)
        missing = values == _NA_INTEGER64
    low, high = _attribute(column, "na_range") or (1, 0)
    missing = missing | np.isin(values, declared) | ((low <= values) & (values <= high))
    return pa.array(values != 0 if column.kind == LOGICAL else values, mask=missing)


def _texts(values: list[str | None], declared: set[str], declared_range: list[str]) -> pa.Array:
    """A range of text is in the order of the characters' codes, as in R's C locale."""
    if declared_range:
        low, high = declared_range
        declared = declared | {text for text in values if text is not None and low <= text <= high}
    return pa.array([None if text in declared else text for text in values], pa.string())
