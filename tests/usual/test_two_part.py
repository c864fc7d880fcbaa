"""`model: two-part` in a release: a known truth, NCI's table of alcohol, its refusals, and its replicates."""

import advice
import numpy as np
import pandas as pd
import pytest
import yaml
from drawn_foods import KEYS, USUAL, Food
from needs import blocks, shared
from studies import Study, pdf_text

import surveycells
from surveycells import InputError, limits
from surveycells.analyses.usual_intake import ascent

PERSONS = Food().persons(1000)
ALL = {"dimensions": {"all": {"All": {}}}, "tables": {"All": "all"}}
DAYS = ["day1", "day2"]


def analysed(persons, usual=None, **keys):
    return surveycells.analyse(persons, KEYS | {"usual_intake": {"x": USUAL | (usual or {})}, **keys})


def changed(where, value, days=DAYS):
    """The recalled days for which `where` is true, with DAY and END for the day's own columns."""
    wheres = {day: PERSONS.eval(where.replace("DAY", day).replace("END", f"end{day[-1]}")) for day in days}
    return PERSONS.assign(**{day: PERSONS[day].mask(own & PERSONS[day].notna(), value) for day, own in wheres.items()})


@pytest.mark.slow
def test_a_known_truth_with_a_limit_and_a_supplement():
    persons, truth = Food().persons(12_000, strata=2), Food().usual_intakes(100_000)
    keys = {"tables": "All", "percentiles": [25, 50, 90], "below": {"L": 5}, "plus": "pill"}
    found, truth = analysed(persons.assign(pill=2 * persons.old), keys), truth + 2 * (np.arange(len(truth)) % 2)
    expected = [truth.mean(), *np.percentile(truth, [25, 50, 90]), (truth < 5).mean()]
    assert found.usual_intake.estimate.tolist() == pytest.approx(expected, rel=0.06)
    [model] = found.usual_models.to_dict("records")
    assert (model["kind"], model["failed_replicates"]) == ("two-part", 0)
    names = ["lambda", "variance_between", "variance_within", "variance_chance", "correlation_parts"]
    assert [model[name] for name in names] == pytest.approx([0.3, 0.49, 1, 2.25, 0.5], rel=0.2)


def test_the_figures_follow_the_unit_and_no_interval_goes_below_zero():
    persons = Food(logit=-1.5, chance_sd=3).persons(1000)
    found = analysed(persons, {"correlated": False})
    assert found.usual_models.correlation_parts.isna().all()
    figures = found.usual_intake
    assert (figures.se > figures.estimate / 3).any() and (figures.ci_low > 0).all()
    other = persons.assign(day1=persons.day1 / 1e6, day2=persons.day2 / 1e6, w=persons.w * 1e6)
    columns = ["estimate", "se", "ci_low", "ci_high"]
    again = analysed(other, {"correlated": False}).usual_intake
    assert np.array(again[columns]) * 1e6 == pytest.approx(np.array(figures[columns]), rel=1e-3)


@pytest.mark.slow
def test_ncis_table_of_alcohol_and_the_manual():
    males = pd.read_csv(shared("data/usual/males_2001_2004.csv.xz"))
    [keys] = [yaml.safe_load(block) for block in blocks("usual-intake.md", "yaml") if "DR1TALCO" in block]
    published = pd.read_csv(shared("expected/nci_usual_published.csv")).query("item == 'alcohol_drinks'")
    percentiles = [5, 10, 25, 50, 75, 90, 95]
    alcohol = keys["usual_intake"]["alcohol"] | {"percentiles": percentiles}
    keys["usual_intake"] = {"correlated": alcohol, "independent": alcohol | {"correlated": False}}
    found = surveycells.analyse(males, keys).usual_intake
    means = found.query("name == 'correlated' and statistic == 'mean'")
    assert means.n.tolist() == published.n.tolist()
    assert means.estimate.tolist() == pytest.approx(published["mean"].tolist(), abs=0.06)
    ours = found.query("name == 'independent' and statistic != 'mean'").estimate.tolist()
    assert ours == pytest.approx(np.ravel(published[[f"p{each}" for each in percentiles]]), rel=0.12, abs=0.03)
    adults = found.query("name == 'correlated' and cell == '19+' and statistic in ['mean', 'p10', 'p50', 'p90']")
    shown = adults[["statistic", "n", "estimate", "se", "ci_low", "ci_high"]]
    text = shown.to_string(index=False, float_format="{:.3f}".format)
    assert text.split() in [block.split() for block in blocks("usual-intake.md", "text")], text


@pytest.mark.parametrize(
    ("persons", "usual", "message"),
    [
        (changed("old == 1", 0), {}, "nobody has the food in 'age: Old'"),
        (changed("old == 0 and DAY == 0", 3), {}, "no amount is zero in 'age: Young'"),
        (changed("END == 1", 0), {}, "nobody has the food on a weekend"),
        (changed("END == 0 and DAY == 0", 3), {}, "no amount is zero on a weekday"),
        (changed("id >= 0", 0, ["day2"]), {}, "nobody has the food on a later day"),
        (changed("DAY == 0", np.nan, ["day2"]), {}, "no amount is zero on a later day"),
        (PERSONS.query("day1 > 0"), {}, "no amount is zero on the first day"),
        (changed("DAY == 0", 3), {}, "no day is zero"),
        (changed("DAY == 0 and (id > 50 or old == 1)", 3), {}, "you can also remove `model: two-part`"),
        (changed("id >= 0", 0), {}, "no day has a positive amount"),
        (changed("DAY > 0", 1), {}, "the same amount on each day with the food"),
        (changed("id > 100 and day1 > 0", 0, ["day2"]), {}, "only .* persons have two days with a positive amount"),
        (changed("day1 > 0", 0, ["day2"]), {}, "only 0 persons have two days"),
        (changed("id == 3", -9), {}, "1 of the persons have a negative"),
        (PERSONS.assign(end1=0, end2=0), {}, "`weekend` never varies"),
        (PERSONS, {"model": "amount-only"}, "give it `model: two-part`"),
        (PERSONS, {"model": "amount-only", "correlated": True}, "`correlated` is only for `model: two-part`"),
        (PERSONS, {"per": ["w", "id"]}, "Remove `per` or `model: two-part`"),
    ],
)
def test_refusals(persons, usual, message):
    with pytest.raises(InputError, match=message):
        analysed(persons, usual)


def test_a_combination_that_settles_whether_the_food_is_eaten():
    """Each level has days of both sorts, but the old always eat it at weekends, and the young never on weekdays."""
    persons = changed("old == 0 and END == 0", 0)
    for day in (1, 2):
        persons.loc[persons.eval(f"old == 1 and end{day} == 1 and day{day} == 0"), f"day{day}"] = 3
    with pytest.raises(InputError, match="in some combination of the covariates"):
        analysed(persons)


def test_a_fit_that_does_not_converge(monkeypatch):
    monkeypatch.setattr(ascent, "MOST_STEPS", 2)
    with pytest.raises(InputError, match="the model does not converge"):
        analysed(PERSONS)


@pytest.mark.parametrize(
    ("limit", "message"), [("TWO_PART_FITS", "models × replicates is 4"), ("TWO_PART_PATTERNS", "is 8")]
)
def test_the_limits(monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match=message):
        analysed(PERSONS)


def with_replicates(kept):
    """The persons and the design, with a replicate for each of these conditions."""
    weights = {f"R{at}": PERSONS.w * PERSONS.eval(each) for at, each in enumerate(kept)}
    return PERSONS.assign(**weights), {
        "weight": "w",
        "replicates": {"method": "jk1", "columns": [*weights], "mse": True},
    }


def replicates_of(found, cell):
    return found.usual_replicates.query("cell == @cell").pivot(index="replicate", columns="statistic").estimate


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*(empty-level|scale)")
def test_replicates_that_empty_a_level_or_take_its_eaters():
    persons, design = with_replicates(["id % 4 > 0", "old == 1", "old == 1 or not (day1 > 0 or day2 > 0)"])
    found = analysed(persons, design=design)
    assert found.usual_models.failed_replicates.tolist() == [0]
    old, young = replicates_of(found, "Old"), replicates_of(found, "Young")
    for replicate, kept in ((1, "id % 4 > 0"), (2, "old == 1"), (3, "old == 1")):
        alone = analysed(PERSONS.query(kept)).usual_intake.query("cell == 'Old'").set_index("statistic").estimate
        assert old.loc[replicate].to_dict() == pytest.approx(alone.to_dict(), rel=2e-3)
    assert young.loc[2].isna().all() and (young.loc[3] < 1e-4).all()


@pytest.mark.slow
def test_a_difference_between_two_models_of_a_pool(tmp_path):
    years = {"a": PERSONS, "b": Food().persons(1000, seed=1)}
    keys = {key: each for key, each in KEYS.items() if key != "design"}
    keys["usual_intake"] = {"x": USUAL | {"fit_by": "age", "covariates": [], "percentiles": [50]}}
    keys["differences"] = {"d": {"cells": ["Old", "Young"], "items": "x: p50"}}
    [found] = advice.pooled(tmp_path, years, **keys).tables["differences"].to_dict("records")
    stacked = pd.concat([years["a"], years["b"].assign(stratum=lambda each: each.stratum + 3)], ignore_index=True)
    alone = [analysed(stacked.query(f"old == {old}"), {"covariates": [], "tables": "All"}, **ALL) for old in (0, 1)]
    young, old = (each.usual_intake.set_index("statistic").loc["p50"] for each in alone)
    assert found["estimate"] == pytest.approx(old.estimate - young.estimate, abs=1e-3)
    assert abs(old.se - young.se) < found["se"] < old.se + young.se


FAILING = ["not (day1 > 0 and day2 > 0)", "end1 + end2 == 0"]


@pytest.mark.filterwarnings("ignore:design.replicates")
def test_failed_replicates_are_counted_and_noted():
    persons, design = with_replicates([FAILING[0], *(f"id % 9 != {each}" for each in range(9))])
    few = analysed(persons, design=design)
    assert few.usual_models.failed_replicates.tolist() == [1]
    assert set(few.usual_intake.note_codes) == {"failed-replicates"} and few.usual_intake.se.notna().all()
    persons, design = with_replicates([*FAILING, "id % 2 == 0", "id % 2 == 1"])
    many = analysed(persons, design=design)
    assert many.usual_models.failed_replicates.tolist() == [2]
    assert set(many.usual_intake.note_codes) == {"many-failed"} and many.usual_intake.se.isna().all()


@pytest.mark.slow
def test_the_chapter_describes_the_model_and_counts_failed_replicates(tmp_path):
    persons, design = with_replicates([FAILING[0], *(f"id % 9 != {each}" for each in range(9))])
    study = Study.small(
        tmp_path,
        persons,
        **KEYS | {"design": design, "accept": {"design.replicates": ["scale"]}, "usual_intake": {"Fish": USUAL}},
    )
    study.build("finish")
    printed, [model] = pdf_text(study.reports / "report.pdf"), study.table("usual_models").to_dict("records")
    assert "two-part model" in printed and "amount-only" not in printed
    assert "did not converge in some replicates" in printed
    assert f"{model['correlation_parts']:.3f} {model['usual_mean']:.2f} {model['day_one_mean']:.2f} 1" in printed
