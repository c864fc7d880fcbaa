"""Each slip in `design.replicates` gives one doubt, and a right design none."""

import contextlib
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from needs import run_r
from samples import rows, tables, uneven
from scipy.linalg import hadamard

from surveycells.doubts import gathered_doubts
from surveycells.extracts.replicate_doubts import doubt_replicates
from surveycells.keys.design import Replicates

pytestmark = pytest.mark.xdist_group("replicate doubts")

B = rows((1, 1, 1), (1, 2, 3), (2, 1, 5), (2, 2, 7)).assign(w=[10.0, 30, 20, 40])
B_FACTORS = np.array([(1.5, 1.5, 0.5, 0.5), (0.5, 0.5, 1.5, 1.5), (1.5, 0.5, 1.5, 0.5), (0.5, 1.5, 0.5, 1.5)])
PERSONS = uneven()
NORMALISED = PERSONS.assign(w=PERSONS.w / PERSONS.w.mean())
SIGNS = np.vstack([hadamard(16)[1:], -hadamard(16)[1:]])[PERSONS.id % 30]
FACTORS = {
    "fay": 1 + SIGNS / 2,
    "brr": 1.0 + SIGNS,
    "jk1": (PERSONS.id.to_numpy()[:, None] % 16 != np.arange(16)) * 16 / 15,
    "sdr": 1 + (hadamard(16)[1 + PERSONS.id % 15] - hadamard(16)[1 + (PERSONS.id + 1) % 15]) / 2**1.5,
    "bootstrap": np.random.default_rng(0).poisson(1, (len(PERSONS), 100)),
}
FAY = {"method": "fay", "rho": 0.5}
STATED = {name: FAY if name == "fay" else {"method": name} for name in FACTORS}


def whole(factors, persons=PERSONS):
    return factors * persons.w.to_numpy()[:, None]


def doubts(persons, values, weight="w", **stated):
    columns = {name: persons[name].to_numpy() for name in persons} | {f"R{r}": x for r, x in enumerate(values.T, 1)}
    replicates = Replicates(**{"columns": f"R1..R{values.shape[1]}", **stated})
    with gathered_doubts() as found:
        doubt_replicates(replicates, weight, columns.__getitem__, np.ones(len(persons), dtype=bool), columns)
    return found


@contextlib.contextmanager
def doubts_of_analyse():
    found = []
    with mock.patch("surveycells.api.report_doubts", lambda doubts, *_: found.extend(doubts)):
        yield found


def analysed(values, **stated):
    """The doubts on B, and the SEs of its total and its mean."""
    persons = B.assign(**{f"R{r}": column for r, column in enumerate(values.T, 1)})
    with doubts_of_analyse() as found:
        design = {"replicates": {"columns": "R1..R4", **stated}}
        estimates = tables(persons, design, items={"t": {"total": "y"}, "y": {}}).estimates
    return found, estimates.se.tolist()


def the_doubt(persons, values, **replicates):
    (found,) = doubts(persons, values, **replicates)
    assert found.about == "design.replicates"
    assert f"{len(persons)} persons" in found.done
    return found


def test_factors_taken_for_weights():
    (found,), _ = analysed(B_FACTORS, **FAY)
    assert "`factors: true`" in found.remedy
    assert analysed(B_FACTORS, **FAY, factors=True) == ([], pytest.approx([196.98, 0.869], rel=5e-4))
    assert analysed(B_FACTORS, **FAY, factors=False) == ([], [pytest.approx(8**0.5), pytest.approx(0.5**0.5)])


def test_a_column_that_was_never_read_is_found_in_the_header():
    (found,), _ = analysed(whole(B_FACTORS, B), **FAY, columns="r1..r3")
    assert (found.kind, "also has R4." in found.done) == ("fewer-columns", True)


def test_fay_declared_brr():
    (found,), _ = analysed(whole(B_FACTORS, B), method="brr")
    assert ("no replicate weight is zero" in found.done, "0.5 times" in found.private) == (True, True)
    assert (found.kind, found.acceptable) == ("method", False)
    assert the_doubt(B, whole(B_FACTORS, B), method="jk1").kind == "scale"


@pytest.mark.parametrize("persons", [PERSONS, NORMALISED], ids=["plain", "normalised"])
@pytest.mark.parametrize("name", FACTORS)
def test_the_form_of_the_columns(name, persons):
    factors, stated = FACTORS[name], STATED[name]
    assert doubts(persons, whole(factors, persons), **stated) == []
    assert doubts(persons, factors, **stated, factors=True) == []
    assert "average 1" in the_doubt(persons, factors, **stated).done
    assert "whole weights already" in the_doubt(persons, whole(factors, persons), **stated, factors=True).done
    another = persons.assign(w=persons.w.to_numpy()[::-1])
    assert the_doubt(another, whole(factors, persons), **stated).kind == "other-weight"


@pytest.mark.parametrize(
    ("truth", "stated", "words"),
    [
        ("brr", FAY, "half of the replicate weights are zero"),
        ("brr", {"method": "fay", "rho": 0.1}, "half of the replicate weights are zero"),
        ("fay", {"method": "fay", "rho": 0.3}, "too little"),
        ("fay", {"method": "fay", "rho": 0.7}, "too much"),
        ("fay", {"method": "jk1"}, "too much"),
        ("jk1", {"method": "brr"}, "too little"),
        ("jk1", {"method": "jkn", "multipliers": 2}, "too much"),
        ("sdr", {"method": "bootstrap"}, "too little"),
        ("bootstrap", {"method": "sdr"}, "too much"),
        ("fay", {**FAY, "df": 17}, "17 df, more than 16 replicates"),
        ("fay", {**FAY, "df": 16, "columns": "R1..R14"}, "also has R15, R16."),
        ("fay", {**FAY, "columns": "R2..R16"}, "also has R1."),
        ("fay", {**FAY, "columns": ["R1..R7", "R9..R16"]}, "also has R8."),
        ("fay", {**FAY, "columns": ["w", "R1..R16"]}, "w holds the full-sample weight"),
        ("fay", {**FAY, "columns": "R0..R16"}, "R0 holds the full-sample weight"),
    ],
)
def test_one_slip_gives_one_doubt(truth, stated, words):
    assert words in the_doubt(PERSONS.assign(R0=PERSONS.w), whole(FACTORS[truth]), **stated).done


@pytest.mark.parametrize(
    ("persons", "values", "stated"),
    [
        (PERSONS.assign(R0=PERSONS.w, R2019=1), whole(FACTORS["fay"]), {**FAY, "df": 16}),
        (PERSONS.assign(R17=PERSONS.w), whole(FACTORS["fay"]), {**FAY, "weight": "R17"}),
        (PERSONS, whole(FACTORS["fay"]), {"method": "brr", "multipliers": 4}),
        (PERSONS, whole(FACTORS["brr"]), {"method": "fay", "rho": 0}),
        (PERSONS.assign(w=1.0), FACTORS["bootstrap"], {"method": "bootstrap"}),
        (B, whole(np.array([(2, 1), (0, 1), (1, 2), (1, 0)]), B), {"method": "jk2"}),
        (B, whole(np.array([(2, 2), (0, 0), (2, 0), (0, 2)]), B), {"method": "brr"}),
        (B, whole((1 - np.eye(4)) * 4 / 3, B), {"method": "jk1"}),
        (B, whole(np.ones((4, 3)), B), {"method": "brr"}),
    ],
)
def test_no_false_alarm(persons, values, stated):
    assert doubts(persons, values, **stated) == []


FROM_R = """
library(survey); data(api); data(scd); set.seed(1)
scd$pw <- c(2, 3, 1, 4, 2, 5)
apistrat$pair <- (seq_len(200) - 1) %/% 10
apistrat$half <- seq_len(200) %% 2
apistrat$most_certain <- ifelse(apistrat$pair < 13, 2, 40)
paired <- function(...) svydesign(~half, strata = ~pair, weights = ~pw, nest = TRUE, data = apistrat, ...)
designs <- list(
  clusters = svydesign(~dnum, weights = ~pw, data = apiclus1),
  clusters_fpc = svydesign(~dnum, weights = ~pw, fpc = ~f, data = transform(apiclus1, f = 0.4)),
  strata_fpc = svydesign(~1, strata = ~stype, weights = ~pw, fpc = ~fpc, data = apistrat),
  pairs = paired(), certain = paired(fpc = ~most_certain),
  tiny = svydesign(~ambulance, strata = ~ESA, weights = ~pw, nest = TRUE, data = scd)
)
boot <- c("bootstrap", "subbootstrap", "mrbbootstrap")
types <- list(clusters = c("JK1", boot), clusters_fpc = c("JK1", boot), strata_fpc = c("JKn", "bootstrap"),
              pairs = c("JKn", "BRR", "Fay", boot), certain = "JKn", tiny = c("JKn", "BRR", "Fay", boot))
for (name in names(types)) for (type in types[[name]]) {
  forms <- list(plain = as.svrepdesign(designs[[name]], type, fay.rho = if (type == "Fay") 0.3 else 0))
  if (name != "tiny") {
    forms$post <- postStratify(forms$plain, ~sch.wide, data.frame(sch.wide = c("No", "Yes"), Freq = c(1072, 5122)))
    forms$calibrated <- calibrate(forms$plain, ~api99, c(6194, 3914069), compress = FALSE)
  }
  for (form in names(forms)) with(list(d = forms[[form]]), write.csv(
    rbind(c(0, d$scale * rep_len(d$rscales, ncol(d$repweights))), cbind(d$pweights, weights(d, "analysis"))),
    paste0(type, "-", name, "-", form, ".csv"), row.names = FALSE
  ))
}
"""


@pytest.mark.slow
def test_no_false_alarm_on_replicates_made_by_r(tmp_path):
    run_r(FROM_R, tmp_path, ["survey"])
    alarms, files = {}, sorted(tmp_path.glob("*.csv"))
    for file in files:
        table, (kind, design, _) = pd.read_csv(file).to_numpy(), file.stem.split("-")
        coefficients, values, count = table[0, 1:], table[1:, 1:], table.shape[1] - 1
        stated = {"method": "bootstrap" if "bootstrap" in kind else kind.lower(), "rho": 0.3 if kind == "Fay" else None}
        if kind == "JKn" or (kind, design) == ("JK1", "clusters_fpc"):
            stated["multipliers"] = (coefficients * (1 if kind == "JKn" else count / (count - 1))).tolist()
        persons = pd.DataFrame({"w": table[1:, 0]})
        alarms[file.stem] = [str(each) for each in doubts(persons, values, **stated)]
    assert len(files) == 57
    assert {name: found for name, found in alarms.items() if found} == {}


def test_spellings_that_become_one_label():
    with doubts_of_analyse() as found:
        tables(rows((1, "North", 1), (1, "north", 2), (1, "South", 3)))
    (doubt,) = found
    assert (doubt.about, doubt.kind) == ("design.psu", "same-label")
    assert "2 of the persons" in doubt.done
    assert "'North' and 'north'" in doubt.private
    assert "orth" not in doubt.public
