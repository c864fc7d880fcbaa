"""The check in R takes the design from the ingested inputs, so it catches a wrong one in the analysis file."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from needs import ROOT, r_packages, run_r
from samples import DESIGN, uneven
from studies import SMALL, Study

from surveycells import InputError
from surveycells.r.syntax import string, vector
from surveycells.review import data


def corrupt(monkeypatch, change):
    honest = data.reviewed_file

    def faulty(*arguments):
        joined = honest(*arguments)
        return replace(joined, frame=change(joined.frame))

    monkeypatch.setattr(data, "reviewed_file", faulty)


def another_weight(frame):
    return frame.assign(w=frame.w.to_numpy()[::-1])


def another_psu(frame):
    moved = frame.index == frame.index[frame.sc_psu == 1][0]
    return frame.assign(psu=frame.psu.mask(moved, 2), sc_psu=frame.sc_psu.mask(moved, 2))


def lost_person(frame):
    return frame.iloc[:-1]


@pytest.mark.parametrize(
    ("change", "words"),
    [(another_weight, "estimates, estimate: "), (another_psu, "estimates, se: "), (lost_person, "same persons")],
)
@pytest.mark.slow
def test_a_fault_in_the_analysis_file_is_caught(study, monkeypatch, change, words):
    r_packages("survey")
    corrupt(monkeypatch, change)
    with pytest.raises(InputError, match=words):
        study.build("r_check", ["r_check"])


@pytest.mark.slow
def test_r_joins_the_inputs_itself(tmp_path):
    """Two-part ids, too long for a double and spelled differently; a weight in totals; rows that are left out."""
    r_packages("survey")
    persons = uneven().assign(home=lambda p: 10**17 + p.id // 3, line=lambda p: p.id % 3, wave=1)
    persons["stratum"] = persons.stratum.map(dict(enumerate(["North", "South", "East", "West", "Île"], 1)))
    totals = persons[["home", "line", "w"]].assign(line=persons.line.map("{:02}".format)).iloc[::-1]
    earlier = persons.head(20).assign(wave=0, psu=9)
    study = Study.small(
        tmp_path,
        pd.concat([earlier, persons]).drop(columns="w"),
        inputs={
            "persons": {"path": "persons.csv", "id": ["home", "line"], "where": {"wave": [1]}},
            "totals": {"path": "totals.parquet"},
        },
        design={**DESIGN, "collapse": {"île": "NORTH"}},
        population={"id": {"above": 3}},
        corrections="fixes.yaml",
    )
    totals[persons.id[::-1] > 3].to_parquet(study / "data/totals.parquet")
    drop = {"input": "persons", "where": {"id": [50]}, "drop": True, "date": "2026-01-01", "reason": "A duplicate"}
    study.write("data/fixes.yaml", yaml.safe_dump([drop]))
    study.build("r_check", ["r_check"])
    assert study.table("cell_diagnostics").n.sum() == 236
    assert study.table("r_check").set_index("figure").compared["estimates.se"] == 3
    script = 'source("results/small/survey.R"); cat(SE(svymean(~y, cell_design("Group", "One"), na.rm = TRUE)))'
    assert float(run_r(script, tmp_path)) == pytest.approx(study.table("estimates").se[0], rel=1e-6)


def test_r_reads_spellings_as_the_same_code(tmp_path):
    codes = {
        "1": ["1", "01", "+1.00", "TRUE"],
        "0": ["000", "-0", ".0"],
        "100000": ["1e+05", "100000."],
        "-1.5": ["-01.50"],
        "12e3": ["12E3"],
        "n e": [" N  e"],
        "123456789012345678901": ["0123456789012345678901"],
    }
    spellings = vector(string(text) for texts in codes.values() for text in texts)
    script = f"source({string(str(ROOT / 'workflow/r/design.R'))})\n"
    printed = run_r(f"{script}writeLines(c(as_code({spellings}), as_code(c(1e5, -1.5, 2^52, NA))))", tmp_path)
    expected = [code for code, texts in codes.items() for _ in texts]
    assert printed.splitlines() == [*expected, "100000", "-1.5", str(2**52), "NA"]


def test_no_column_masks_a_name_in_the_r_code(tmp_path):
    r_packages("survey")
    names = ["shares", "persons", "design", "items", "holds", "in_population", "sampled", "stated", "c", "get", "a b"]
    random = np.random.default_rng(0)
    persons = uneven().assign(**{name: random.integers(1, 9, 240) for name in names})
    items = {**{name: {} for name in names}, "low": {"share": {"shares": {"below": 4}, "persons": {"above": 2}}}}
    population = {name: {"above": 1} for name in ("holds", "in_population", "a b")}
    study = Study.small(tmp_path, persons, items=items, population=population)
    study.build("r_check", ["r_check"])
    compared = study.table("r_check").set_index("figure").compared
    assert compared["estimates.estimate"] == len(items) * len(SMALL["dimensions"]["group"])
