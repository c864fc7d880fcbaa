"""On real NHANES data: release, check in R, archive, correct, archive again, verify and reproduce."""

import bagit
import pandas as pd
import pytest
from needs import nhanes_folder, program, r_packages
from studies import Study, pdf_text

from surveycells.audit.archive import archive
from surveycells.report.index import write_index

pytestmark = pytest.mark.slow

ID = "nhanes-2017-2018"
SMALLER = """\
extends: shared/nhanes.yaml
title: Intakes
date: 2026-12-18
inputs:
  persons: {path: DEMO_J.*, id: [SEQN]}
  totals: {path: DR1TOT_J.*}
  foods: {path: DR1IFF_J.*}
variables: {away: {from: foods, sum: DR1IKCAL, where: {DR1_040Z: [2]}}}
lists: {nutrient: {KCAL: {label: Energy, unit: kcal, digits: 0}}}
items: {away: {part: away, of: DR1TKCAL}}
tables:
  Sex: {dimensions: [sex, detailed age], items: [DR1TKCAL, away, median_energy, had_caffeine]}
  Race and ethnicity: null
  Race: null
  Income: null
differences: null
report: {headline: [DR1TKCAL]}
"""
CORRECTIONS = """\
- {input: totals, where: {SEQN: [93705]}, set: {DR1TKCAL: 10200}, was: {DR1TKCAL: 1202},
   date: 2027-03-01, reason: Keying error}
- {input: persons, where: {SEQN: [93711]}, drop: true, date: 2027-03-01, reason: Duplicate interview}
"""


def test_the_whole_story(tmp_path):
    r_packages("survey")
    program("pdftotext")
    study, real = Study.shipped(tmp_path, ID), nhanes_folder("DEMO_J", "DR1TOT_J", "DR1IFF_J")
    study.write(study.release_file, SMALLER)
    r1, r2 = (f"reports/archive/{ID}/r{number}" for number in (1, 2))
    study.snakemake("r_check", "archive", "--config", f"releases=[{ID}]", f"data_dir={real}")
    first, checked = study.table("estimates"), study.table("r_check")
    assert checked.compared.sum() > 7 * len(first) > 7 * 89
    assert "with survey 4." in pdf_text(study / r1 / "data/report.pdf")

    for path in real.glob("*_J.*"):
        (study / "data" / path.name).symlink_to(path)
    study.write("data/fixes.yaml", CORRECTIONS)
    revised = study.release_file.read_text().replace("date: 2026-12-18", "date: 2027-03-02\nrevision: 2")
    study.write(study.release_file, revised + "corrections: fixes.yaml\n")
    study.build("finish")
    archive(study.reports, study / r1.removesuffix("/r1"), {})
    write_index(study / "reports/index.html", study / "reports/archive")

    # The corrected mean of women aged 60 to 69 moves by this woman's share of the weight.
    persons = study.table("persons").query("sc_analysed and RIAGENDR == 2 and 60 <= RIDAGEYR <= 69").set_index("SEQN")
    old, new = (
        table.set_index(["cell", "item"]).estimate["Females 60-69", "DR1TKCAL"]
        for table in (first, study.table("estimates"))
    )
    assert new - old == pytest.approx((10200 - 1202) * persons.WTDRD1[93705] / persons.WTDRD1.sum())
    assert set(study.table("corrections").query("id == '93711'").input) == {"persons", "totals", "foods"}

    notice = pdf_text(study / r2 / "data/report.pdf", "-layout")
    for words in ("2 March 2027", "supersedes revision 1, of 18 December 2026", "Keying error", "Duplicate interview"):
        assert words in notice[: notice.index("Which of these estimates")]
    assert "Checked in R" not in notice
    html = (study / r2 / "data/report.html").read_text("utf-8")
    assert f"Females 60-69, Energy (kcal)</th><td>{old:,.0f} (SE" in html
    assert "93705" not in html + (study / r2 / "data/data/corrections.csv").read_text()

    status, output = study.command("diff", r1, r2, "--all")
    assert status == 0
    assert "corrections: none -> fixes.yaml" in output
    assert f"Females 60-69 / DR1TKCAL: {old:,.0f} (" in output
    for revision in (r1, r2):
        bagit.Bag(str(study / revision)).validate()
        assert study.command("verify", revision)[0] == 0
        assert (
            f'href="{revision.removeprefix("reports/")}/data/report.pdf"' in (study / "reports/index.html").read_text()
        )
    status, output = study.command("reproduce", r2)
    assert (status, "files are identical" in output) == (0, True), output
    assert pd.read_parquet(study / r1 / "data/data/estimates.parquet").estimate.dropna().isin(first.estimate).all()
