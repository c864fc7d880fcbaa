"""Usual intake against lme4, against NCI's macros as Luo and others ran them, and against a known truth."""

import warnings

import numpy as np
import pandas as pd
import pytest
import yaml
from needs import blocks, run_r, shared
from samples import DESIGN
from studies import Study, pdf_text, published_text

import surveycells
from surveycells import InputError, InputWarning
from surveycells.analyses.usual_intake.likelihood import Recalls
from surveycells.formulas.design import Strata
from surveycells.formulas.fay import fay_replicates

MEN = "data/usual/men_2011_2014.csv.xz"
POWER, BETWEEN, WITHIN, OLD, WEEKEND, LATER = 0.3, 1.2, 1.8, -0.8, 0.5, -0.3
KEYS = {
    "design": DESIGN,
    "dimensions": {
        "all": {"All": {}},
        "sex": {"Men": {"sex": [1]}, "Women": {"sex": [2]}},
        "age": {"Young": {"old": [0]}, "Old": {"old": [1]}},
    },
    "tables": {"All": "all", "Both": ["sex", "age"]},
    "items": {"day1": {}},
}
USUAL = {
    "days": ["day1", "day2"],
    "weekend": ["end1", "end2"],
    "fit_by": "sex",
    "covariates": "age",
    "below": {"EAR": "ear"},
}


def amounts(level, random):
    return (1 + POWER * (level + random.normal(0, WITHIN**0.5, level.shape))) ** (1 / POWER)


def synthetic(count=1500, seed=0):
    """From the model itself. A fifth have one day only, and a few have three."""
    random = np.random.default_rng(seed)
    persons = pd.DataFrame({"id": range(count), "stratum": np.arange(count) % 10, "w": random.uniform(1, 4, count)})
    persons = persons.assign(
        psu=random.integers(0, 2 + (persons.stratum < 2)),
        sex=random.integers(1, 3, count),
        old=random.integers(0, 2, count),
    )
    level = 12 + OLD * persons.old + random.normal(0, BETWEEN**0.5, count)
    for day, kept in ((1, 1), (2, 0.8), (3, 0.1)):
        persons[f"end{day}"] = end = 1 * (random.random(count) < 3 / 7)
        persons[f"day{day}"] = amounts(level + WEEKEND * end + LATER * (day > 1), random).mask(
            random.random(count) > kept
        )
    return persons.assign(ear=110 + 30 * persons.old)


def analysed(persons, usual=None, **keys):
    return surveycells.analyse(persons, KEYS | {"usual_intake": {"x": USUAL | (usual or {})}, **keys})


LME4 = """
suppressMessages(library(lme4))
days <- read.csv("days.csv")
control <- lmerControl(optimizer = "bobyqa", calc.derivs = FALSE, optCtrl = list(rhoend = 1e-12))
fit <- function(l) lmer((y^l - 1) / l ~ old + later + weekend + (1 | id), days, REML = FALSE, control = control)
profile <- function(l) c(logLik(fit(l))) + (l - 1) * sum(log(days$y))
l <- optimize(profile, c(0.01, 1), maximum = TRUE, tol = 1e-7)$maximum
best <- fit(l)
cat(sprintf("%.12g", c(l, fixef(best), VarCorr(best)$id[1], sigma(best)^2)))
"""


def test_the_parameters_against_lme4(tmp_path):
    """lme4 has no survey weights, so it gets a person with the weight 3 three times."""
    men = pd.read_csv(shared(MEN))[:500]
    y, weights = np.array(men[["DR1TMAGN", "DR2TMAGN"]]), np.arange(500) % 3 + 1
    y = np.column_stack([y, np.where(np.arange(500) % 7, np.nan, y[::-1, 0])])  # a made-up third day for some
    weekend = np.column_stack([men[["DR1DAY", "DR2DAY"]].isin([1, 6, 7]), np.zeros(500)])
    terms = np.dstack(np.broadcast_arrays(1, np.array(men.RIDAGEYR > 50)[:, None], np.arange(3) > 0, weekend))
    copies = np.repeat(np.arange(500), weights)
    days = pd.DataFrame(terms[copies].reshape(-1, 4), columns=["one", "old", "later", "weekend"])
    days.assign(y=y[copies].ravel(), id=np.arange(len(copies)).repeat(3)).dropna().to_csv(tmp_path / "days.csv")
    recalls = Recalls(y, terms)
    ours = recalls.in_own_units(recalls.fit(weights * 1234.5))
    theirs = [*map(float, run_r(LME4, tmp_path, ["lme4"]).split())]
    assert [ours.power, *ours.coefficients, ours.between, ours.within] == pytest.approx(theirs, rel=1e-5)


def test_the_quartiles_of_luo_and_others_and_the_manual():
    """Luo and others (2019), PMC6862942, by NCI's SAS macros."""
    tables = surveycells.analyse(pd.read_csv(shared(MEN)), yaml.safe_load(blocks("usual-intake.md", "yaml")[0]))
    found = tables.usual_intake.query("statistic.str.startswith('p')")
    assert found.estimate.tolist() == pytest.approx([459, 647, 890, 268, 338, 420], rel=0.01)
    shown = tables.usual_intake.query("name == 'magnesium'")[["statistic", "n", "estimate", "se", "ci_low", "ci_high"]]
    assert (
        shown.to_string(index=False, float_format="{:.3f}".format).split()
        == blocks("usual-intake.md", "text")[0].split()
    )


@pytest.mark.slow
def test_a_known_truth_is_recovered_without_bias():
    random = np.random.default_rng(9)
    old = np.arange(200_000) % 2
    level = 12 + OLD * old + random.normal(0, BETWEEN**0.5, len(old))
    truth = sum(amounts(level + WEEKEND * (day % 7 < 3), random) for day in range(280)) / 280  # forty weeks of recalls
    expected = [truth.mean(), *np.percentile(truth, [5, 25, 50, 75, 95]), (truth < 110 + 30 * old).mean()]
    three = {"days": ["day1", "day2", "day3"], "weekend": ["end1", "end2", "end3"], "fit_by": [], "tables": "All"}
    found = np.array([analysed(synthetic(2000, seed), three).usual_intake[["estimate", "se"]] for seed in range(40)])
    assert found[:, :6, 0].mean(axis=0) == pytest.approx(expected[:6], rel=0.01)
    assert found[:, 6, 0].mean() == pytest.approx(expected[6], abs=0.01)
    assert np.sqrt((found[..., 1] ** 2).mean(axis=0)) == pytest.approx(
        found[..., 0].std(axis=0, ddof=1), rel=0.35
    )  # three times the error of an SD from 40 samples


def test_cells_mix_their_models_and_the_figures_agree_with_each_other():
    persons = synthetic()
    found = analysed(persons).usual_intake.set_index(["statistic", "cell"]).estimate
    sizes = persons.groupby(["sex", "old"]).w.sum()
    for statistic in ("mean", "below EAR"):
        assert found[statistic]["All"] == pytest.approx(np.average(found[statistic][1:], weights=sizes))
    limits = {"below": {"a": found["p25", "All"]}, "above": {"b": found["p95", "Men Old"]}}
    again = analysed(persons, limits).usual_intake.set_index(["statistic", "cell"]).estimate
    assert [again["below a", "All"], again["above b", "Men Old"]] == pytest.approx([0.25, 0.05], abs=1e-4)
    in_grams = analysed(
        persons.assign(day1=persons.day1 / 1e3, day2=persons.day2 / 1e3, w=persons.w * 1e6)
    ).usual_intake
    assert in_grams.estimate[:6].tolist() == pytest.approx((found.xs("All", level=1)[:6] / 1e3).tolist(), rel=1e-6)


def test_the_ses_come_from_the_releases_own_replicates():
    persons = synthetic(400)
    weights = {f"R{k}": persons.w * (persons.id % 4 != k) * 4 / 3 for k in range(4)}
    design = {"weight": "w", "replicates": {"method": "jk1", "columns": [*weights], "mse": True}}
    found = analysed(persons.assign(**weights), {"fit_by": [], "tables": "All"}, design=design).usual_intake
    each = [
        analysed(persons.assign(w=w), {"fit_by": [], "tables": "All"}).usual_intake.estimate for w in weights.values()
    ]
    assert found.se.tolist() == pytest.approx(
        np.sqrt(3 / 4 * ((np.array(each) - np.array(found.estimate)) ** 2).sum(axis=0)), rel=1e-3
    )
    assert set(found.df) == {3}


@pytest.mark.parametrize("seed", range(12))
def test_made_replicates_give_the_linearization_variance_of_a_total(seed):
    random = np.random.default_rng(seed)
    lonely = ["fail", "remove", "average", "adjust"][seed % 4]
    psus = np.append(random.integers(2, 4 + 5 * (seed > 7), 12), [1] * (lonely != "fail")).astype(int)
    strata = Strata(np.repeat(np.arange(len(psus)), psus), random.uniform(0, 0.5, len(psus)) * (seed % 3 == 0), lonely)
    factors, method, _ = fay_replicates(strata)
    totals = random.normal(5, 2, psus.sum())
    assert factors.min() > 0
    assert method.variance(factors @ totals - totals.sum()) == pytest.approx(
        strata.variance(totals, np.ones(len(totals), bool))
    )


def test_two_psus_get_fays_factors_and_an_unclustered_sample_a_bounded_number():
    assert set(fay_replicates(Strata(np.arange(30) // 2, np.zeros(15)))[0].round(12).ravel()) == {0.3, 1.7}
    factors, method, df = fay_replicates(Strata(np.zeros(3000, int), np.zeros(1)))
    values = np.random.default_rng(0).normal(5, 1, (3000, 200))
    assert (len(factors), df) == (256, 255)
    assert method.variance(factors @ values - values.sum(axis=0)).mean() == pytest.approx(3000, rel=0.03)


def test_made_replicates_against_linearization_on_real_means():
    men = pd.read_csv(shared(MEN))
    psu = men.groupby(["SDMVSTRA", "SDMVPSU"]).ngroup()
    of_psu = pd.factorize(men.groupby(psu).SDMVSTRA.first())[0]
    assert np.bincount(of_psu).max() == 3
    factors, method, _ = fay_replicates(Strata(of_psu, np.zeros(of_psu.max() + 1)))
    keys = yaml.safe_load(blocks("usual-intake.md", "yaml")[0]) | {"usual_intake": {}}
    row = surveycells.analyse(men, keys).estimates.iloc[0]
    means = np.array([np.average(men[row["item"]], weights=men.WTDRD1 * each[psu]) for each in factors])
    assert method.variance(means - row.estimate) ** 0.5 == pytest.approx(row.se, rel=0.02)


def zeros(share):
    return lambda each: each.assign(
        **{day: each[day].mask((each.id // 10 % 100 < share) & each[day].notna(), 0) for day in ("day1", "day2")}
    )


OVERLAPPING = {"dimensions": KEYS["dimensions"] | {"age": KEYS["dimensions"]["age"] | {"Any": {}}}}


@pytest.mark.parametrize(
    ("change", "usual", "keys", "message"),
    [
        (zeros(12), {}, {}, "% of the days are zero, and the model is only for"),
        (lambda each: each.assign(day2=each.day2.mask(each.id > 100)), {}, {}, "in Men: only .* persons have two days"),
        (None, {"covariates": []}, {}, "cannot tell the cell 'Men Young' of Both"),
        (lambda each: each.assign(old=each.old.mask(each.id < 9)), {}, {}, "9 of the persons of the cell 'All'"),
        (None, {}, OVERLAPPING, "covariate 'age' must not overlap"),
        (lambda each: each.assign(day2=each.day2.mask(each.id == 3, -9)), {}, {}, "1 of the persons have a negative"),
        (lambda each: each.assign(end2=each.end2 + 1), {}, {}, "`weekend` is not 1 or 0"),
        (lambda each: each.assign(end1=0, end2=1), {}, {}, "`weekend` never varies"),
        (lambda each: each.assign(day2=each.day1), {}, {}, "the same amount on each day"),
        (None, {"days": ["day1", "DAY1"]}, {}, "names a column twice"),
        (None, {"days": ["day1", "dya2"]}, {}, "Did you mean 'day2'"),
        (None, {"weekend": ["end1"]}, {}, "a column for each of the 2"),
        (None, {"percentiles": [0.5]}, {}, "percentiles"),
        (None, {"fit_by": "sx"}, {}, "Did you mean 'sex'"),
        (None, {}, {"standardize": {"All": {"over": "age", "to": {"Young": 1, "Old": 1}}}}, "is not standardized"),
    ],
)
def test_refusals(change, usual, keys, message):
    with pytest.raises(InputError, match=message):
        analysed((change or (lambda each: each))(synthetic(1000)), usual, **keys)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (zeros(7), "of the days are zero, each taken as half"),
        (
            lambda each: each.assign(day1=np.exp(each.day1 / 60), day2=np.exp(each.day2 / 60)),
            "λ is at its bound of 0.01",
        ),
        (lambda each: each.assign(day1=1000 - each.day1, day2=1000 - each.day2), "λ is at its bound of 1"),
        (
            lambda each: each.assign(day1=each.day1.mask(each.id == 5, 5e4)),
            "the model's mean is .*% below that of day one",
        ),
        (lambda each: each.assign(day2=4e4 / each.day1), "no more alike"),
        (lambda each: each.assign(ear=each.ear.mask(each.id < 7)), "7 of the persons have no ear"),
    ],
)
def test_doubts(change, message):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        with pytest.warns(InputWarning, match=message):
            found = analysed(change(synthetic(1000))).usual_intake
    assert found.estimate.notna().all()


def test_a_pool_gives_what_its_years_give_when_stacked(tmp_path):
    years = {"a": synthetic(500, 1), "b": synthetic(500, 2)}
    for name, persons in years.items():
        year = Study(tmp_path, name)
        year.write(f"data/{name}.csv", persons.to_csv(index=False))
        year.describe(**KEYS, inputs={"persons": {"path": f"{name}.csv", "id": "id"}})
    pool = Study(tmp_path, "pool")
    own = {key: each for key, each in KEYS.items() if key != "design"} | {"usual_intake": {"x": USUAL}}
    pool.write(
        pool.release_file,
        yaml.safe_dump({"title": "Both", "date": "2026-01-15", "pool": {"releases": [*years]}, **own}, sort_keys=False),
    )
    pool.build("usual_intake")
    stacked = analysed(
        pd.concat([years["a"], years["b"].assign(stratum=lambda each: each.stratum + 10)], ignore_index=True)
    )
    figures = ["estimate", "se", "df"]
    assert pool.table("usual_intake")[figures].to_numpy() == pytest.approx(
        stacked.usual_intake[figures].to_numpy(), rel=1e-3
    )


def test_a_models_mean_of_day_one_does_not_give_away_a_hidden_estimate(tmp_path):
    keys = KEYS | {"usual_intake": {"x": USUAL | {"fit_by": [], "tables": "All"}}}
    study = Study.small(tmp_path, synthetic(300), **keys, printed={"t": {"columns": "day1", "least_n": 400}})
    study.build("page_and_workbook")
    assert f"{study.table('estimates').estimate[0]:.10f}"[:-3] not in published_text(study)


@pytest.mark.slow
def test_it_is_published_withheld_archived_and_diffed(tmp_path):
    persons = synthetic(800)
    keys = KEYS | {"usual_intake": {"x": USUAL | {"label": "Zinc", "unit": "mg"}}, "unpublished": {"sex": "Women"}}
    study = Study.small(tmp_path, persons, **keys)
    study.build("finish")
    found = study.table("usual_intake")
    pd.testing.assert_frame_equal(found, analysed(persons).usual_intake, check_dtype=False)
    text, printed = published_text(study), pdf_text(study.reports / "report.pdf")
    women = [*found.query("cell.str.startswith('Women')").estimate, study.table("usual_models").day_one_mean[1]]
    assert not [value for value in women if f"{value:.10f}"[:-3] in text]
    assert all(f"{value:.10f}"[:-3] in text for value in found.query("cell == 'All'").estimate)
    for words in (
        "Zinc: usual intake",
        "leave out the error of the model",
        "one day beside usual",
        "days within persons",
    ):
        assert words in printed
    assert f"{100 * found.estimate[6]:.1f} ({100 * found.se[6]:.2f})" in printed

    study.snakemake("archive")
    study.write("data/persons.csv", persons.assign(day2=persons.day2.mask(persons.id < 40)).to_csv(index=False))
    study.describe(**keys, revision=2)
    study.build("finish")
    assert "Usual intake: 21 changed" in study.command("diff", "reports/archive/small/r1", study.reports)[1]
    assert "Usual intake: 21 rows changed" in pdf_text(study.reports / "report.pdf")
