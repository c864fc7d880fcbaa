"""In a pool, what is said of one release is what that release gives alone. Expected values are exact arithmetic."""

import numpy as np
import pandas as pd
import pytest
from advice import pooled, single
from samples import DESIGN, rows, uneven
from scipy import stats

TIMES = {"times": {"a": 2012, "b": 2014}}
BY_RELEASE = {"all": {"All": {}}, "release": {"A": {"RELEASE": ["a"]}, "B": {"RELEASE": ["b"]}}}
TABLES = {"T": ["all"], "By release": ["release"]}


def paired(seed, df=None):
    """Eight strata of two PSUs, with a replicate for each."""
    persons = uneven(seed, 96).assign(stratum=np.arange(96) // 12, side=np.arange(96) % 2)
    for k in range(8):
        persons[f"R{k + 1}"] = persons.w * np.where(persons.stratum == k, 2 * persons.side, 1)
    replicates = {"method": "jk2", "columns": "R1..R8"} | ({"df": df} if df else {})
    return persons, {"design": {"weight": "w", "replicates": replicates}}


def jackknife_se(persons):
    known = persons.dropna(subset="y")
    return np.sqrt(8 * np.var([np.average(known.y, weights=known[f"R{k + 1}"]) for k in range(8)]))


@pytest.mark.parametrize(("stated", "own", "both"), [((8, 8), [8, 8], 16), ((5, None), [5, 7], 14)])
def test_each_release_keeps_its_df(tmp_path, stated, own, both):
    (a, of_a), (b, of_b) = paired(1, stated[0]), paired(2, stated[1])
    items = {"y": {"interval": "t"}, "of a": {"mean": "y", "among": {"RELEASE": ["a"]}}}
    keys = {"dimensions": BY_RELEASE, "tables": TABLES, "items": items, "trends": {"t": {"items": "y", "tables": "T"}}}
    found = pooled(tmp_path, {"a": a, "b": b}, {"a": of_a, "b": of_b}, TIMES, **keys).tables
    df = found["estimates"].set_index(["item", "cell"]).df
    assert [df["y", "A"], df["y", "B"], df["of a", "All"]] == [*own, own[0]]
    assert df["y", "All"] >= both
    assert found["pooling"].query("cell == 'All'").nominal_df.tolist() == own

    trend, errors = found["trends"], np.array([jackknife_se(a), jackknife_se(b)])
    assert trend.df[:2].tolist() == own
    assert trend.se.tolist() == pytest.approx([*errors, np.hypot(*errors) / 2])
    assert (trend.ci_high - trend.estimate)[:2].tolist() == pytest.approx(stats.t.ppf(0.975, own) * errors)


@pytest.mark.parametrize("same_psus", [False, True])
def test_a_trends_rows_are_those_of_the_release_alone(tmp_path, same_psus):
    """The second release lacks a PSU that the first has."""
    years = {"a": uneven(1), "b": uneven(2).query("not (stratum == 4 and psu == 4)")}
    items = {"y": {"interval": "t"}, "t": {"total": "y"}, "s": {"share": {"y": {"above": 25}}}}
    trends = {"t": {"items": [*items], "tables": "T"}}
    found = pooled(tmp_path, years, None, TIMES | {"same_psus": same_psus}, items=items, trends=trends)
    alone = single(tmp_path, years["b"], items=items).tables["estimates"]
    figures = ["item", "n", "estimate", "se", "se_adjusted", "df", "ci_low", "ci_high", "flag", "note"]
    ours = found.tables["trends"].query("release == 'b'").reset_index()
    pd.testing.assert_frame_equal(ours[figures], alone[figures], check_dtype=False, rtol=1e-12)


def test_a_cell_of_one_release_has_its_nominal_df_whatever_column_defines_it(tmp_path):
    years = {"a": uneven(1).assign(year=2012), "b": uneven(2).assign(year=2014)}
    dimensions = {"all": {"Both": {}, "2012": {"year": [2012]}}}
    found = pooled(tmp_path, years, dimensions=dimensions, items={"y": {"interval": "t"}})
    assert found.tables["estimates"].df.tolist() == [16, 8]


@pytest.mark.parametrize(("rule", "variances"), [("adjust", [20, 16 + 4 + 441]), ("average", [8, 1.5 * 20])])
def test_the_variances_of_independent_totals_add_up(tmp_path, rule, variances):
    """In b the mean PSU total is 9, so under `adjust` its lonely PSU adds (30 − 9)²."""
    a = rows((1, 1, 1), (1, 2, 3), (2, 1, 8)).assign(id=range(3))
    b = rows((1, 1, 1), (1, 2, 5), (2, 1, 3.5), (2, 2, 5.5), (3, 1, 30)).assign(id=range(5))
    own = {name: {"design": DESIGN | {"lonely_psu": rule}} for name in "ab"}
    keys = {
        "dimensions": BY_RELEASE,
        "tables": TABLES,
        "items": {"y": {"total": "y"}},
        "trends": {"t": {"items": "y", "tables": "T"}},
        "differences": {"d": {"cells": ["A", "B"], "items": "y"}},
    }
    found = pooled(tmp_path, {"a": a, "b": b}, own, TIMES, **keys).tables
    assert (found["trends"].se ** 2).tolist() == pytest.approx([*variances, sum(variances) / 4])
    assert found["pooling"].query("cell == 'A'").nominal_df.tolist() == [1, 0]
    assert found["differences"].se[0] ** 2 == pytest.approx(sum(variances) / 4)  # each release's factor is 1/2
