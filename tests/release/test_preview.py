"""`preview`, and `analyse` from files, on a synthetic pool of two releases that only serve it."""

import numpy as np
import pandas as pd
import pytest
import yaml
from samples import DESIGN, uneven
from studies import SMALL, Study

import surveycells
from surveycells import InputError

YEARS = {"a": uneven(), "b": uneven().assign(y=lambda persons: persons.y * 1.1)}
CORRECTION = {"input": "persons", "where": {"id": [int(YEARS["a"].id[0])]}, "set": {"y": 50}}
CORRECTION["was"] = {"y": float(YEARS["a"].y[0])}
CELLS = {key: SMALL[key] for key in ("title", "date", "dimensions", "tables")}
CELLS["items"] = {"y": {"label": "Milk", "unit": "g", "digits": 2}}


def pool(folder, **keys):
    study = Study(folder, "pool")
    for name, persons in YEARS.items():
        study.write(f"data/{name}.csv", persons.to_csv(index=False))
        own = {"title": name, "date": "2026-01-15", "inputs": {"persons": {"path": f"{name}.csv"}}, "design": DESIGN}
        own |= {"corrections": "corrections.yaml"} if name == "a" else {}
        study.write(f"config/releases/{name}.yaml", yaml.safe_dump(own))
    study.write("data/corrections.yaml", yaml.safe_dump([CORRECTION | {"date": "2026-01-10", "reason": "Keyed"}]))
    study.write(study.release_file, yaml.safe_dump(CELLS | {"pool": {"releases": [*YEARS]}} | keys, sort_keys=False))
    return study


def mean_of(group):
    corrected = YEARS["a"].assign(y=YEARS["a"].y.mask(YEARS["a"].index == 0, 50))
    persons = pd.concat([corrected, YEARS["b"]]).query(f"group == {group} and w > 0").dropna(subset="y")
    return np.average(persons.y, weights=persons.w)


def test_it_prints_the_estimates_of_a_corrected_pool_and_writes_nothing(tmp_path):
    study = pool(tmp_path, unpublished={"group": "Rare"})
    before = sorted(tmp_path.rglob("*"))
    status, output = study.command("preview", study.release_file)
    rows = {line.split()[0]: line.split() for line in output.splitlines() if line}
    assert status == 0
    assert [rows[cell][2].rstrip("*") for cell in ("One", "Two")] == [f"{mean_of(group):.2f}" for group in (1, 2)]
    assert "Rare" not in rows
    assert sorted(tmp_path.rglob("*")) == before


def test_it_prints_the_printed_tables_as_the_report_withholds_them_and_then_the_doubts(tmp_path):
    items = CELLS["items"] | {"idle": {"mean": "w"}}
    tables = {"Group": {"dimensions": "group", "items": "y"}}
    printed = {"t": {"title": "Ours", "columns": "y", "least_n": 10_000}}
    study = pool(tmp_path, printed=printed, items=items, tables=tables, strict=True)
    status, output = study.command("preview", study.release_file)
    assert output.startswith("Table A. Ours")
    assert f"{mean_of(1):.2f}" not in output
    assert "-- Not published: fewer than 10,000 persons." in output
    assert (status, output.index("error: items.idle") > output.index("Not published")) == (1, True)


@pytest.mark.parametrize("report", [{"headline": "y"}, {"headline": "y", "print": "none"}, {}], ids=str)
def test_items_that_the_report_does_not_print_are_counted_and_all_shows_them(tmp_path, report):
    items = CELLS["items"] | {f"w{at}": {"mean": "w", "label": f"Weight {at}"} for at in range(7)}
    study = pool(tmp_path, items=items, report=report, unpublished={"group": "Rare"})
    output, whole = (study.command("preview", study.release_file, *flags)[1] for flags in ([], ["--all"]))
    assert f"{mean_of(1):.2f}" in output
    assert all(f"Weight {at}" in whole for at in range(7))
    assert "Rare" not in output + whole
    assert "leave out" not in whole
    if report != {"headline": "y"}:
        assert output == whole
    else:
        assert "Weight 6" not in output
        assert "These tables leave out 7 items." in output


def test_all_hides_what_a_printed_table_hides(tmp_path):
    study = pool(tmp_path, printed={"t": {"columns": "y", "least_n": 10_000}})
    output = study.command("preview", study.release_file, "--all")[1]
    assert "Not published: fewer than 10,000 persons" in output
    assert f"{mean_of(1):.2f}" not in output


@pytest.mark.parametrize("layout", ["columns", "rows"])
def test_every_panel_of_a_wide_table_explains_its_standard(tmp_path, layout):
    items = {f"y{at}": {"mean": "y", "digits": 9} for at in range(4)}
    dimensions = CELLS["dimensions"] | {"year": "RELEASE"}
    standardize = {"Adjusted": {"over": "year", "to": {"a": 1, "b": 3}, "label": "the year 2000"}}
    show = ["estimate", "se", "interval"]
    if layout == "columns":
        printed = {"columns": [[*items]], "show": show, "notes": ["Last only."]}
    else:
        printed = {"rows": [*items], "show": show, "notes": ["Last only."]}
    tables = {"Group": ["group"], "Adjusted": ["group"]}
    study = pool(
        tmp_path, items=items, dimensions=dimensions, tables=tables, standardize=standardize, printed={"t": printed}
    )
    output = study.command("preview", study.release_file)[1]
    panels = output.split("Table A.")[1:]
    assert len(panels) > 1, output
    assert all("the year 2000" in " ".join(panel.split()) for panel in panels)
    assert output.count("Last only.") == 1


def test_analyse_gives_the_tables_of_a_build(tmp_path):
    study = pool(tmp_path)
    tables = surveycells.analyse(study.release_file, data_dir=study / "data")
    assert tables.estimates.estimate[:2].tolist() == pytest.approx([mean_of(1), mean_of(2)])
    study.build()
    pd.testing.assert_frame_equal(tables.estimates, study.table("estimates"), check_dtype=False)


def test_analyse_compares_with_another_release(tmp_path):
    for name, persons in YEARS.items():
        study = Study(tmp_path, name)
        study.write(f"data/{name}.csv", persons.to_csv(index=False))
        keys = {"differences": {"d": {"release": "a", "items": "y"}}} if name == "b" else {}
        study.describe(inputs={"persons": {"path": f"{name}.csv"}}, **keys)
    tables = surveycells.analyse(release=study.release_file)
    assert tables.differences.estimate.tolist() == pytest.approx((tables.estimates.estimate / 11).tolist())


def test_a_release_that_only_serves_a_pool_is_checked_but_not_built(tmp_path):
    study = pool(tmp_path)
    status, output = study.command("check", "config/releases/a.yaml")
    assert (status, output.endswith("no problems found.\n")) == (0, True), output
    assert study.command("preview", "config/releases/a.yaml")[1].count("can only serve a pool") == 1
    with pytest.raises(InputError, match="can only serve a pool"):
        Study(tmp_path, "a").build()
