"""Dates name levels and serve in conditions, in every format that marks them."""

import datetime

import pandas as pd
import pyreadstat
import pytest
from needs import run_r
from samples import estimate, rows, tables
from studies import Study

from surveycells.extracts.readers.dates import package_calendar

pytestmark = pytest.mark.xdist_group("dates")

DAYS = ["2020-01-01", "1959-12-31"] * 2
TIMES = ["2020-01-01 12:30:00", "2020-01-01 23:59:59", "2020-01-02 00:00:00", "2020-01-01 12:30:00"]
B = rows((1, 1, 1), (1, 2, 3), (2, 1, 5), (2, 2, 7)).assign(id=[1, 2, 3, 4])
DATED = B.assign(day=pd.to_datetime(DAYS).date, time=pd.to_datetime(TIMES))
KEYS = {
    "dimensions": {
        "day": "day",
        "time": "time",
        "named": {"day": {"day": ["2020-01-01"]}, "all day": {"time": ["2020-01-01"]}, "at": {"time": [TIMES[1]]}},
    },
    "tables": {"D": "day", "T": "time", "N": "named"},
}
MEANS = [("1959-12-31", 5), ("2020-01-01", 3), (TIMES[0], 4), (TIMES[1], 3), ("2020-01-02", 5)]
MEANS += [("day", 3), ("all day", 3.666667), ("at", 3)]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dates")
    DATED.to_csv(folder / "p.csv", index=False)
    DATED.to_parquet(folder / "p.parquet")
    DATED.to_excel(folder / "p.xlsx", index=False)
    pyreadstat.write_por(DATED, folder / "p.por")
    run_r(
        """library(haven); p <- transform(read.csv("p.csv"), day = as.Date(day))
        saveRDS(transform(p, time = as.POSIXct(time, tz = "Asia/Tokyo")), "p.rds")
        p$time <- as.POSIXct(p$time, tz = "UTC")
        write_dta(p, "p.dta"); write_sav(p, "p.sav"); write_xpt(p, "p.xpt"); write_sas(p, "p.sas7bdat")""",
        folder,
        ["haven"],
    )
    return folder


def estimates_from(folder, path, **keys):
    study = Study(folder)
    study.describe(inputs={"persons": {"path": str(path), "id": "id"}}, **keys)
    study.build()
    return study.table("estimates")


def means(estimates):
    return list(zip(estimates.cell, estimates.estimate.round(6), strict=True))


@pytest.mark.parametrize("suffix", ["dta", "sav", "por", "xpt", "sas7bdat", "rds", "parquet", "xlsx"])
def test_levels_and_conditions(tmp_path, files, suffix):
    assert means(estimates_from(tmp_path, files / f"p.{suffix}", **KEYS)) == MEANS


def test_a_data_frame():
    assert means(tables(DATED, **KEYS).estimates) == MEANS
    assert estimate(DATED.astype({"time": "category"}), {"time": [datetime.date(2020, 1, 2)]}).estimate == 5


def test_the_stored_number_still_serves(tmp_path, files):
    levels = {"code": {"day": [21915]}, "range": {"day": {"below": 0}}}
    found = estimates_from(tmp_path, files / "p.dta", dimensions={"group": levels}, items={"day": {}})
    assert means(found) == [("code", 21915), ("range", -1)]


@pytest.mark.parametrize(
    ("kind", "shown_as", "value", "name"),
    [
        ("stata", "%tdCCYY-NN-DD", 21915, "2020-01-01"),
        ("stata", "%d", 21915, "2020-01-01"),
        ("stata", "%tC", 21915 * 86_400_000 + 27_000, "2020-01-01"),
        ("stata", "%tm", -1, "1959-12"),
        ("stata", "%tq", 241, "2020q2"),
        ("stata", "%tw", 52, "1961w1"),
        ("xpt", "YYMMDD10.", 21915, "2020-01-01"),
        ("xpt", "E8601DT19", 1.5, "1960-01-01 00:00:01.5"),
        ("spss", "ADATE10", 86_400, "1582-10-15"),
        ("stata", "%ty", 2020, None),
        ("stata", "%9.0g", 1, None),
        ("xpt", "TIME8", 1, None),
        ("spss", "DTIME11", 1, None),
    ],
)
def test_display_formats(kind, shown_as, value, name):
    calendar = package_calendar(kind, shown_as)
    assert (calendar and calendar(value)) == name
