"""A formula of means, on synthetic persons: against R survey, against other statistics, and against exact results."""

import advice
import needs
import numpy as np
import pandas as pd
import pytest
import scipy.stats

from surveycells.errors import InputError
from surveycells.extracts.arithmetic import evaluated
from surveycells.extracts.slopes import with_slopes
from surveycells.keys.formula import parsed

RANDOM = np.random.default_rng(8)
PERSONS = pd.DataFrame(
    {"id": range(200), "s": np.arange(200) % 10, "p": np.arange(200) // 10 % 2, "w": RANDOM.uniform(1, 3, 200)}
).assign(x=RANDOM.gamma(4, 1, 200), y=RANDOM.gamma(9, 1, 200), sex=RANDOM.integers(1, 3, 200))
KEYS = {"design": {"stratum": "s", "psu": "p", "weight": "w"}, "dimensions": {"all": {"All": {}}}}


def run(folder, items, persons=PERSONS, **keys):
    return advice.single(folder, persons, **KEYS | {"tables": {"All": ["all"]}} | keys, items=items)


def rows(folder, items, **keys):
    found = run(folder, items, **keys)
    found.sound()
    return found.rows.set_index("item")


def test_the_delta_method_is_that_of_r_survey(tmp_path):
    found = rows(tmp_path, {"a": {"of_means": "sqrt(x) * log(y)"}, "b": {"of_means": "a / y ^ 2 + x"}})
    PERSONS.to_csv(tmp_path / "persons.csv", index=False)
    script = """
    library(survey)
    means <- svymean(~x + y, svydesign(~p, strata = ~s, weights = ~w, nest = TRUE, data = read.csv("persons.csv")))
    found <- svycontrast(means, list(quote(sqrt(x) * log(y)), quote(sqrt(x) * log(y) / y^2 + x)))
    write.csv(cbind(coef(found), SE(found)), "found.csv", row.names = FALSE)
    """
    needs.run_r(script, tmp_path, ["survey"])
    assert found[["estimate", "se"]].to_numpy() == pytest.approx(pd.read_csv(tmp_path / "found.csv").to_numpy())


def test_a_quotient_of_means_is_a_ratio_among_those_who_have_both(tmp_path):
    persons = PERSONS.assign(x=PERSONS.x.where(PERSONS.id % 7 > 0))
    found = rows(tmp_path, {"a": {"of_means": "x / y"}, "b": {"ratio": ["x", "y"]}}, persons=persons)
    figures = ["n", "n_missing", "estimate", "se"]
    assert found.loc["a", figures].tolist() == pytest.approx(found.loc["b", figures].tolist())


def test_a_score_at_its_cap_says_so_and_its_draws_are_those_of_a_censored_normal(tmp_path):
    cap = round(advice.mean(PERSONS, "x") - 0.05, 2)
    score = {"of_means": f"min(x, {cap})"}
    found = rows(tmp_path, {"x": {}, "plain": score, "drawn": score | {"draws": True}})
    assert found.loc["plain", ["estimate", "se"]].tolist() == [cap, 0]
    assert "`draws: true`" in found.note["plain"]
    normal = scipy.stats.norm(found.estimate["x"], found.se["x"])
    mean = normal.expect(lambda x: min(x, cap), points=[cap], lb=0, ub=10)
    sd = normal.expect(lambda x: (min(x, cap) - mean) ** 2, points=[cap], lb=0, ub=10) ** 0.5
    figures = found.loc["drawn", ["estimate", "se", "ci_low", "ci_high"]].tolist()
    assert figures == pytest.approx([mean, sd, normal.ppf(0.025), cap], rel=1e-3)


@pytest.mark.parametrize("replicates", [False, True])
def test_draws_of_a_linear_formula_have_the_delta_methods_se_and_add_up(tmp_path, replicates):
    persons = PERSONS.assign(**{f"r{k}": PERSONS.w * RANDOM.uniform(0, 2, 200) for k in range(1, 13)})
    design = {"weight": "w", "replicates": {"method": "bootstrap", "columns": [f"r{k}" for k in range(1, 13)]}}
    formulas = {"a": "min(x, 4)", "b": "max(y, 9)", "both": "a + b", "line": "2 * x - y"}
    items = {name: {"of_means": each, "draws": True} for name, each in formulas.items()}
    keys = {"design": design} if replicates else {}
    found = rows(tmp_path, items | {"plain": {"of_means": "line"}}, persons=persons, **keys)
    assert found.estimate["both"] == pytest.approx(found.estimate["a"] + found.estimate["b"], rel=1e-12)
    assert found.loc["line", ["estimate", "se"]].tolist() == pytest.approx(
        found.loc["plain", ["estimate", "se"]].tolist()
    )


@pytest.mark.parametrize(
    "formula",
    ["x * y - x / y", "x ^ y", "exp(x) + abs(x - y)", "min(x, y, 2) * max(x, 1)", "mean(x, y, 3) * sum(x, y)"],
)
def test_slopes_are_those_of_finite_differences(formula):
    points, steps = np.random.default_rng(1).uniform(0.2, 3, (50, 2)), parsed(formula)

    def at(shift):
        return evaluated(steps, lambda name: (points + shift)[:, "xy".index(name)], len(points))[0]

    expected = np.column_stack([(at(step) - at(-step)) / 2e-6 for step in 1e-6 * np.eye(2)])
    assert with_slopes(steps, ["x", "y"], points).slopes == pytest.approx(expected, abs=1e-6)


def test_a_score_that_every_draw_caps_says_so(tmp_path):
    [row] = rows(tmp_path, {"a": {"of_means": "min(x, 1)", "draws": True}}).itertuples()
    assert (row.estimate, row.se, "in every draw" in row.note) == (1, 0, True)


def test_a_formula_without_a_result_gives_no_figure(tmp_path):
    found = rows(tmp_path, {"a": {"of_means": "log(x - y)"}, "b": {"of_means": "a", "draws": True}})
    assert found[["estimate", "se", "ci_low"]].isna().all(axis=None)
    assert all("no result" in note for note in found.note)


def test_an_item_with_the_name_of_a_column_is_doubted(tmp_path):
    found = run(tmp_path, {"x": {"of_means": "2 * x"}, "total": {"of_means": "x + y"}})
    assert "takes the item 'x'" in found.only("namesake")


SEXES = {"dimensions": {"sex": {"Men": {"sex": [1]}, "Women": {"sex": [2]}}}, "tables": {"Sex": ["sex"]}}
DIFFERENCE = {"differences": {"d": {"cells": ["Men", "Women"], "items": ["a"]}}}


@pytest.mark.parametrize(
    ("items", "keys", "message"),
    [
        ({"a": {"of_means": "2 + 3"}}, {}, "names no column"),
        ({"a": {"of_means": "x", "among": {"sex": [1]}}, "b": {"of_means": "a + y"}}, {}, "whose `among` is not"),
        ({"a": {"of_means": "x", "draws": True}}, SEXES | DIFFERENCE, "with `draws`, whose method gives two cells no"),
        ({"r": {"ratio": ["x", "y"]}, "a": {"of_means": "r"}}, {}, "'r' is a ratio"),
        ({"a0": {"of_means": "x"}} | {f"a{k + 1}": {"of_means": f"a{k} + a{k}"} for k in range(30)}, {}, "steps"),
    ],
)
def test_faults_are_plain(tmp_path, items, keys, message):
    with pytest.raises(InputError, match=message):
        run(tmp_path, items, **keys)
