"""The shipped brief on obesity, against NCHS's published figures and against the page that explains it."""

import re
from xml.etree import ElementTree

import numpy as np
import page
import pandas as pd
import pytest
import yaml
from needs import ROOT, blocks, nhanes_folder, read_nhanes, shared
from studies import Study

from surveycells.audit.bundle import Bundle
from surveycells.report.content import published_from

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("obesity")]

BRIEF = "nhanes-obesity-2015-2018"
SEXES = {"All adults": "", "Men": "Males", "Women": "Females"}
RACES = ["Non-Hispanic White", "Non-Hispanic Black", "Non-Hispanic Asian", "Hispanic"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The brief with the page's figure of lines added."""
    data = nhanes_folder("DEMO_I", "BMX_I", "DEMO_J", "BMX_J")
    study = Study.shipped(tmp_path_factory.mktemp("brief"), "brief", data)
    study.write(study.release_file, next(text for text in blocks("briefs.md", "yaml") if "figure: lines" in text))
    study.build("finish")
    return study


def values_over_the_bars(study, name):
    """From left to right."""
    texts = ElementTree.parse(study.reports / f"figures/{name}.svg").iterfind(".//{*}text")
    values = [(float(each.get("x")), each.text) for each in texts if re.fullmatch(r"\d+\.\d", each.text)]
    return [text for _, text in sorted(values)]


def test_the_adjusted_figures_are_those_of_health_united_states(built):
    nchs = pd.read_csv(shared("expected/nchs_bmi_published.csv"), dtype=str).query("adjusted == 'yes'")
    nchs = nchs.set_index(["group", "measure"])
    keys = {
        "by-sex": [(sex or "All", measure) for sex in SEXES.values() for measure in ("Obesity", "Grade 3")],
        "by-race": [(f"{sex}; {race}" if sex else race, "Obesity") for sex in SEXES.values() for race in RACES],
    }
    tables = published_from(Bundle(built.reports)).printed_tables
    for name, own in keys.items():
        assert values_over_the_bars(built, name) == nchs.loc[own].estimate.tolist()
        errors = [
            f"{row.entries[position].values[0]:.1f}"
            for sex in SEXES
            for panel in tables[name].panels
            for row in panel.rows
            for position, column in enumerate(panel.columns)
            if row.label == sex and column.figure == "se"
        ]
        assert errors == nchs.loc[own].se.tolist()


def test_the_figures_by_age_are_weighted_percentages(built):
    persons = pd.concat([read_nhanes(f"DEMO_{cycle}").merge(read_nhanes(f"BMX_{cycle}")) for cycle in "IJ"])
    persons = persons[persons.BMXBMI.notna() & (persons.RIDEXPRG != 1)]
    expected = []
    for sexes in ([1, 2], [1], [2]):
        for ages in ((20, 39), (40, 59), (60, 80)):
            own = persons[persons.RIAGENDR.isin(sexes) & persons.RIDAGEYR.between(*ages)]
            expected.append(f"{100 * np.average(own.BMXBMI >= 30, weights=own.WTMEC2YR):.1f}")
    assert values_over_the_bars(built, "by-age") == expected


def test_the_page_shows_the_release_file_and_its_figure(built):
    shipped = yaml.safe_load((ROOT / f"config/releases/{BRIEF}.yaml").read_text("utf-8"))

    def is_part(part, whole):
        if isinstance(part, dict):
            return all(is_part(value, whole[key]) for key, value in part.items())
        return part == whole

    assert all(is_part(yaml.safe_load(text), shipped) for text in blocks("briefs.md", "yaml")[:2])
    figures = published_from(Bundle(built.reports)).printed_figures
    drawn = re.findall(r"(\d+\.\d) \([^)]*\)(?:, note ([a-z,]+))?", figures["by-race"].drawings[0].description)
    table, footnotes = blocks("briefs.md", "text")[0].split("\n\n")
    assert re.findall(r"(\d+\.\d)(?: ([a-z,]+))?", table) == drawn
    assert footnotes.splitlines() == [" ".join(footnote) for footnote in figures["by-race"].footnotes]
    assert "2017–2018: 42.4 (" in figures["by-cycle"].drawings[0].description  # as in NCHS's Data Brief 360


def test_the_pdf_is_accessible(built):
    assert page.validate_pdf(built.reports / "report.pdf", profile=page.ValidationProfile.PDF_UA_1).is_compliant
