"""The skew interval against a literal computation, where it gives way, and the notes on sparse means."""

import numpy as np
import pytest
import yaml
from needs import nhanes_folder
from samples import DESIGN, uneven
from scipy import stats
from studies import SMALL, Study, pdf_text

import surveycells
from surveycells.estimation.notes import FEW_CARRY

KEYS = {key: SMALL[key] for key in ("design", "dimensions", "tables")} | {"intervals": {"method": "skew"}}
JK1 = {"weight": "w", "replicates": {"method": "jk1", "columns": "R01..R13"}}


def skewed(seed=0):
    persons, random = uneven(seed, count=400), np.random.default_rng(seed)
    unit = persons.groupby(["stratum", "psu"]).ngroup()
    amounts = np.where(
        persons.y.isna(), np.nan, random.lognormal(0, 1.2, len(persons)) * (random.random(len(persons)) < 0.7)
    )
    return persons.assign(y=amounts, **{f"R{k + 1:02}": persons.w * (unit != k) * 13 / 12 for k in range(13)})


def first(persons, items=None, **keys):
    return surveycells.analyse(persons, KEYS | {"items": items or {"y": {}}, **keys}).estimates.iloc[0]


@pytest.mark.parametrize(
    ("seed", "design", "level", "offset"),
    [(0, DESIGN, 0.95, 0), (1, JK1, 0.95, 0), (2, DESIGN, 0.8, 0), (3, DESIGN, 0.95, 1e7), (4, JK1, 0.9, 1e7)],
)
def test_against_the_formula_written_out(seed, design, level, offset):
    persons = skewed(seed)
    persons = persons.assign(y=persons.y + offset)
    row = first(persons, design=design, intervals={"method": "skew", "level": level})
    own = persons.query("group == 1 and w > 0").dropna(subset="y")
    y, w = own.y.tolist(), own.w.tolist()
    r = sum(a * b for a, b in zip(w, y, strict=True)) / sum(w)
    mu2, mu3 = (sum((value - r) ** power for value in y) / len(y) for power in (2, 3))
    b = mu3 / mu2 * sum(a**3 for a in w) / (sum(a**2 for a in w) * sum(w))
    delta = (1 / 6 + stats.norm.ppf((1 + level) / 2) ** 2 / 3) * b
    se, df = (row.se, row.domain_df) if design is JK1 else (row.se_adjusted, row.effective_df)
    t = stats.t.ppf((1 + level) / 2, df)
    assert row.interval == "skew"
    expected = [r * np.exp(-t * se / r) - offset, r + delta + (t**2 * se**2 + delta**2) ** 0.5 - offset]
    assert [row.ci_low - offset, row.ci_high - offset] == pytest.approx(expected, rel=1e-6 if offset else 1e-11)


def test_it_scales_with_the_values_and_not_with_the_weights():
    persons = skewed()
    plain, scaled = first(persons), first(persons.assign(y=persons.y * 1000, w=persons.w * 1e6))
    assert [scaled.ci_low, scaled.ci_high] == pytest.approx([1000 * plain.ci_low, 1000 * plain.ci_high])
    assert first(persons, {"y": {"interval": "skew"}}, intervals={}).ci_high == plain.ci_high


AGES = {"dimensions": KEYS["dimensions"] | {"age": {"A": {"age": {"below": 40}}, "B": {"age": {"from": 40}}}}}


@pytest.mark.parametrize(
    ("item", "keys", "note"),
    [
        ({"mean": "signed"}, {}, "is Kott's, as the skew interval is not for negative values"),
        ({"mean": "mirrored"}, {}, "is Kott's, as the skew interval is not for a left tail"),
        ({"mean": "mirrored"}, {"design": JK1}, "is t on the conventional df, as"),
        ({"ratio": ["y", "x"]}, {}, "is Kott's, as the skew interval is for means"),
        ({"total": "y"}, {}, "is t on the conventional df, as the skew interval is for means"),
        ({"share": {"y": {"above": 1}}}, {}, "is Korn-Graubard, as"),
        (
            {"mean": "y"},
            AGES | {"standardize": {"Group": {"over": "age", "to": {"A": 1, "B": 1}}}},
            "standardized means",
        ),
    ],
)
def test_where_it_does_not_apply_the_row_has_the_usual_interval_and_says_so(item, keys, note):
    persons = skewed().assign(signed=lambda each: each.y - 0.1, mirrored=lambda each: 500 - each.y)
    row, usual = first(persons, {"i": item}, **keys), first(persons, {"i": item}, **keys, intervals={})
    assert row[["interval", "ci_low", "ci_high"]].tolist() == usual[["interval", "ci_low", "ci_high"]].tolist()
    assert note in row.note


@pytest.mark.parametrize(("eaters", "shift", "noted"), [(4, 0, True), (6, 0, False), (4, -0.03, False)])
def test_the_note_on_few_carriers_leaves_the_flag_alone(eaters, shift, noted):
    persons = uneven().assign(w=1.0, y=shift + 0.0)
    persons.loc[persons.index[persons.group == 1][::9][:eaters], "y"] = 1.0
    row = first(persons, intervals={})
    assert (FEW_CARRY.sentence in str(row.note), row.flag) == (noted, "*" * int(row.se > 0.3 * abs(row.estimate)))


def test_where_nobody_has_any_the_share_is_bounded_and_no_se_is_printed(tmp_path):
    persons = skewed().assign(y=lambda each: each.y.mask(each.group == 1, 0))
    study = Study.small(tmp_path, persons, intervals={"method": "skew"})
    study.build("table_pdf")
    row = study.table("estimates").iloc[0]
    most = stats.binomtest(0, int(row.n)).proportion_ci().high
    assert (row.se, np.isnan(row.ci_high)) == (0, True)
    assert f"up to {100 * most:.2g}% of such persons" in row.note
    printed = pdf_text(study.reports / "tables/table-a.pdf", "-layout")
    assert ("(0.00" not in printed, "Every value in the sample is zero" in printed) == (True, True)
    in_memory = first(persons, items={"y": {}})
    assert (
        study.table("estimates").ci_high[1]
        == surveycells.analyse(persons, KEYS | {"items": {"y": {}}}).estimates.ci_high[1]
    )
    assert in_memory.note == row.note


@pytest.mark.parametrize("design", [DESIGN, JK1])
@pytest.mark.slow
def test_the_simulation_against_samples_drawn_here(tmp_path, design):
    persons = skewed().query("group != 1 or (y.notna() and w > 0)")
    settings = {"samples": 10, "own_samples": 4000}
    study = Study.small(tmp_path, persons, design=design, simulation=settings, unpublished={"group": "Two"})
    study.build("page_and_workbook", ["simulate"])
    own, random = persons.y[persons.group == 1], np.random.default_rng(5)
    drawn = {f"s{k}": random.choice(own, len(persons)) for k in range(1500)}
    found = surveycells.analyse(
        persons.join(type(persons)(drawn, index=persons.index)),
        KEYS | {"design": design, "items": {name: {} for name in drawn}},
    ).estimates.query("cell == 'One'")
    ours = study.table("own_coverage").query("cell == 'One' and weights == 'fixed' and method == 'skew'").iloc[0]
    theirs = [(found.ci_high < own.mean()).mean(), (found.ci_low > own.mean()).mean()]
    assert [ours.too_low, ours.too_high] == pytest.approx(theirs, abs=0.015)
    assert ours.coverage + ours.too_low + ours.too_high + ours.no_interval == pytest.approx(1)
    assert "cannot see a tail" in (study.reports / "report.html").read_text()
    assert ",Two," not in (study.reports / "data/own_coverage.csv").read_text()


@pytest.mark.slow
def test_it_holds_on_real_intakes(tmp_path):
    """The nutrients of docs/coverage.md, in Kott's cells."""
    study = Study.shipped(tmp_path, "real", nhanes_folder("DEMO_J", "DR1TOT_J"))
    shipped = yaml.safe_load((study / "config/releases/nhanes-2017-2018.yaml").read_text())
    nutrients = [name for name in shipped["simulation"]["items"] if name.startswith("DR1T")]
    keys = {
        "extends": "shared/nhanes.yaml",
        "title": "Intakes",
        "date": "2026-12-18",
        "inputs": {name: shipped["inputs"][name] for name in ("persons", "totals")},
        "tables": dict.fromkeys(["Sex", "Both sexes", "Race and ethnicity"]),
        "differences": None,
        "simulation": {"items": nutrients, "samples": 10, "icc_samples": 10, "own_samples": 500},
    }
    study.write(study.release_file, yaml.safe_dump(keys))
    study.build("simulate", ["simulate"])
    pairs = study.table("own_coverage").query("n >= 30 and nonzero >= 5 and weights == 'fixed'")
    skew, kott = (pairs[pairs.method == method] for method in ("skew", "kott"))
    assert 0.945 <= skew.coverage.median() <= 0.965
    assert (skew.coverage >= 0.93).mean() >= 0.9 > (kott.coverage >= 0.93).mean()
    assert skew.width.median() <= 1.2
    assert kott.too_low.mean() > 3 * kott.too_high.mean()
