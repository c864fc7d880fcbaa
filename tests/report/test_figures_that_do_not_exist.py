"""An infinite or missing figure is a null with a note, and a dash in print."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from samples import estimate, rows, tables, uneven
from studies import Study

from surveycells.audit.bundle import Bundle
from surveycells.columnar import read_table, write_table
from surveycells.report.document import render_html
from surveycells.report.exports import write_exports
from surveycells.report.public_tables import items_table
from surveycells.report.workbook import render_workbook

pytestmark = [pytest.mark.xdist_group("absent"), pytest.mark.filterwarnings("error::RuntimeWarning")]

NOT_A_FIGURE = re.compile(r"(?i)(?<![a-z])(nan|inf|infinity)(?![a-z])|&lt;NA&gt;|<NA>")
ITEMS = {
    "y": {},
    "log": {"mean": "y", "interval": "log"},
    "sum": {"total": "y"},
    "per": {"ratio": ["x", "y"]},
    "median": {"quantile": "y", "at": 0.5},
}
KEYS = {
    "dimensions": {"group": {"One": {"group": [1]}, "Two": {"group": [2]}}},
    "tables": {"Group": ["group"]},
    "items": ITEMS,
    "icc": {"y": {"of": "y", "cluster": "psu"}},
    "differences": {"d": {"cells": ["One", "Two"], "items": ["y", "sum", "per"]}},
}


def assert_clean(text):
    text = re.sub(r"(?s)<(style|script)>.*?</\1>", "", text)
    assert not [text[max(found.start() - 80, 0) : found.end()] for found in NOT_A_FIGURE.finditer(text)][:3]


def test_a_log_interval_past_the_range_of_a_float():
    persons = rows((1, 1, 208.56), (1, 2, -207.44))
    row = estimate(persons, intervals={"method": "log"})
    assert (row.estimate, row.se) == pytest.approx((0.56, 208))
    assert np.isnan([row.ci_low, row.ci_high]).all()
    assert row.note == "The SE is too large for a log interval."


@pytest.mark.parametrize("column", ["y", "w"])
@pytest.mark.parametrize("power", [-200, -100, 80, 150, 305])
def test_a_figure_is_right_or_null_with_a_note(column, power):
    persons = uneven()
    plain, scaled = tables(persons, **KEYS), tables(persons.assign(**{column: persons[column] * 10.0**power}), **KEYS)
    for name in ("estimates", "differences", "icc", "cell_diagnostics"):
        expected, found = getattr(plain, name), getattr(scaled, name)
        for figure in expected.select_dtypes("float").columns.drop("covariance", errors="ignore"):
            degree = 0
            if "item" in expected and figure in ("estimate", "se", "se_adjusted", "ci_low", "ci_high"):
                degree = expected["item"].map(
                    lambda item: item == "sum" or (column == "y") * (-1 if item == "per" else 1)
                )
            given, lost = found[figure].notna(), found[figure].isna() & expected[figure].notna()
            unscaled = (found[figure] / 10.0 ** (power * np.array(degree, dtype=float)))[given]
            np.testing.assert_allclose(unscaled, expected[figure][given], rtol=1e-7, err_msg=f"{name}.{figure}")
            assert found.note[lost].str.contains("too large|has no SE|No variation").all(), (name, figure)


def test_one_huge_value_spoils_only_its_own_cell(tmp_path):
    persons = uneven()
    persons.loc[persons.index[persons.group == 1][0], "y"] = 1e308
    study = Study.small(tmp_path, persons, **KEYS)
    study.build("page_and_workbook")
    means, two = study.table("estimates").query("item == 'y'"), persons[persons.group == 2].dropna()
    assert means.estimate.tolist() == pytest.approx([np.nan, np.average(two.y, weights=two.w)], nan_ok=True)
    assert render_workbook(Bundle(study.reports)).startswith(b"PK")
    assert_clean((study.reports / "report.html").read_text("utf-8"))


@pytest.fixture(scope="module")
def revised(tmp_path_factory):
    keys = KEYS | {"simulation": {"samples": 10, "icc_samples": 10}, "reference": "r.csv"}
    keys["items"] = ITEMS | {"share": {"share": {"y": {"above": 25}}}}
    study = Study.small(tmp_path_factory.mktemp("revised"), **keys)
    study.write("config/reference/r.csv", "table,cell,item,estimate,se\nGroup,One,y,30,2\nGroup,One,share,40%,5%")
    with pytest.MonkeyPatch.context() as patch:  # typesetting is slow, and its source is checked below
        patch.setattr("surveycells.report.pdf.render_pdf", lambda *_: b"")
        patch.setattr("surveycells.report.binding.bound", lambda *_: b"")
        study.build("finish", ["simulate"])
    return study


@pytest.mark.parametrize(("value", "every"), [(np.inf, 1), (-np.inf, 2), (np.nan, 3), (1.7e308, 2)])
@pytest.mark.slow
def test_every_output_survives_a_figure_in_every_column(tmp_path, revised, value, every):
    study, dice = revised.copy(tmp_path), np.random.default_rng(1)
    folder, published = study.reports, {}
    for name in ("manifest.json", "release.yaml", *(f"data/{path.name}" for path in folder.glob("data/*.parquet"))):
        study.write(folder / "sources/superseded" / name, (folder / name).read_bytes())
    study.write(folder / "release.yaml", (folder / "release.yaml").read_text().replace("revision: 1", "revision: 2"))
    for path in sorted(folder.glob("data/*.parquet")):
        published[path.stem] = table = read_table(path)
        for column in table.select_dtypes("number"):
            hit = dice.integers(every, size=len(table)) == 0
            table[column] = table[column].mask(hit, value if table[column].dtype == float else pd.NA)
        write_table(path, table)

    bundle = Bundle(folder)
    html = render_html(bundle, bundle.manifest)
    assert "old beside new" in html
    assert_clean(html + render_html(bundle, bundle.manifest, for_print=True))
    for sides in ((revised.reports, folder), (folder, revised.reports)):
        status, printed = study.command("diff", "--all", *sides)
        assert status == 0
        assert_clean(printed)
    study.write("tables.xlsx", render_workbook(bundle))
    assert_clean(
        "".join(
            each.to_csv() for each in pd.read_excel(study / "tables.xlsx", sheet_name=None, engine="calamine").values()
        )
    )
    write_exports(study / "out", "small", bundle.release, published)
    assert_clean("".join(path.read_text("utf-8") for path in study.folder.glob("out/*.csv")))
    assert_clean(json.dumps(json.loads((study / "out/datapackage.json").read_text("utf-8"))))
    assert items_table(bundle.release, {}, published["estimates"]).digits.between(0, 10).all()
