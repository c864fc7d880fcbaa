"""Dates and times. A column keeps the values that its file stores, and each is labelled with its date."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from surveycells import limits
from surveycells.extracts.readers.extract import Extract
from surveycells.keys.codes import canonical_code

Calendar = Callable[[Any], str]  # a stored value -> its name; ValueError or OverflowError if it has none

_DAY = 86_400
_SAS_EPOCH = datetime(1960, 1, 1)
_SPSS_EPOCH = datetime(1582, 10, 14)
_R_EPOCH = datetime(1970, 1, 1)
_SAS_DAYS = (
    r"DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|([BE]|IS)8601DA|(WEEK|WORD)DAT[EX]|MONYY|YYMON|JULIAN"
    r"|NLDATE[A-Z]*|EURDF(DD|DE|MY|WDX|WKX)"
)
_SAS_SECONDS = r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX)|([BE]|IS)8601D[NTXZ]|NLDATM[A-Z]*|EURDFDT"
_SPSS_SECONDS = r"[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR"
_STATA_PERIODS = {"w": (52, "{}w{}"), "m": (12, "{}-{:02}"), "q": (4, "{}q{}"), "h": (2, "{}h{}")}
_AFTER_LEAP_SECONDS = sorted(
    [datetime(year, 7, 1) for year in (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)]
    + [datetime(year, 1, 1) for year in (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)]
)


def label_dates(extract: Extract, column: str, calendar: Calendar, values: pd.Series | None = None) -> None:
    """`values` are those of one batch, or by default of all. A day stands in a condition for any time on it."""
    if values is None:
        values = pd.concat(batch[column] for batch in extract.batches())
    distinct = values.dropna().drop_duplicates()
    if column not in extract.dated:
        extract.dated.append(column)
        if len(distinct) > limits.NAMED_DATES:
            return
    elif column not in extract.aliases:  # the first batch decides, so that no condition matches in some only
        return
    labels = extract.value_labels.setdefault(column, {})
    aliases = extract.aliases.setdefault(column, {})
    for value in distinct.sort_values().tolist():
        code = canonical_code(value)
        if code not in labels:
            with suppress(ValueError, OverflowError, TypeError):
                labels[code] = calendar(value)
                day, _, time = labels[code].partition(" ")
                time = time or "00:00:00"
                for alias in (day, f"{day} {time}", f"{day}t{time}"):
                    aliases.setdefault(alias, []).append(code)
    if values.dtype == "str":  # the levels of text follow the order of its labels
        extract.value_labels[column] = dict(sorted(labels.items()))


def written_date(text: str) -> str:
    """The calendar of a date that is held as ISO text."""
    if not re.match(r"\d{4}-\d\d-\d\d", text):
        raise ValueError(text)
    return _named(datetime.fromisoformat(text))


def package_calendar(kind: str, display_format: str) -> Calendar | None:
    """By the format that Stata, SAS or SPSS shows a column in; None unless that is a date's."""
    if kind == "stata":
        found = re.match(r"%-?(?:t|(?=d))([cCdwmqh])", display_format)
        unit = found[1] if found else ""
        if unit in _STATA_PERIODS:
            return partial(_period, *_STATA_PERIODS[unit])
        return {"d": _counted(_SAS_EPOCH, _DAY), "c": _counted(_SAS_EPOCH, 0.001), "C": _with_leap_seconds}.get(unit)
    name = display_format.upper().rstrip("0123456789.")
    if kind == "spss":
        return _counted(_SPSS_EPOCH, 1) if re.fullmatch(_SPSS_SECONDS, name) else None
    if re.fullmatch(_SAS_SECONDS, name):
        return _counted(_SAS_EPOCH, 1)
    return _counted(_SAS_EPOCH, _DAY) if re.fullmatch(_SAS_DAYS, name) else None


def r_calendar(classes: Sequence[str], zones: Sequence[str]) -> Calendar | None:
    if "POSIXct" not in classes:
        return _counted(_R_EPOCH, _DAY) if "Date" in classes else None
    zone: tzinfo = UTC
    with suppress(LookupError, ValueError, OSError, TypeError):
        zone = ZoneInfo(zones[0])
    return lambda seconds: _named((_R_EPOCH.replace(tzinfo=UTC) + timedelta(seconds=seconds)).astimezone(zone))


def _counted(epoch: datetime, seconds: float) -> Calendar:
    return lambda count: _named(epoch + timedelta(milliseconds=round(count * seconds * 1000)))


def _period(in_a_year: int, pattern: str, count: float) -> str:
    years, part = divmod(int(count // 1), in_a_year)
    return pattern.format(1960 + years, part + 1)


def _with_leap_seconds(milliseconds: float) -> str:
    moment = _SAS_EPOCH + timedelta(milliseconds=milliseconds)
    for day in _AFTER_LEAP_SECONDS:
        if moment >= day:
            moment -= timedelta(seconds=1)
    return _named(moment)


def _named(moment: datetime) -> str:
    text = moment.replace(tzinfo=None).isoformat(" ")
    return text.rstrip("0") if moment.microsecond else text.removesuffix(" 00:00:00")
