"""Printed tables: their layout, and the same figures in every form."""

import html
import io
import json
import re
import zlib

import docx
import numpy as np
import openpyxl
import page
import pandas as pd
import pikepdf
import pytest
import yaml
from needs import ROOT, blocks, program
from samples import uneven
from studies import SMALL, Study, pdf_text, published_text, run

from surveycells import InputError
from surveycells.audit.bundle import Bundle
from surveycells.estimation.notes import MAY_HAVE_SOME, NO_DESIGN_EFFECT
from surveycells.keys.printed import Printed
from surveycells.printing.estimates import estimates_table
from surveycells.printing.footnotes import Footnotes
from surveycells.printing.model import Column, Entry, Head, Panel, TableRow, head_rows
from surveycells.publishing.printed_tables import printed_tables
from surveycells.release.load import load_release
from surveycells.report.content import published_from
from surveycells.report.document import tables_of_chapters
from surveycells.report.pdf_streams import with_clear_stream_ends
from surveycells.report.word import render_word
from surveycells.results.notes import Note

pytestmark = pytest.mark.xdist_group("printed")

AGES = {"Young": {"age": {"below": 40}}, "<b>Old</b>": {"age": {"from": 40}}, "=Infants": {"age": {"to": 3}}}
KEYS = {
    "dimensions": SMALL["dimensions"] | {"age": AGES},
    "tables": {"Both": ["group", "age"], "Twin": ["age", "group"], "Age": ["age"]},
    "items": {"y": {"label": "Weight", "unit": "kg", "digits": 6}, "s": {"share": {"y": {"above": 25}}}}
    | {f"t{k}": {"label": f"Total {k}", "total": "x"} for k in range(9)},
    "reliability": {"percentages": "usda"},
    "differences": {"d": {"cells": [["Both", "One =Infants"], ["Both", "Two Young"]], "items": "y"}},
    "report": {"headline": ["y", "s"], "print": "headline"},
    "printed": {
        "wide": {
            "number": 1,
            "title": "=1+1 & <i>more</i>",
            "notes": "A note.",
            "tables": "Both",
            "stub": ["age", "group"],
            "columns": ["y", {"head": "Totals", "items": "t*"}, "s"],
            "least_n": 20,
        },
        "estimates": {
            "stub": "group",
            "tables": "Both",
            "columns": [{"head": "Weight", "levels": "age", "items": "y"}],
            "show": ["estimate", "interval", "effective_df"],
            "page": "landscape",
        },
    },
}
NUMBER = r"[<−]?\d[\d,]*(?:\.\d+)?|--"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    study = Study.small(tmp_path_factory.mktemp("printed"), uneven(count=600), **KEYS)
    study.build("finish", ["word"])
    return study


@pytest.fixture(scope="module")
def published(built):
    return published_from(Bundle(built.reports))


def test_the_model_against_the_estimates(built, published):
    wide, across = (published.printed_tables[name] for name in ("wide", "estimates"))
    results = built.table("estimates").query("table == 'Both'").set_index(["cell", "item"])
    first = wide.panels[0]
    assert [(row.label, row.depth) for row in first.rows[:5]] == [
        ("Young", 0), ("One", 1), ("Two", 1), ("Rare", 1), ("<b>Old</b>", 0)
    ]  # fmt: skip
    own = results.loc["Two Young", "y"]
    assert [entry.text for entry in first.rows[2].entries[:3]] == [f"{own.n}", f"{own.estimate:.6f}", f"{own.se:.7f}"]
    assert [wide.caption(at) for at in (0, 1)] == [f"Table 1. =1+1 & <i>more</i>{end}" for end in ("", " (continued)")]
    assert sum(column.figure == "estimate" for panel in wide.panels for column in panel.columns) == 11

    [panel] = across.panels
    assert [[cell.text for cell in row] for row in head_rows(panel.columns)][:2] == [["Weight"], [*AGES]]
    own = results.loc["Two <b>Old</b>", "y"]
    values = [value for entry in panel.rows[1].entries[3:6] for value in entry.values]
    assert values == [own.estimate, own.ci_low, own.ci_high, own.effective_df]


def test_the_headline_items_that_no_table_prints_get_one_of_ours(published):
    assert [(name, table.number) for name, table in published.printed_tables.items()] == [
        ("wide", "1"), ("estimates", "A"), ("table-b", "B")
    ]  # fmt: skip
    assert published.printed_tables["table-b"].title == "Estimates by group and age"
    assert published.table_one.number == "R1"


@pytest.mark.parametrize(("last", "sizes"), [("t2", 1), ("y", 3), ({"items": "y", "show": "estimate"}, 2)])
def test_one_n_stands_for_the_columns_only_if_it_is_that_of_each(published, last, sizes):
    printed = Printed.model_validate({"tables": "Age", "columns": ["t0", "t1", last]})
    [panel] = estimates_table(printed, published.figures, in_panels=False).panels
    assert sum(column.figure == "n" for column in panel.columns) == sizes


def test_footnotes_follow_the_marks(published):
    for panel in (panel for table in published.printed_tables.values() for panel in table.in_pages().panels):
        entries = [entry for row in panel.rows for entry in row.entries]
        used = set("".join(each.marks for each in [*panel.rows, *entries])) | {"--"} & {each.text for each in entries}
        assert {mark for mark, _ in panel.footnotes} == used
    assert ("--", "Not published: fewer than 20 persons.") in published.printed_tables["wide"].panels[0].footnotes


@pytest.mark.parametrize("at", range(3))
def test_every_form_of_a_table_has_the_same_figures(built, published, at):
    name, table = list(published.printed_tables.items())[at]
    labels = {row.label for panel in table.panels for row in panel.rows if row.entries}

    def figures(rows):
        """Of each row that starts with one of the labels."""
        found = [re.fullmatch(rf"\s*({'|'.join(map(re.escape, labels))})(.*)", row) for row in rows]
        return [(row[1], numbers) for row in found if row and (numbers := re.findall(NUMBER, row[2]))]

    expected = figures(
        f"{row.label} {' '.join(each.text for each in row.entries)}" for panel in table.panels for row in panel.rows
    )
    assert len(expected) >= 3

    part = (built.reports / "report.html").read_text("utf-8").partition(f'id="printed-{name}"')[2]
    rows = re.findall("<tr.*?</tr>", part.partition("</details>")[0])
    assert figures(html.unescape(re.sub("<.*?>", " ", row)) for row in rows) == expected

    own = run([program("pdftotext"), "-layout", built.reports / f"tables/{name}.pdf", "-"], ROOT)
    assert figures(own.splitlines()) == expected
    assert " ".join(own.split()) in pdf_text(built.reports / "report.pdf", "-layout")

    start = sum(len(each.in_pages().panels) for each in list(published.printed_tables.values())[:at])
    tables = docx.Document(built.reports / "tables.docx").tables[start : start + len(table.in_pages().panels)]
    assert figures(" ".join(cell.text for cell in row.cells) for each in tables for row in each.rows) == expected

    def shown(cell):
        if cell.data_type != "n" or cell.value is None:
            return cell.value or ""
        if literal := re.match(r'"(<.*?)"', cell.number_format):
            return literal[1]
        return f"{cell.value:,.{cell.number_format.count('0') - 1}f}".replace("-", "−")

    sheet = openpyxl.load_workbook(built.reports / "data/tables.xlsx").worksheets[at - 3]
    assert figures(" ".join(map(shown, row)) for row in sheet) == expected
    assert not [
        cell for row in sheet for cell in row[1:] if cell.data_type == "s" and re.fullmatch(r"[\d.,]+", cell.value)
    ]
    assert "f" not in {cell.data_type for row in sheet for cell in row}


def test_digits_align_on_paper(built):
    words = run([program("pdftotext"), "-bbox", "-l", "1", built.reports / "tables/wide.pdf", "-"], ROOT)
    ends = [float(end) for end in re.findall(r'xMax="([\d.]+)"[^>]*>\d+\.\d{6}<', words)]
    assert len(ends) > 2
    assert np.ptp(ends) < 0.1


def test_a_hidden_figure_is_in_nothing_that_is_published(built):
    results = built.table("estimates").query("item == 'y' and table == 'Both'")
    small, large = results.query("1 < n < 20"), results.query("n >= 20")
    text = published_text(built)
    hidden = pd.concat([small, built.table("differences")])[["estimate", "se", "ci_low", "ci_high"]].stack().dropna()
    assert len(hidden) > 8
    assert not [value for value in hidden if f"{abs(value):.10f}"[:-5] in text]
    assert all(f"{value:.10f}"[:-5] in text for value in large.estimate)
    flags = pd.read_parquet(built.reports / "data/estimates.parquet").query("item == 'y' and 0 < n < 20")
    assert set(flags.query("table != 'Age'").flag) == {"hidden"}


@pytest.mark.parametrize("file", ["report.pdf", "tables/wide.pdf"])
@pytest.mark.parametrize("profile", [page.ValidationProfile.PDF_A_2A, page.ValidationProfile.PDF_UA_1])
def test_pdf_a_and_pdf_ua(built, file, profile):
    found = page.validate_pdf(built.reports / file, profile=profile)
    assert found.is_compliant, [each.message for each in found.failures][:5]


def test_a_stream_that_ends_in_a_carriage_return_is_still_pdf_a(built):
    packed = next(each for k in range(9999) if (each := zlib.compress(b"%% %d" % k * 9)).endswith(b"\r"))
    with pikepdf.open(built.reports / "tables/wide.pdf") as book:
        book.pages[0].contents_add(book.make_stream(packed, Filter=pikepdf.Name.FlateDecode))
        book.save(content := io.BytesIO())
    found = [content.getvalue(), with_clear_stream_ends(content.getvalue())]
    assert [page.is_pdf_compliant_bytes(each, profile=page.ValidationProfile.PDF_A_2A) for each in found] == [
        False,
        True,
    ]
    assert pikepdf.open(io.BytesIO(found[1])).check_pdf_syntax() == []


def test_the_bound_pages_keep_their_tags(built):
    with pikepdf.open(built.reports / "report.pdf") as book:
        tree = pikepdf.NumberTree(book.Root.StructTreeRoot.ParentTree)
        for each in book.pages:
            assert {tag.Pg.objgen for tag in tree[int(each.obj.StructParents)]} == {each.obj.objgen}
        assert book.pages[-1].label.startswith("Table B, page")


@pytest.mark.slow
def test_an_edit_to_one_table_lays_out_only_that_one_and_nothing_stale_stays(built, published, tmp_path):
    study = built.copy(tmp_path)
    of_chapters = tables_of_chapters(Bundle(study.reports), json.loads((study.reports / "manifest.json").read_text()))
    assert (
        render_word(published.release, [*published.printed_tables.values()], of_chapters)
        == (study.reports / "tables.docx").read_bytes()
    )
    printed = {"wide": KEYS["printed"]["wide"], "renamed": KEYS["printed"]["estimates"] | {"title": "Another"}}
    study.describe(**KEYS | {"printed": printed})
    assert re.findall(r"wildcards: .*name=(\S+)", study.snakemake("--dry-run")) == ["renamed"]
    study.build("finish")
    files = {path.stem for path in study.reports.glob("tables*/*")}
    assert (files, (study.reports / "tables.docx").exists()) == ({"wide", "renamed", "table-b"}, False)
    assert "tables/renamed.pdf" in json.loads((study.reports / "manifest.json").read_text())["outputs"]


def test_no_word_of_food_in_a_report_on_something_else(built):
    text = pdf_text(built.reports / "report.pdf") + re.sub(
        r"(?s)<style.*?</style>", "", (built.reports / "report.html").read_text()
    )
    assert not re.findall(r"(?i)intake|food|\beat", text)
    assert not re.findall(r"\b0 of \d+ cells|×\s1\b", text)


def test_print_all_prints_every_item_in_tables_of_bounded_size(tmp_path):
    items = {f"i{k}": {"mean": "y"} for k in range(60)}
    tables = printed_tables(load_release(Study.small(tmp_path, items=items, report={"print": "all"}).release_file), {})
    assert [column.items[0] for each in tables.values() for column in each.columns] == [*items]
    assert [*tables] == ["table-a", "table-b", "table-c"]


@pytest.mark.parametrize("seed", range(20))
def test_heads_tile_their_rows_and_cuts_lose_no_row(seed):
    random = np.random.default_rng(seed)
    paths = sorted(
        (*(Head("h", int(k)) for k in random.integers(0, 2, depth)), Head("leaf", at))
        for at, depth in enumerate(random.integers(0, 3, 8))
    )
    columns = [Column((), "n", "n"), *(Column(path, figure, figure) for path in paths for figure in ("estimate", "se"))]
    rows = head_rows(columns)
    covered = np.zeros((len(rows), len(columns)))
    for level, cells in enumerate(rows):
        for cell in cells:
            covered[level : level + cell.rows, cell.column : cell.column + cell.columns] += 1
    assert (covered == 1).all()
    body = [
        row
        for group in range(9)
        for row in [
            TableRow(f"{group}", 0),
            *[TableRow(f"{group}", 1, [Entry(f"{k}")]) for k in range(random.integers(1, 20))],
        ]
    ]
    pages = Panel(columns, body).cut(int(random.integers(1, 6)))
    assert [row for each in pages for row in each.rows if row.entries] == [row for row in body if row.entries]
    assert all(each.rows[0] == TableRow(each.rows[1].label, 0) and each.rows[-1].entries for each in pages)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"columns": ["yy"]}, "there is no item 'yy'. Did you mean 'y'"),
        ({"columns": ["y"], "tables": "Bothh"}, "Did you mean 'Both'"),
        ({"columns": ["y"], "tables": "Both", "stub": "age"}, "also crosses 'group'"),
        ({"columns": ["y"], "tables": "Age", "stub": ["age", "group"]}, "in none of its rows"),
        ({"columns": [{"levels": "group", "items": "y"}], "tables": "Age"}, "does not cross 'group'"),
        ({"columns": [{"levels": "age", "items": "y"}, "s"]}, "every column must stand under"),
        ({"columns": [{"head": "Empty"}]}, "give either `items` or `columns`"),
        ({"columns": ["y"], "show": ["mode"]}, "show"),
        ({"columns": ["y"], "least_n": "few"}, "least_n"),
        ({"columns": ["y"], "number": 1}, "two tables have the number 1"),
    ],
)
def test_slips(tmp_path, table, message):
    study = Study.small(tmp_path, **KEYS | {"printed": KEYS["printed"] | {"slip": table}})
    with pytest.raises(InputError, match=message):
        load_release(study.release_file)


def test_a_name_cannot_leave_its_folder(tmp_path):
    with pytest.raises(InputError, match="its name is that of a file"):
        load_release(Study.small(tmp_path, printed={"../up": {"columns": "y"}}).release_file)


@pytest.mark.slow
def test_the_examples_of_the_manual(tmp_path):
    study = Study.shipped(tmp_path, "csfii-1985-synthetic")
    printed = {
        name: each for text in blocks("tables.md", "yaml") for name, each in yaml.safe_load(text)["printed"].items()
    }
    study.write(
        study.release_file, study.release_file.read_text() + yaml.safe_dump({"printed": printed}, sort_keys=False)
    )
    study.build("publish")
    panel = published_from(Bundle(study.reports)).printed_tables["by-income"].panels[0]
    text = " ".join(" ".join([row.label, *(each.text for each in row.entries)]) for row in panel.rows[:2])
    assert " ".join(blocks("tables.md", "text")[0].replace("(", "").replace(")", "").split()).endswith(text + " …")


def test_bounds_share_a_footnote_with_the_largest():
    notes = Footnotes()
    bounded = [[MAY_HAVE_SOME.of(95, bound), NO_DESIGN_EFFECT.of("part")] for bound in (0.9, 12, 3.4)]
    assert [notes.mark_notes(each) for each in [*bounded, [Note("other", "Other.")]]] == ["a", "a", "a", "b"]
    assert notes.listed() == [
        ("a", "At 95% confidence, up to 12% of such persons may still have some."),
        ("b", "Other."),
    ]
