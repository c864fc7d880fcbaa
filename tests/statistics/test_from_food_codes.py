"""USDA's and others' published figures, from raw files and release files alone."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from advice import run
from needs import ROOT, blocks, nhanes_folder, shared
from studies import Study

from surveycells.audit.archive import archive

pytestmark = pytest.mark.slow
FILES = ("DEMO_J", "DR1TOT_J", "DR1IFF_J", "FPED_1718", "FNDDS_1718_nutrients")
ID = "nhanes-2017-2018-foods"


def linked(study, *names):
    for name in names:
        [path] = nhanes_folder(name).glob(f"{name}.*")
        (study / "data" / path.name).symlink_to(path.resolve())
    return study


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    return run(linked(Study.shipped(tmp_path_factory.mktemp("foods"), ID), *FILES))


def test_every_value_of_usdas_file_of_persons(shipped):
    theirs = pd.read_sas(shared("data/foods/fped_dr1tot_1718.sas7bdat.xz"), format="sas7bdat").set_index("SEQN")
    theirs = theirs.filter(like="DR1T_")
    persons = shipped.sample.persons
    ours = pd.DataFrame({name: persons.numbers(name.removeprefix("DR1T_")) for name in theirs})
    ours.index = persons["SEQN"].astype(float)
    assert theirs.shape == (8704, 37)
    np.testing.assert_allclose(ours.loc[theirs.index], theirs, rtol=0, atol=1e-9)


def test_the_published_scores_of_the_healthy_eating_index(shipped):
    published = pd.read_csv(shared("expected/hei_published.csv"))
    ours = shipped.rows.set_index(["table", "cell", "item"]).estimate
    found = [ours["Age", f"{row.age_lo}-{row.age_hi}", f"hei_{row.component}"] for row in published.itertuples()]
    assert len(found) == 56
    assert found == pytest.approx(published.score.tolist(), abs=0.06)


def test_the_sources_of_a_nutrient_add_up_to_all_of_it(shipped):
    sodium = shipped.rows[shipped.rows.item.str.startswith("sodium from: ")]
    assert sodium.groupby("cell").estimate.sum().tolist() == pytest.approx([1, 1, 1])


def test_usdas_table_1_from_grams_and_fndds(tmp_path):
    columns = {
        "DR1TKCAL": "Energy (kcal)",
        "DR1TPROT": "Protein (g)",
        "DR1TSODI": "Sodium (mg)",
        "DR1TCALC": "Calcium (mg)",
        "DR1TIRON": "Iron\n(mg)",
    }
    usda, foods = (
        yaml.safe_load((ROOT / f"config/releases/{name}.yaml").read_text()) for name in ("shared/nhanes", ID)
    )
    study = linked(Study(tmp_path), *FILES)
    study.describe(
        **{key: usda[key] for key in ("design", "population", "dimensions")},
        inputs=foods["inputs"],
        tables={name: usda["tables"][name] for name in ("Sex", "Both sexes")},
        variables={
            f"my_{name}": {"from": "foods", "sum": {"formula": f"DR1IGRMS / 100 * `{column}`"}}
            for name, column in columns.items()
        },
        items={name: {"mean": f"my_{name}"} for name in columns},
    )
    published = pd.read_csv(ROOT / "config/reference/usda-wweia-2017-2018.csv", dtype={"estimate": str})
    both = run(study).rows.merge(published, on=["table", "cell", "item"], suffixes=("", "_usda"))
    printed = both.estimate_usda.astype(float)
    half_a_digit = 0.5 / 10 ** both.estimate_usda.str.partition(".")[2].str.len()
    assert len(both) == 27 * 5
    assert ((both.estimate - printed).abs() <= 0.001 * printed + half_a_digit).all()


def test_the_published_sources_of_childrens_sodium(tmp_path):
    published = pd.read_csv(shared("expected/sodium_sources_published.csv"), dtype={"categories": str})
    groups = {"All": {}, "Males": {"RIAGENDR": [1]}, "Females": {"RIAGENDR": [2]}, "Hispanic": {"RIDRETH3": [1, 2]}}
    groups |= {f"{low}-{high}": {"RIDEXAGY": {"from": low, "to": high}} for low, high in ((6, 10), (11, 13), (14, 18))}
    groups |= {
        f"Non-Hispanic {race}": {"RIDRETH3": [code]} for race, code in (("White", 3), ("Black", 4), ("Asian", 6))
    }
    levels = {row.food: {"category_number": row.categories.split()} for row in published.itertuples()}
    study = linked(Study(tmp_path), "children_2011_2012", "children_2011_2012_foods", "WWEIA_1112_categories")
    study.describe(
        inputs={
            "persons": {"path": "children_2011_2012.*", "id": "SEQN"},
            "foods": {"path": "children_2011_2012_foods.*"},
            "kinds": {"path": "WWEIA_1112_categories.*", "joins": "foods", "by": {"DR1IFDCD": "food_code"}},
        },
        design={"stratum": "SDMVSTRA", "psu": "SDMVPSU", "weight": "WTDRD1"},
        population={"DR1DRSTZ": [1]},
        dimensions={"group": groups},
        tables={"Groups": ["group"]},
        items={"salt": {"sources": "DR1ISODI", "from": "foods", "by": levels}},
    )
    found = run(study)
    found.sound()
    ours = found.rows.set_index(["cell", "item"]).loc[
        list(zip(published.group, "salt: " + published.food, strict=True))
    ]
    assert len(ours) == 100
    np.testing.assert_allclose(100 * ours[["estimate", "se"]], published[["percent", "se"]], rtol=0, atol=0.05)


def test_the_recipe_that_corrects_the_food_table(tmp_path):
    *_, correction, keys = blocks("foods.md", "yaml")
    study = linked(Study.shipped(tmp_path, ID), *FILES)
    study.build("finish")
    archive(study.reports, study / f"reports/archive/{ID}", {})
    study.write("data/corrections.yaml", correction)
    study.write(study.release_file, study.release_file.read_text().replace("date: 2026-12-20\n", keys))
    study.build("page_and_workbook")
    notice = (
        (study.reports / "report.html").read_text("utf-8").partition('<section id="notice">')[2].partition("</ul>")[0]
    )
    assert [" ".join(re.sub("<[^>]*>", " ", notice).split())] == [
        " ".join(each.split()) for each in blocks("foods.md", "text")
    ]
