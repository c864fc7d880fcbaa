"""`plus` against brute force and against the truth behind synthetic days."""

import numpy as np
import pandas as pd
import pytest
import scipy
from advice import single
from samples import KEYS

import surveycells
from surveycells import InputError
from surveycells.analyses.usual_intake.likelihood import Recalls

BETWEEN, WITHIN, LIMIT = 4.0, 6.0, 1800
USUAL = {"days": ["day1", "day2"], "plus": "dose", "percentiles": [1, 25, 50, 75, 99], "above": {"UL": LIMIT}}
CELLS = {
    "dimensions": {"all": {"All": {}}, "use": {"No": {"user": [0]}, "Yes": {"user": [1]}}},
    "items": {"day1": {}},
}


def synthetic(count=600, seed=0, users_eat_more=0.0):
    """The square root of a day's amount is normal, so the usual amount is its level² + σe²."""
    random, index = np.random.default_rng(seed), np.arange(count)
    persons = pd.DataFrame({"id": index, "stratum": index % 3, "psu": index // 3 % 2, "w": random.uniform(1, 3, count)})
    persons["user"] = user = 1 * (random.random(count) < 0.4)
    level = random.normal(30 + users_eat_more * user, BETWEEN)
    persons = persons.assign(**{f"day{day}": random.normal(level, WITHIN) ** 2 for day in (1, 2)})
    dose = user * random.lognormal(6, 0.6, count)
    return persons.assign(dose=dose, truth=level**2 + WITHIN**2 + dose)


def analysed(persons, usual=None, **keys):
    return surveycells.analyse(persons, KEYS | CELLS | {"usual_intake": {"x": USUAL | (usual or {})}, **keys})


def true_figures(persons):
    return [persons.truth.mean(), *np.percentile(persons.truth, USUAL["percentiles"]), (persons.truth > LIMIT).mean()]


def brute_force(persons, members):
    """Of the fitted model: each person's own distribution, and a root of their weighted mean for each percentile."""
    recalls = Recalls(
        persons[["day1", "day2"]].to_numpy(), np.dstack(np.broadcast_arrays(1, np.c_[persons.user], [0, 1]))
    )
    fit, own = recalls.in_own_units(recalls.fit(persons.w.to_numpy())), persons[members]
    z = np.linspace(-7, 7, 1401)
    density = scipy.stats.norm.pdf(z) / scipy.stats.norm.pdf(z).sum()
    levels = fit.coefficients[0] + fit.coefficients[1] * np.c_[[0, 1]] + np.sqrt(fit.between) * z
    food = np.maximum(1 + fit.power * (levels[..., None] + np.sqrt(fit.within) * z[::10]), 0) ** (1 / fit.power)
    food = np.average(food, axis=-1, weights=density[::10])

    def below(amount):
        scores = np.where(own.user, *(np.interp(amount - own.dose, food[user], z) for user in (1, 0)))
        return np.average(scipy.stats.norm.cdf(scores), weights=own.w)

    percentiles = [scipy.optimize.brentq(lambda t, p=p: below(t) - p / 100, 0, 1e9) for p in USUAL["percentiles"]]
    return [np.average((food @ density)[own.user] + own.dose, weights=own.w), *percentiles, 1 - below(LIMIT)]


@pytest.mark.parametrize(
    "dose",
    [
        lambda each: each.dose,
        lambda each: 5000 * each.user,
        lambda each: each.dose.mask((each.id % 20 == 0) & (each.user == 1), 2e6 + each.id),
        lambda each: 0 * each.dose,
    ],
    ids=["all distinct", "one large dose", "some huge doses", "none"],
)
def test_against_brute_force(dose):
    persons = synthetic(users_eat_more=2).assign(dose=dose)
    found = analysed(persons, {"covariates": "use"}, tables={"All": "all", "Use": "use"})
    for cell, members in {"All": persons.user >= 0, "No": persons.user == 0, "Yes": persons.user == 1}.items():
        estimates = found.usual_intake.estimate[found.usual_intake.cell == cell]
        assert estimates.tolist() == pytest.approx(brute_force(persons, members), rel=1e-4, abs=1e-5)
    assert found.usual_models.usual_mean[0] == pytest.approx(found.usual_intake.estimate[0])
    assert found.usual_models.day_one_mean[0] == pytest.approx(
        np.average(persons.day1 + persons.dose, weights=persons.w)
    )


@pytest.mark.parametrize("model", ["amount-only", "two-part"])
def test_one_dose_for_everybody_moves_the_amounts_and_keeps_the_ses(model):
    persons = synthetic().assign(dose=250)
    if model == "two-part":
        random = np.random.default_rng(1)
        persons[["day1", "day2"]] *= random.random((600, 2)) < random.beta(2, 2, (600, 1))
    food = analysed(persons, {"model": model, "plus": None, "above": {"UL": LIMIT - 250}})
    total = analysed(persons, {"model": model})
    shift = np.array([250] * 6 + [0])
    assert total.usual_intake.estimate.to_numpy() == pytest.approx(food.usual_intake.estimate + shift, rel=1e-4)
    assert total.usual_intake.se.to_numpy() == pytest.approx(food.usual_intake.se, rel=0.005)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::surveycells.InputWarning")
def test_a_known_truth_is_recovered_and_is_missed_if_the_dose_is_added_to_each_day():
    expected = true_figures(synthetic(1_000_000, 99))
    samples = [synthetic(2000, seed) for seed in range(20)]
    found = np.mean([analysed(each).usual_intake.estimate for each in samples], axis=0)
    assert found[:6] == pytest.approx(expected[:6], rel=0.02)
    assert found[6] == pytest.approx(expected[6], abs=0.003)
    added = [each.assign(day1=each.day1 + each.dose, day2=each.day2 + each.dose) for each in samples]
    beforehand = np.mean([analysed(each, {"plus": None}).usual_intake.estimate for each in added], axis=0)
    assert beforehand[5] < 0.97 * expected[5]


@pytest.mark.advice("unlike-users")
def test_users_who_eat_more(tmp_path):
    persons = synthetic(3000, users_eat_more=5).assign(w=1.0)
    expected = true_figures(persons)
    wrong = single(tmp_path, persons, **CELLS, usual_intake={"x": USUAL})
    assert "get more from food" in wrong.only("unlike-users")
    assert wrong.tables["usual_intake"].estimate[6] < expected[6] - 0.02
    right = single(tmp_path, persons, **CELLS, usual_intake={"x": USUAL | {"covariates": "use"}})
    right.sound()
    assert right.tables["usual_intake"].estimate[2:5].tolist() == pytest.approx(expected[2:5], rel=0.03)
    assert right.tables["usual_intake"].estimate[6] == pytest.approx(expected[6], abs=0.02)


@pytest.mark.parametrize(
    ("dose", "plus", "message"),
    [
        (np.nan, "dose", r"3 of the persons have no dose.*coalesce\(dose, 0\)"),
        (-9, "dose", "3 of the persons have a negative dose"),
        (0, "DAY1", "in both `days` and `plus`"),
    ],
)
def test_refusals(dose, plus, message):
    with pytest.raises(InputError, match=message):
        analysed(synthetic().assign(dose=lambda each: each.dose.mask(each.id < 3, dose)), {"plus": plus})
