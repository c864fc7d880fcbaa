"""The two-part model's likelihood and distribution, against lme4, brute force and differences."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from drawn_foods import Food
from needs import run_r
from scipy.special import expit, logsumexp
from scipy.stats import multivariate_normal, norm

from surveycells.analyses.usual_intake.two_part_distribution import FoodDistribution, KindOfDay
from surveycells.analyses.usual_intake.two_part_likelihood import FoodRecalls, TwoPartParameters

SOME = TwoPartParameters(np.array([-1, 0.5, -0.2, 0.4]), np.array([0.1, -0.2, 0.1, 0.3]), 0.4, -0.5, 0.9, 1.5, 0.6)


def arrays(persons, days=2):
    amounts, weekend = (np.array(persons[[f"{each}{day + 1}" for day in range(days)]]) for each in ("day", "end"))
    return amounts, np.dstack(np.broadcast_arrays(1.0, np.array(persons.old)[:, None], np.arange(days) > 0, weekend))


def double_integral(y, terms, at):
    """One person's log-likelihood, as the model is defined, on a fine grid of both effects."""
    z = np.linspace(-8, 8, 401)
    density = multivariate_normal(cov=[[1, at.correlation], [at.correlation, 1]])
    logs = density.logpdf(np.dstack(np.meshgrid(z, z, indexing="ij"))) + 2 * np.log(z[1] - z[0])
    for amount, x in zip(y, terms, strict=True):
        logit = x @ at.chance_coefficients + at.chance_sd * z[:, None]
        if amount == 0:
            logs += np.log(expit(-logit))
        elif amount > 0:
            g = (amount**at.power - 1) / at.power
            logs += np.log(expit(logit)) + (at.power - 1) * np.log(amount)
            logs += norm.logpdf(g, x @ at.amount_coefficients + at.amount_sd * z, at.day_sd)
    return logsumexp(logs)


@pytest.mark.parametrize(
    ("days", "chance_sd", "correlation"), [(2, 1.5, 0.6), (2, 8, -0.9), (3, 0.05, 0.99), (14, 3, 0.7), (2, 2.3, 0)]
)
def test_the_likelihood_against_a_double_integral_and_its_gradient_against_differences(days, chance_sd, correlation):
    amounts, terms = arrays(Food().persons(12, days=days), days)
    recalls = FoodRecalls(amounts, terms, correlated=True)
    at = replace(SOME, chance_sd=chance_sd, correlation=correlation)
    logs, scores = recalls.of_persons(at)
    expected = [double_integral(y / recalls.unit, x, at) for y, x in zip(amounts, terms, strict=True)]
    assert logs - (amounts > 0).sum(axis=1) * np.log(2 * np.pi) / 2 == pytest.approx(expected, abs=1e-6)
    for column, step in zip(scores.T, 1e-5 * np.eye(len(at.vector)), strict=True):
        ahead, behind = (recalls.of_persons(TwoPartParameters.of(at.vector + each))[0] for each in (step, -step))
        assert column == pytest.approx((ahead - behind) / 2e-5, abs=1e-4)


LME4 = """
suppressMessages(library(lme4))
days <- read.csv("days.csv")
exact <- list(optimizer = "bobyqa", calc.derivs = FALSE, optCtrl = list(rhoend = 1e-9))
chance <- glmer(y > 0 ~ old + later + weekend + (1 | id), days, binomial, nAGQ = 25,
                control = do.call(glmerControl, exact))
eaten <- days[days$y > 0, ]
fit <- function(l) {
  lmer((y^l - 1) / l ~ old + later + weekend + (1 | id), eaten, REML = FALSE, control = do.call(lmerControl, exact))
}
profile <- function(l) c(logLik(fit(l))) + (l - 1) * sum(log(eaten$y))
l <- optimize(profile, c(0.01, 1), maximum = TRUE, tol = 1e-6)$maximum
amount <- fit(l)
cat(fixef(chance), fixef(amount), l, sigma(amount)^2, VarCorr(amount)$id[1], VarCorr(chance)$id[1])
"""


@pytest.mark.slow
def test_the_uncorrelated_model_against_lme4(tmp_path):
    """lme4 has no survey weights, so it gets a person with the weight 2 twice."""
    amounts, terms = arrays(Food(chance_sd=2.3).persons(400, days=3), 3)
    weights, recalls = np.arange(400) % 2 + 1, FoodRecalls(amounts, terms, correlated=False)
    copies = np.repeat(np.arange(400), weights)
    days = pd.DataFrame(terms[copies].reshape(-1, 4), columns=["one", "old", "later", "weekend"])
    days = days.assign(y=amounts[copies].ravel() / recalls.unit, id=np.arange(len(copies)).repeat(3))
    days.dropna().to_csv(tmp_path / "days.csv")
    found = recalls.fit(weights * 1234.5)
    ours = [*found.vector[:9], found.day_sd**2, found.amount_sd**2, found.chance_sd**2]
    assert ours == pytest.approx([*map(float, run_r(LME4, tmp_path, ["lme4"]).split())], rel=1e-4, abs=1e-4)


def test_a_replicate_takes_a_few_steps_to_where_a_fit_of_its_own_ends(monkeypatch):
    persons = Food().persons(3000)
    recalls, weights = FoodRecalls(*arrays(persons), correlated=True), np.array(persons.w)
    full = recalls.fit(weights)
    curvature, own = recalls.curvature(weights, full), weights * np.where(persons.psu, 1.7, 0.3)
    expected, calls, of_persons = recalls.fit(own), [], recalls.of_persons
    monkeypatch.setattr(recalls, "of_persons", lambda at: calls.append(at) or of_persons(at))
    assert recalls.refit(own, full, curvature).vector == pytest.approx(expected.vector, abs=1e-4)
    assert len(calls) <= 8


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"chance_sd": 6, "correlation": 0.99},
        {"chance_sd": 3, "correlation": -0.95},
        {"chance_sd": 0.01},
        {"sd_ratio": 0.01},
        {"power": 1.0},
        {"power": 0.01, "sd_ratio": 2},
    ],
)
def test_the_distribution_against_a_fine_grid_of_both_effects(changes):
    """A lattice of 46,368 points, turned into normals, gives each percentile to a few parts in a thousand."""
    at, least = replace(SOME, **changes), 0.2
    week = [
        KindOfDay(4 / 7, np.array([3, -2.0]), np.array([1, 0.0])),
        KindOfDay(3 / 7, np.array([3, -1.0]), np.ones(2)),
    ]
    points = np.arange(46_368)
    first, second = norm.ppf((np.array([points, points * 28_657 % 46_368]) + 0.5) / 46_368)
    u2 = at.amount_sd * (at.correlation * first + np.sqrt(1 - at.correlation**2) * second)
    levels, errors = np.linspace(-8, 9, 500), at.day_sd * norm.ppf((np.arange(2000) + 0.5) / 2000)
    amounts = np.maximum(5 * np.maximum(1 + at.power * (levels[:, None] + errors), 0) ** (1 / at.power), least).mean(1)
    usual = sum(
        day.share * expit(day.logits[1] + at.chance_sd * first) * np.interp(day.levels[1] + u2, levels, amounts)
        for day in week
    )
    found, fractions = FoodDistribution(at, week, 5, least), [0.01, 0.05, 0.25, 0.5, 0.75, 0.95]
    percentiles = np.interp(fractions, found.below(found.amounts, np.array(1)), found.amounts)
    assert percentiles == pytest.approx(np.quantile(usual, fractions), rel=0.01)
    assert found.means[1] == pytest.approx(usual.mean(), rel=0.005)
    assert found.below(np.array([-1, 0, 1e30, np.nan]), np.array(0)) == pytest.approx([0, 0, 1, np.nan], nan_ok=True)


def test_a_percentile_is_smooth_in_the_parameters():
    """Or a jackknife, whose replicates differ by very little, would measure the grid."""

    def fifth(step):
        week = [KindOfDay(1, np.array([-2 + step]), np.array([step]))]
        found = FoodDistribution(TwoPartParameters.of(SOME.vector - step), week, 1, 0.01)
        return np.interp(0.05, found.below(found.amounts, np.array(0)), found.amounts)

    slopes = [(fifth(step) - fifth(-step)) / step for step in (1e-2, 1e-3, 1e-4, 1e-5)]
    assert slopes == pytest.approx([slopes[0]] * 4, rel=0.01)
