"""The ratio of two usual intakes against brute force, a known truth, and NCI's table of protein."""

import numpy as np
import pandas as pd
import pytest
import scipy
from drawn_ratios import CELLS, RATIO, analysed, synthetic
from needs import shared
from samples import KEYS
from studies import Study, published_text

import surveycells
from surveycells import InputError
from surveycells.analyses.usual_intake.group import Group
from surveycells.analyses.usual_intake.joint_likelihood import JointParameters
from surveycells.analyses.usual_intake.keys import UsualIntake
from surveycells.analyses.usual_intake.likelihood import Parameters
from surveycells.analyses.usual_intake.ratio import Ratio, RatioDistribution

FULL = {"weekend": ["end1", "end2"], "covariates": "age"}


def model_of(persons):
    y, x, weekend = (persons[[f"{name}{day}" for day in (1, 2, 3)]].to_numpy() for name in ("y", "x", "end"))
    group = Group((), persons.id.to_numpy(), persons.old.to_numpy(), np.array([[1.0, 0], [1, 1]]), {}, y, weekend, x)
    return Ratio(group, UsualIntake(days=["y1", "y2", "y3"], per=["x1", "x2", "x3"], scale=400))


def log_likelihood(group, weights, values):
    """Each person's days of both amounts as one normal vector, in the amounts' own units."""
    powers, beta = values[:2], values[8:].reshape(2, -1).T
    between, within = (np.array([[a, c], [c, b]]) for a, b, c in values[2:8].reshape(2, 3))
    amounts = np.dstack([group.amounts, group.per])
    residuals = (amounts**powers - 1) / powers - group.terms @ beta
    total, recalled = weights @ np.nansum(np.log(amounts), axis=1) @ (powers - 1), ~np.isnan(group.amounts)
    for days in np.unique(recalled, axis=0):
        own, k = (recalled == days).all(axis=1), days.sum()
        normal = scipy.stats.multivariate_normal(cov=np.kron(np.ones((k, k)), between) + np.kron(np.eye(k), within))
        total += weights[own] @ normal.logpdf(residuals[own][:, days].reshape(-1, 2 * k))
    return total


def test_the_fit_is_the_maximum_of_a_brute_force_likelihood():
    persons = synthetic(300)
    persons.loc[persons.id % 5 == 0, ["y2", "x2"]] = persons.loc[persons.id % 4 > 0, ["y3", "x3"]] = np.nan
    model, weights = model_of(persons), persons.w.to_numpy()
    fitted = model.fit(weights).fitted
    y, x = (side.recalls.in_own_units(each) for side, each in zip(model.sides, fitted.sides, strict=True))
    between = [y.between, x.between, fitted.correlation_between * np.sqrt(y.between * x.between)]
    within = [y.within, x.within, fitted.correlation_within * np.sqrt(y.within * x.within)]
    ours = np.array([y.power, x.power, *between, *within, *y.coefficients, *x.coefficients])
    best = log_likelihood(model.group, weights, ours)
    for step in 1e-4 * np.diag(ours):
        up, down = (log_likelihood(model.group, weights, ours + sign * step) - best for sign in (1, -1))
        assert max(up, down) < 0  # so the maximum is within 0.005% of ours, in this parameter


def test_a_replicate_that_starts_from_the_full_fit_and_empties_a_level_gives_what_it_gives_alone():
    persons = synthetic()
    model, young = model_of(persons), persons.query("old == 0")
    started = model.fit(np.where(persons.old, 0, persons.w), model.fit(persons.w.to_numpy()))
    alone = model_of(young).fit(young.w.to_numpy())
    assert started.parameters() == pytest.approx(alone.parameters(), rel=1e-3)
    assert started.means[0] == pytest.approx(alone.means[0], rel=1e-5)


@pytest.mark.parametrize(
    ("sd", "correlation"), [((0.3, 0.2), 0.8), ((0.1, 0.3), 0.5), ((0.3, 0.1), 0.995), ((1e-3, 0.3), -0.9)]
)
def test_the_distribution_against_a_closed_form(sd, correlation):
    """As λ goes to 0, both usual intakes are lognormal, and so is their ratio."""
    model = model_of(synthetic(60))
    for side in model.sides:
        side.recalls.unit, side.for_zero = 1.0, 1e-9
    y, x = Parameters(1e-7, np.array([0.5, 0.3, 9, 0]), sd[0] ** 2, 0.3), Parameters(1e-7, np.zeros(4), sd[1] ** 2, 0.1)
    found = RatioDistribution(model, JointParameters((y, x), correlation, 0))
    spread = np.sqrt(sd[0] ** 2 + sd[1] ** 2 - 2 * correlation * sd[0] * sd[1])
    truth = scipy.stats.lognorm(spread, scale=400 * np.exp(np.array([0.5, 0.8]) + (0.3 - 0.1) / 2))
    shares = np.array([0.001, 0.05, 0.5, 0.9, 0.999])[:, None].repeat(2, axis=1)
    assert found.below(truth.ppf(shares), np.arange(2)) == pytest.approx(shares, abs=1e-4)
    assert found.means == pytest.approx(truth.mean(), rel=1e-4)
    assert found.below(np.array([0, 1e9, np.nan]), 0) == pytest.approx([0, 1, np.nan], abs=1e-7, nan_ok=True)


@pytest.mark.slow
def test_a_known_truth_is_recovered_without_bias():
    truth = synthetic(400_000, 99).truth
    expected = np.array([truth.mean(), *np.percentile(truth, [5, 25, 50, 75, 95]), (truth > 18).mean()])
    tables = []
    for seed in range(30):
        persons = synthetic(1500, seed).assign(psu=lambda each: each.id // 3 % 5)
        tables.append(analysed(persons, FULL | {"above": {"18%": 18}}).usual_intake)
    estimates, low, high = np.array([each[["estimate", "ci_low", "ci_high"]] for each in tables]).transpose(2, 0, 1)
    assert estimates.mean(axis=0)[:6] == pytest.approx(expected[:6], rel=0.01)
    assert estimates.mean(axis=0)[6] == pytest.approx(expected[6], abs=0.01)
    assert ((low < expected) & (expected < high)).mean() >= 0.9


@pytest.mark.slow
def test_protein_as_a_percentage_of_energy_against_nci():
    published = pd.read_csv(shared("expected/nci_usual_published.csv")).query("item == 'protein_pct_energy'")
    ages = [(f"{low}-{high}", {"RIDAGEYR": {"from": low, "to": high}}) for low, high in published.to_numpy()[:, 1:3]]
    protein = {"days": ["DR1TPROT", "DR2TPROT"], "per": ["DR1TKCAL", "DR2TKCAL"], "scale": 400}
    keys = {
        "design": {"stratum": "SDMVSTRA", "psu": "SDMVPSU", "weight": "WTDRD1"},
        "variables": {f"end{day}": {"when": {f"DR{day}DAY": [1, 6, 7]}} for day in (1, 2)},
        "dimensions": {"age": dict(ages[:-1]), "shown": dict(ages)},
        "tables": {"Age": "shown"},
        "items": {"DR1TPROT": {}},
        "usual_intake": {"protein": protein | FULL | {"percentiles": [5, 10, 25, 50, 75, 90, 95]}},
    }
    found = surveycells.analyse(pd.read_csv(shared("data/usual/males_2001_2004.csv.xz")), keys).usual_intake
    for statistic, rows in found.groupby("statistic"):
        assert rows.n.tolist() == published.n.tolist()
        assert rows.estimate.tolist() == pytest.approx(published[statistic].tolist(), abs=0.1)


@pytest.mark.parametrize(
    ("columns", "usual", "message"),
    [
        ({}, {"per": ["x1"]}, "`per` needs a column for each of the 2"),
        ({}, {"per": ["x1", "X1"]}, "`per` names a column twice"),
        ({}, {"per": ["x1", "Y2"]}, "Y2 is in both"),
        ({}, {"per": ["x1", "xx2"]}, "Did you mean 'x2'"),
        ({}, {"per": []}, "`scale` is only for a ratio"),
        ({}, {"scale": 0}, "scale"),
        ({}, {"plus": "old"}, "cannot be added to a ratio"),
        ({"x2": lambda each: each.x2.mask(each.id == 3, -9)}, {}, "1 of the persons have a negative `per`"),
        ({"x2": lambda each: each.x2.mask(each.id < 150, 0)}, {}, "`per` is zero on 12.5% of the days"),
        ({"y2": lambda each: each.y2.mask(each.id < 150, 0)}, {}, "`days` is zero on 12.5% of the days"),
        ({"x2": lambda each: each.x2.mask(each.id >= 40)}, {}, "only 40 persons have two days"),
        ({"x2": lambda each: each.x1}, {}, "the same `per` on each day"),
        ({"x1": lambda each: 4 * each.y1, "x2": lambda each: 4 * each.y2}, {}, "the same multiple of `per`"),
    ],
)
def test_refusals(columns, usual, message):
    with pytest.raises(InputError, match=message):
        analysed(synthetic().assign(**columns), usual)


@pytest.mark.slow
def test_ratios_and_supplements_are_published_and_withheld(tmp_path):
    persons = synthetic().assign(dose=lambda each: 20.0 * (each.id // 12 % 3))
    usual = {"r": RATIO | {"fit_by": "age"}, "s": {"days": ["y1", "y2"], "plus": "dose", "fit_by": "age"}}
    keys = KEYS | CELLS | {"tables": {"Age": "age"}, "usual_intake": usual, "unpublished": {"age": "Old"}}
    study = Study.small(tmp_path, persons, **keys)
    study.build("page_and_workbook")
    text, figures, models = published_text(study), study.table("usual_intake"), study.table("usual_models")
    for words in ("r: ratio of usual intakes", "The models of usual ratios", "Supplements are included"):
        assert words in text
    for cell in ("Young", "Old"):
        values = [*figures.estimate[figures.cell == cell], *models.correlation_between[models.model == cell].dropna()]
        assert {f"{value:.10f}"[:-3] in text for value in values} == {cell == "Young"}
