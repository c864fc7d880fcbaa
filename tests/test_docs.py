"""The manual's examples run, and its pages agree with the code."""

import re
import runpy

import numpy as np
import pandas as pd
import pytest
import yaml
from needs import ROOT, blocks, nhanes_folder, read_nhanes, run_r
from studies import Study, pdf_text

from surveycells import analyse, limits
from surveycells.audit.archive import archive
from surveycells.extracts.synthetic import synthetic_extracts
from surveycells.release.load import load_release

PAGES = [ROOT / "README.md", ROOT / "reports/README.md", ROOT / "config/reference/README.md", *ROOT.glob("docs/*.md")]


def test_the_page_of_keys_is_current():
    page = runpy.run_path(str(ROOT / "scripts/release_keys.py"))["page"]()
    assert (ROOT / "docs/release-keys.md").read_text("utf-8") == page, "run make reference-page"


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_each_limit_has_its_own_row_with_its_value():
    """A row of docs/limits.md is: | what | a number, then any unit or words | `NAME` |"""
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    rows = re.findall(r"^\|.+\| ([\d,.]+) ?(\w*)[^|]*\| `(\w+)` \|$", page, re.MULTILINE)
    units = {"KiB": 2**10, "MiB": 2**20, "GiB": 2**30}
    stated = [(name, float(number.replace(",", "")) * units.get(unit, 1)) for number, unit, name in rows]
    constants = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert dict(stated) == constants, "give each constant of limits.py a row in docs/limits.md"
    assert len(stated) == len(constants), "a limit has two rows"


@pytest.mark.slow
def test_the_tutorial(tmp_path):
    assert Study(tmp_path).command("init", "study")[0] == 0
    study = Study(tmp_path / "study", "my-survey")
    study.write("data/persons.csv", blocks("tutorial.md", "csv")[0])
    assert study.command("check", study.release_file)[0] == 0  # as init wrote it
    study.write(study.release_file, blocks("tutorial.md", "yaml")[0])
    previewed, table, diagnostics = (block.splitlines() for block in blocks("tutorial.md", "text"))
    assert study.command("preview", study.release_file)[1].splitlines()[: len(previewed)] == previewed
    study.build("finish")
    printed = pdf_text(study.reports / "report.pdf", "-layout")
    assert all(" ".join(line.split()) in printed for line in [*table, *diagnostics])

    keys = yaml.safe_load(study.release_file.read_text()) | yaml.safe_load(blocks("release-file.md", "yml")[0])
    found = analyse(pd.read_csv(study / "data/persons.csv"), keys).differences[
        ["item", "estimate", "se", "df", "p_value"]
    ]
    assert (
        found.to_string(index=False, float_format="{:.2f}".format).split()
        == blocks("release-file.md", "text")[0].split()
    )

    archive(study.reports, study / "reports/archive/my-survey", {})
    corrections, revised = blocks("corrections.md", "yaml")
    study.write("data/corrections.yaml", corrections)
    study.write(study.release_file, study.release_file.read_text().replace("date: 2027-01-01\n", revised))
    study.build("finish")
    for example in "".join([*blocks("tutorial.md", "console"), *blocks("corrections.md", "console")]).split("$ ")[1:]:
        command, shown = example.split("\n", 1)
        assert re.fullmatch(
            ".*".join(map(re.escape, shown.split("…"))), study.command(*command.split()[1:])[1], re.DOTALL
        )


def test_the_table_of_the_readme(tmp_path):
    release, table = re.findall(r"```(?:yaml|text)\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)
    study = Study(tmp_path, "obesity")
    study.write(study.release_file, release)
    status, output = study.command("preview", study.release_file, "--data-dir", nhanes_folder("DEMO_J", "BMX_J"))
    assert status == 0
    assert output.startswith(table)
    assert "warning" not in output


def test_the_page_on_checking(tmp_path):
    study = Study(tmp_path, "smoking")
    study.write("data/persons.csv", blocks("checking.md", "csv")[0])
    study.write(study.release_file, release := blocks("checking.md", "yaml")[0])
    for block in blocks("checking.md", "console"):
        command, printed = block.split("\n", 1)
        assert study.command(*command.split()[2:]) == (0, printed)
        study.write(study.release_file, release.replace("[1]}}", "[1]}, if_missing: decide}"))


def printed(estimates):
    return (
        estimates[["cell", "item", "n", "estimate", "se"]].to_string(index=False, float_format="{:.3f}".format) + "\n"
    )


def test_the_page_of_recipes():
    """Its restaurant figures are USDA's, of Table 53; pandas gives the others."""
    files = {"persons": "DEMO", "totals": "DR1TOT", "foods": "DR1IFF", "body": "BMX"}
    frames = {name: read_nhanes(f"{file}_J") for name, file in files.items()}
    start, *recipes = map(yaml.safe_load, blocks("recipes.md", "yaml"))
    found = [analyse(release=start | recipe, **frames).estimates for recipe in recipes]
    assert [*map(printed, found)] == blocks("recipes.md", "text")
    assert [round(100 * found[0].estimate[0]), round(100 * found[1].estimate[0]), round(found[1].estimate[1])] == [
        26,
        55,
        1027,
    ]
    adults = frames["persons"].merge(frames["totals"]).merge(frames["body"]).query("DR1DRSTZ == 1 and RIDAGEYR >= 20")
    score = 1 * (adults.DR1TSODI < 2300) + (adults.DR1TFIBE >= 25) + (adults.DR1TCALC >= 1000)
    assert found[2].estimate[0] == pytest.approx(np.average(score, weights=adults.WTDRD1))
    weighed = adults.dropna(subset="BMXBMI")
    assert found[3].estimate[0] == pytest.approx(np.average(weighed.BMXBMI >= 30, weights=weighed.WTDRD1))


def test_the_page_of_variables(tmp_path):
    study = Study(tmp_path)
    for block, names in zip(blocks("variables.md", "yaml"), (6, 2), strict=True):
        study.describe(**yaml.safe_load(blocks("inputs.md", "yaml")[0]), **yaml.safe_load(block))
        assert len(load_release(study.release_file).variables) == names


@pytest.mark.slow
def test_the_recipes_on_csfii_style_files(tmp_path):
    study = Study.shipped(tmp_path, "csfii-1985")
    for name, frame in synthetic_extracts(1).items():
        frame.to_parquet(study / f"data/{name}.parquet")
    study.write(study.release_file, blocks("tutorial.md", "yaml")[1])
    study.build("publish")
    assert len(study.table("cell_diagnostics")) == 84
    printed = run_r(blocks("r.md", "r")[0].replace("-synthetic", ""), tmp_path, ["survey"])
    ours = study.table("estimates").set_index(["cell", "item"]).estimate["Blacks 4-5", "ENERGY"]
    assert float(re.search(r"ENERGY +([\d.]+)", printed)[1]) == pytest.approx(ours, rel=1e-3)


@pytest.mark.parametrize("design", [0, 1])
def test_the_fragments_make_a_release_file(tmp_path, design):
    cells, items, *designs, appearance, choices = map(yaml.safe_load, blocks("release-file.md", "yaml"))
    inputs = yaml.safe_load(blocks("tutorial.md", "yaml")[1])["inputs"]
    inputs |= yaml.safe_load(blocks("inputs.md", "yaml")[1])["inputs"]
    study = Study(tmp_path)
    study.describe(**cells, **items, **designs[design], report=appearance["report"] | choices["report"], inputs=inputs)
    assert len(load_release(study.release_file).items) == 12


def test_the_python_example(capsys):
    exec(blocks("results.md", "python")[0], {})
    assert capsys.readouterr().out.split() == blocks("results.md", "text")[0].split()
