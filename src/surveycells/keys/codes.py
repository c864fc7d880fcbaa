"""When two spellings are the same code."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
# An exponent needs its sign, as R, pandas and Excel write it: "12E3" is an id, "1e+05" a number.
_NUMERIC_CODE = re.compile(rf"{NUMBER}(?:e[+-][0-9]{{1,2}})?")
_LOGICAL = {"true": "1", "false": "0"}


def canonical_code(value: object) -> str:
    """One spelling for 1, 1.0, "01" and TRUE, and one for "NE" and " ne". Exact for ids of any length."""
    text = column_key(str(value))
    if not _NUMERIC_CODE.fullmatch(text):
        return _LOGICAL.get(text, text)
    digits = format(Decimal(text), "f")
    if "." in digits:
        digits = digits.rstrip("0").rstrip(".")
    return "0" if digits == "-0" else digits


def column_key(name: str) -> str:
    """Column names match whatever their letter case and stray spaces, and however an accent is encoded."""
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()


def is_number(code: str) -> bool:
    return re.fullmatch(NUMBER, code) is not None


def spelled(name: str, names: Iterable[str]) -> str | None:
    """The one of `names` that is the column `name`."""
    names = list(names)
    if name in names:
        return name
    key = column_key(name)
    return next((other for other in names if column_key(other) == key), None)


def leading_text(value: object) -> str:
    """A code as `starts` reads it. Text keeps its leading zeros; 11111000.0 and 1.1111e+07 are 11111000."""
    if isinstance(value, str) and value.isalnum():
        return value.casefold()
    return canonical_code(value)
