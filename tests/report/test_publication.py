"""One awkward release, and every file that is published for it."""

import json

import frictionless
import openpyxl
import pandas as pd
import pyarrow.parquet as pq
import pypdf
import pytest
from samples import uneven
from studies import Study, pdf_text, published_text

pytestmark = pytest.mark.xdist_group("publication")

LABELS = ["<script>", "{{7*7}}", "=1+1"]
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><circle cx="20" cy="20" r="18"/></svg>'


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    persons = uneven(count=600)
    persons = persons.assign(id=persons.id + 7_654_000, rare=(persons.id == 20) * 500.0)
    levels = {name: {"group": [1, 2], "age": {"to": 100 - 30 * at}} for at, name in enumerate(LABELS)}
    study = Study.small(
        tmp_path_factory.mktemp("publication"),
        persons,
        title="<b>Title</b> {{7*7}}",
        dimensions={"group": {**levels, "Small": {"age": {"to": 3}}, "Secret": {"group": [3]}}, "kind": "group"},
        unpublished={"group": ["Secret"], "kind": ["3"]},
        items={
            "y": {"label": "=1+1", "unit": "<script>", "digits": 6},
            "rare": {"label": "Rare food", "unit": "g"},
            "share": {"share": {"y": {"above": 25}}, "digits": 6},
            "x": {"label": "Not a headline"},
        },
        icc={"kind": {"of": "kind", "cluster": "psu"}, "y": {"of": "y", "cluster": "psu", "tables": "Group"}},
        differences={
            "a": {"cells": ["=1+1", "Secret"], "items": ["y"]},
            "b": {"cells": ["=1+1", "Small"], "items": ["y", "share"]},
        },
        report={
            "agency": "Office of Tests",
            "notes": ["A note of our own."],
            "logo": "logo.svg",
            "stylesheet": "ours.css",
            "paper": "A4",
            "headline": ["y", "rare", "share"],
        },
    )
    study.write("config/logo.svg", LOGO)
    study.write("config/ours.css", ".agency::after { content: ' (styled)'; } /* </style><p>escaped */")
    study.build("finish")
    return study


def test_withheld_figures_and_ids_are_in_no_published_file(built):
    text, estimates = published_text(built), built.table("estimates").set_index(["cell", "item"])
    differences = built.table("differences").set_index(["name", "item"])
    assert estimates.flag["Small", "share"] == "suppressed"

    def appears(value):
        return any(f"{abs(value) * factor:.10f}"[:-5] in text for factor in (1, 100) if abs(value) * factor > 0.1)

    hidden = [
        estimates.loc["Secret", "y"],
        estimates.loc["Small", "share"],
        differences.loc["a", "y"],
        differences.loc["b", "share"],
    ]
    assert not [value for row in hidden for value in row[["estimate", "se", "ci_low", "ci_high"]] if appears(value)]
    assert all(map(appears, [estimates.estimate["Small", "y"], differences.estimate["b", "y"]]))
    assert "7654020" not in text
    assert "Secret" in pd.read_csv(built.reports / "data/cell_diagnostics.csv").cell.tolist()
    icc = pd.read_csv(built.reports / "data/icc.csv", dtype=str)
    assert not (icc.cell.eq("Secret") | icc.category.eq("3")).any()


def test_labels_stay_text(built):
    html = (built.reports / "report.html").read_text("utf-8")
    assert (html.count("<script>"), html.count("</style>"), html.count("<b>Title")) == (1, 1, 0)
    assert all(label in pdf_text(built.reports / "report.pdf") for label in LABELS)
    assert pd.read_csv(built.reports / "data/estimates.csv").cell.unique()[:3].tolist() == [*LABELS[:2], "'=1+1"]
    cells = [
        cell for sheet in openpyxl.load_workbook(built.reports / "data/tables.xlsx") for row in sheet for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value in LABELS} == {"s"}


def test_the_agencys_settings_reach_the_pdf(built):
    text, page = pdf_text(built.reports / "report.pdf"), pypdf.PdfReader(built.reports / "report.pdf").pages[0]
    assert "Office of Tests (styled)" in text
    assert "A note of our own." in text
    assert "Not a headline" not in text
    assert round(page.mediabox.width) == 595
    assert 'alt="Logo of Office of Tests"' in (built.reports / "report.html").read_text("utf-8")


def test_a_lower_limit_below_zero_has_its_comment(built):
    assert built.table("estimates").query("item == 'rare'").ci_low.min() < 0
    assert "The lower limit is below zero" in pdf_text(built.reports / "report.pdf")


def test_the_data_package_is_valid_and_at_full_precision(built):
    report = frictionless.validate(built.reports / "data/datapackage.json")
    assert report.valid, report.flatten(["type", "note"])
    csv, parquet = (
        pd.read_csv(built.reports / "data/estimates.csv"),
        pd.read_parquet(built.reports / "data/estimates.parquet"),
    )
    pd.testing.assert_series_equal(csv.se, parquet.se, rtol=1e-15)


def test_parquet_has_plain_types(built):
    kinds = {str(field.type) for path in built.folder.rglob("*.parquet") for field in pq.read_schema(path)}
    assert kinds == {"string", "double", "int32", "int64", "bool"}


def test_the_manifest_names_no_folder(built):
    text = (built.reports / "manifest.json").read_text("utf-8")
    assert '"/' not in text
    assert json.loads(text)["inputs"]["persons"]["sha256"] in pdf_text(built.reports / "report.pdf")


@pytest.mark.filterwarnings("ignore:.*nobody")
@pytest.mark.parametrize(
    "keys",
    [{"population": {"id": [1]}}, {"population": {"id": [0]}}, {"unpublished": {"group": ["One", "Two", "Rare"]}}],
)
@pytest.mark.slow
def test_a_release_with_next_to_nothing_still_has_a_report(tmp_path, keys):
    study = Study.small(
        tmp_path, icc={"y": {"of": "y", "cluster": "psu"}}, simulation={"samples": 10, "icc_samples": 10}, **keys
    )
    study.build("finish", ["simulate"])
    text = pdf_text(study.reports / "report.pdf")
    assert "Which of these estimates can I trust?" in text
    assert " nan" not in text.lower()
