"""Usual intakes in printed tables and in differences, on synthetic recalls."""

import zipfile

import advice
import numpy as np
import pandas as pd
import pytest
from studies import Study, pdf_text

from surveycells.errors import InputError

SIZE, REPLICATES = 400, 8
RANDOM = np.random.default_rng(23)
PERSONS = pd.DataFrame({"id": range(SIZE), "w": RANDOM.uniform(1, 2, SIZE), "sex": RANDOM.integers(1, 3, SIZE)})
LEVEL = 4 + 0.3 * PERSONS.sex + RANDOM.normal(0, 0.3, SIZE)
PERSONS = PERSONS.assign(**{f"day{day}": (LEVEL + RANDOM.normal(0, 0.4, SIZE)) ** 3 for day in (1, 2)})
PERSONS = PERSONS.assign(**{f"r{k}": PERSONS.w * (PERSONS.id % REPLICATES != k) * 8 / 7 for k in range(REPLICATES)})
USUAL = {"days": ["day1", "day2"], "covariates": "sex", "percentiles": [10, 50], "below": {"need": 80}, "unit": "g"}
KEYS = {
    "design": {"weight": "w", "replicates": {"method": "jk1", "columns": "r0..r7", "mse": True}},
    "dimensions": {"sex": {"Men": {"sex": [1]}, "Women": {"sex": [2]}}},
    "tables": {"Sex": ["sex"]},
    "items": {"day1": {}},
    "usual_intake": {"fibre": USUAL | {"label": "Fibre"}},
    "differences": {"d": {"cells": ["Women", "Men"], "items": ["day1", "fibre"]}},
}


def test_a_difference_is_taken_in_each_replicate(tmp_path):
    found = advice.single(tmp_path, PERSONS, **KEYS).tables["differences"].set_index("item")

    def difference(weight):
        """From a release whose full sample has that weight."""
        design = KEYS["design"] | {"weight": weight}
        rows = advice.single(tmp_path, PERSONS, **KEYS | {"design": design, "differences": {}}).tables["usual_intake"]
        return np.diff(rows.estimate.to_numpy().reshape(2, -1), axis=0)[0]

    full, replicates = difference("w"), np.array([difference(f"r{k}") for k in range(REPLICATES)])
    own = found.loc[["fibre: mean", "fibre: p10", "fibre: p50", "fibre: below need"]]
    assert own.estimate.tolist() == pytest.approx(full)
    assert own.se.tolist() == pytest.approx(np.sqrt(7 / 8 * ((replicates - full) ** 2).sum(axis=0)), rel=1e-3)
    assert (own.p_value < 0.01).all()


def test_check_takes_them_in_all_pairs(tmp_path):
    pairs = {"d": {"across": "sex", "tables": "Sex", "items": "fibre"}}
    study = Study.small(tmp_path, PERSONS, **KEYS | {"differences": pairs})
    assert study.command("check", study.release_file) == (0, f"{study.release_file}: no problems found.\n")


def test_a_pattern_takes_usual_intakes_only_by_their_name(tmp_path):
    differences = {name: {"cells": ["Women", "Men"], "items": name} for name in ("*", "fibre: p*")}
    found = advice.single(tmp_path, PERSONS, **KEYS | {"differences": differences}).tables["differences"]
    assert found.item.tolist() == ["day1", "fibre: p10", "fibre: p50"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"printed": {"t": {"columns": "fibre", "least_n": 30}}}, "does not hide usual intakes"),
        ({"printed": {"t": {"columns": "fibre: p25"}}}, "Did you mean 'fibre: p"),
        ({"differences": {"d": {"release": "other", "items": "fibre"}}}, "between cells only"),
        ({"tests": {"t": {"across": "sex", "tables": "Sex", "items": "fibre"}}}, "there is no item 'fibre'"),
    ],
)
def test_slips(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        advice.single(tmp_path, PERSONS, **KEYS | keys)


@pytest.mark.slow
def test_they_reach_the_page_the_pdf_the_workbook_and_word(tmp_path):
    printed = {
        "t": {"rows": "fibre", "letters": "d"},
        "u": {"columns": ["day1", "fibre: p50"], "show": ["estimate", "interval"]},
    }
    study = Study.small(tmp_path, PERSONS, **KEYS, printed=printed)
    study.build("docx", evidence=["word", "r_check"])
    median = study.table("usual_intake").query("cell == 'Men' and statistic == 'p50'").estimate.item()
    sheet = pd.read_excel(study.reports / "data/tables.xlsx", sheet_name="t", header=None, engine="openpyxl")
    assert sheet.set_index(0).loc["50th percentile, g"].iloc[0] == pytest.approx(median)
    differences = (study.reports / "report.html").read_text("utf-8").partition('<section id="differences">')[2]
    assert f"{median:.1f}" in differences.partition("</section>")[0]
    word = zipfile.ZipFile(study.reports / "tables.docx").read("word/document.xml").decode()
    for text in (word, pdf_text(study.reports / "tables/t.pdf"), (study.reports / "report.html").read_text("utf-8")):
        assert "50th percentile, g" in text
        assert f"{median:.1f}" in text
        assert "Significantly different from Men." in text
