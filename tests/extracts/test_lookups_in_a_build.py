"""Inputs that join another, through the steps of a build: corrections, the archive, R, and USDA's own files."""

import numpy as np
import pandas as pd
import pytest
import yaml
from advice import run, write_inputs
from needs import blocks, nhanes_folder, r_packages, read_nhanes, shared
from samples import KEYS, uneven
from studies import Study

from surveycells import InputError
from surveycells.audit.archive import archive
from surveycells.extracts.lookups import Lookup

PERSONS = uneven().assign(town=lambda p: p.stratum * 10 + p.psu, home=lambda p: p.id % 3)
HOMES = PERSONS.groupby(["town", "home"], as_index=False).agg(w=("w", "first")).iloc[::-1]
TOWNS = PERSONS[["town", "stratum", "psu"]].drop_duplicates()
FIX = {"date": "2026-02-01", "reason": "Misprint"}


def households(folder, fixes=(), **keys):
    """Synthetic persons with no id. The weight is their household's, and the stratum and PSU are its town's."""
    study = Study(folder)
    frames = {
        "persons": PERSONS.drop(columns=["id", "w", "stratum", "psu"]),
        "towns": TOWNS.assign(town=TOWNS.town.map("{:04}".format)),
        "homes": HOMES.rename(columns={"home": "id"}),
    }
    specs = {
        "persons": {"id": []},
        "towns": {"joins": "homes", "by": "town"},
        "homes": {"joins": "persons", "by": {"town": "town", "home": "id"}},
    }
    if fixes:
        study.write("data/fixes.yaml", yaml.safe_dump([fix | FIX for fix in fixes]))
        keys["corrections"] = "fixes.yaml"
    study.describe(inputs=write_inputs(study, "", frames, specs), **keys)
    return study


def test_persons_with_no_id_cannot_keep_one_row_each(tmp_path):
    with pytest.raises(InputError, match="the persons have no `id`"):
        run(households(tmp_path, [{"input": "persons", "where": {"home": [1]}, "drop": True, "keep": 1}]))


@pytest.mark.slow
def test_r_joins_the_households_itself(tmp_path, monkeypatch):
    r_packages("survey")
    fixes = [{"input": "persons", "where": {"x": [float(PERSONS.x[20])]}, "drop": True}]
    study = households(tmp_path / "sound", fixes)
    study.build("r_check", ["r_check"])
    assert study.table("r_check").set_index("figure").compared["estimates.se"] == 3
    assert study.table("corrections").id.tolist() == ["row 22"]

    honest = Lookup.aligned

    def shifted(self, sources):
        return honest(self, sources).at(np.roll(np.arange(len(PERSONS)), self.name == "homes"))

    monkeypatch.setattr(Lookup, "aligned", shifted)
    study = households(tmp_path / "faulty")
    with pytest.raises(InputError, match="estimates, estimate: "):
        study.build("r_check", ["r_check"])


@pytest.mark.slow
def test_a_correction_to_a_table_reaches_the_log_the_notice_and_diff(tmp_path):
    study = households(tmp_path)
    study.build("index")
    archive(study.reports, study / "reports/archive/small", {})
    assert set(study.table("extracts/towns").columns) == {"town", "stratum", "psu", "sc_row", "sc_left_out"}
    old = float(HOMES.set_index(["town", "home"]).w[11, 2])
    fix = {"input": "homes", "where": {"town": [11], "id": [2]}, "set": {"w": 500}, "was": {"w": old}}
    households(tmp_path, [fix], revision=2, date="2026-02-02")
    study.build("index")

    assert study.table("corrections")[["input", "id", "new"]].to_numpy().tolist() == [["homes", "11 2", "500"]]
    ones = PERSONS.drop(columns="w").merge(HOMES.replace({"w": {old: 500}})).query("group == 1").dropna()
    assert study.table("estimates").estimate[0] == pytest.approx(np.average(ones.y, weights=ones.w))
    assert "Misprint (1 record corrected in w)" in (study.reports / "report.html").read_text("utf-8")
    assert "Group / One / y" in study.command("diff", "reports/archive/small/r1", "reports/small")[1]
    status, printed = study.command("reproduce", "reports/archive/small/r1", "--data-dir", "data")
    assert (status, "Numbers: all agree" in printed) == (0, True), printed


@pytest.mark.slow
def test_usdas_tables_are_read_as_they_are_published(tmp_path):
    """The manual's example, with an xls file that is packed, a second workbook, and a sheet that is named."""
    study, tables = Study(tmp_path), shared("data/foods")
    paths = [*nhanes_folder("DEMO_J", "DR1TOT_J", "DR1IFF_J").iterdir(), *tables.iterdir()]
    for name, path in {path.name: path for path in paths}.items():  # the NHANES folder may hold USDA's tables too
        (study / "data" / name).symlink_to(path)
    keys = yaml.safe_load(next(block for block in blocks("inputs.md", "yaml") if "FNDDS" in block))
    by_number = {"WWEIA Category number": "category_number"}
    keys["inputs"] |= {
        "patterns": {"path": "FPED_1718.*", "joins": "foods", "by": {"DR1IFDCD": "FOODCODE"}},
        "nutrients": {"path": "FNDDS_1718_nutrients.*", "joins": "foods", "by": {"DR1IFDCD": "Food code"}},
        "older": {"path": "WWEIA_1112_*", "sheet": "category_list", "joins": "categories", "by": by_number},
    }
    columns = {"fruit": "F_TOTAL (cup eq.)", "sodium": "Sodium (mg)"}
    keys["variables"] |= {name: {"from": "foods", "sum": column} for name, column in columns.items()}
    design = {"stratum": "SDMVSTRA", "psu": "SDMVPSU", "weight": "WTDRD1"}
    study.describe(**KEYS | keys | {"design": design, "population": {"DR1DRSTZ": [1]}, "items": {"pizza": {}}})
    found = run(study)
    assert [each.about for each in found.doubts if each.kind == "no-match"] == ["inputs.older"]

    nutrients = pd.read_excel(tables / "FNDDS_1718_nutrients.xlsx", header=1, engine="calamine")
    nutrients.columns = [" ".join(name.split()) for name in nutrients.columns]
    foods = read_nhanes("DR1IFF_J").merge(nutrients, left_on="DR1IFDCD", right_on="Food code")
    foods["pizza"] = foods.DR1IGRMS.where(foods["WWEIA Category description"] == "Pizza", 0)
    expected = foods.groupby("SEQN")[["pizza", "Sodium (mg)"]].sum()
    ours = pd.DataFrame({name: found.sample.persons[name] for name in ["SEQN", "pizza", "sodium", "fruit"]})
    ours = ours.set_index("SEQN").loc[expected.index]
    assert ours[["pizza", "sodium"]].to_numpy() == pytest.approx(expected.to_numpy())
    assert ours.fruit.notna().all()
