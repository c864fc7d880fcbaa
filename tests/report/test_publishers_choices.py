"""The keys under `report` that decide what a report says, and the labels of a table's rows."""

import json
import re

import docx
import pytest
from advice import mean, pooled
from samples import uneven
from studies import SMALL, Study, pdf_text

from surveycells import InputError
from surveycells.audit.bundle import Bundle
from surveycells.keys.sampled_units import Units
from surveycells.printing.model import Entry, TableRow
from surveycells.printing.stubs import Stubs, nested
from surveycells.publishing.headline_cell import headline_cells
from surveycells.release.load import load_release
from surveycells.release.resolved import resolved_yaml
from surveycells.report.chapters import headline
from surveycells.report.content import published_from
from surveycells.report.document import render_html, tables_of_chapters
from surveycells.report.word import render_word

pytestmark = pytest.mark.xdist_group("choices")

DIMENSIONS = SMALL["dimensions"] | {
    "everyone": {"Total": {}},
    "adults": {"Adults": {"age": {"from": 18}}},
    "age": {"Young": {"age": {"below": 40}}, "Old": {"age": {"from": 40}}},
}
TABLES = {"t_all": ["everyone"], "t_age": ["age"], "t_group": ["group"], "t_std": ["everyone"]}
STANDARD = {"t_std": {"over": "age", "to": {"Young": 1, "Old": 3}}}
KEYS = {"dimensions": DIMENSIONS, "tables": TABLES, "standardize": STANDARD}
IN_WORDS = "Standardized over age to Young: 25.0%; Old: 75.0%."
CYCLES = {"2015-2016": {"RELEASE": ["a"]}, "2017-2018": {"RELEASE": ["b"]}}
POOL = {"dimensions": {"all": {"All": {}}, "survey": CYCLES}, "tables": {"T": ["all"], "S": ["survey"]}}


def release_with(folder, **keys):
    study = Study(folder)
    study.describe(**KEYS | keys)
    return load_release(study.release_file)


def years():
    return {"a": uneven(count=200), "b": uneven(count=150).assign(id=lambda f: f.id + 1000, y=lambda f: f.y + 3)}


@pytest.mark.advice("headline")
def test_a_pool_by_period_asks_which_cell_is_meant(tmp_path):
    persons = years()
    assert "report: {cell: NAME}" in pooled(tmp_path, persons, **POOL).only("headline")
    run = pooled(tmp_path, persons, **POOL, report={"cell": "2017-2018"})
    run.sound()
    [cell] = headline_cells(run.release)
    assert run.rows.set_index("cell").estimate[cell.name] == pytest.approx(mean(persons["b"]))


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ({"title": "Obesity in 2015–2016"}, ["2015-2016"]),
        ({"title": "Obesity in 2015-2018"}, ["All", *CYCLES]),
        ({"tables": {"S": ["survey"]}}, ["2017-2018"]),
        ({"tables": {"T": ["all"]}}, ["All"]),
    ],
)
def test_where_the_period_is_plain_there_is_no_doubt(tmp_path, keys, names):
    run = pooled(tmp_path, years(), **POOL | keys)
    assert (run.kinds, [cell.name for cell in headline_cells(run.release)]) == ([], names)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"report": {"cell": "Yung"}}, "Did you mean 'Young'"),
        ({"report": {"cell": "Total"}}, r"Write \[t_all, Total\]"),
        ({"report": {"cell": "Rare"}, "unpublished": {"group": "Rare"}}, "is unpublished"),
        ({"report": {"chapters": ["notice"]}}, "'notice' is not a chapter to choose"),
        ({"report": {"units": "home"}}, "give the singular and the plural"),
        ({"report": {"units": ["homes", "home"]}}, "the singular comes first"),
        ({"report": {"units": "<b>homes"}}, "units"),
    ],
)
def test_slips(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        release_with(tmp_path, **keys)


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ({}, ["table-a"]),
        ({"report": {"print": "none"}}, []),
        ({"printed": {"own": {"columns": "y", "tables": "t_age"}}}, ["own"]),
        (
            {"printed": {"own": {"columns": "y", "tables": "t_age"}}, "report": {"print": "headline"}},
            ["own", "table-b"],
        ),
    ],
)
def test_lettered_tables_are_asked_for_also_in_the_written_out_file(tmp_path, keys, names):
    release = release_with(tmp_path, **keys)
    (tmp_path / "written.yaml").write_text(resolved_yaml(release))
    assert [*release.printed_tables] == [*load_release(tmp_path / "written.yaml").printed_tables] == names


@pytest.mark.parametrize(
    ("tables", "labels", "notes"),
    [
        (["t_all", "t_age"], ["Total", "Age", "-Young", "-Old"], []),
        (["t_all", "t_std"], ["Total", "Total ◊"], [f"◊ {IN_WORDS}"]),
        (["t_std"], ["Total"], [IN_WORDS]),
        (["t_total_by_age"], ["Young", "Old"], []),
        (["t_adults"], ["Young", "Old"], ["The figures are for this group only: Adults."]),
        (["t_adults", "t_total_by_age"], ["Adults", "-Young", "-Old", "Total", "-Young", "-Old"], []),
    ],
)
def test_the_labels_of_rows_come_from_the_dimensions(tmp_path, tables, labels, notes):
    crossed = {"t_total_by_age": ["everyone", "age"], "t_adults": ["adults", "age"]}
    stubs = Stubs(release_with(tmp_path, tables=TABLES | crossed), {name: [*own] for name, own in DIMENSIONS.items()})
    lines = stubs.lines(tables)
    rows = nested(lines, [TableRow("", 0, [Entry()])] * len(lines))
    assert (["-" * row.depth + row.label for row in rows], stubs.notes(tables)) == (labels, notes)


@pytest.mark.parametrize(
    ("plural", "singular"), [("homes", "home"), ("families", "family"), ("businesses", "business"), ("women", "woman")]
)
def test_units(plural, singular):
    reworded = Units.model_validate(plural).reworded("Nobody is; 1 person; 2 persons who")
    assert reworded == f"No {singular} is; 1 {singular}; 2 {plural} that"


def test_a_level_that_speaks_of_persons_keeps_its_name():
    reworded = Units.model_validate("homes").reworded("Few persons: nobody in 5 persons.", ["5 persons", "e"])
    assert reworded == "Few homes: no home in 5 persons."


@pytest.mark.slow
def test_a_report_of_its_first_page_alone(tmp_path):
    keys = {"report": {"chapters": [], "print": "none"}, "revision": 2, "intervals": {"level": 0.05}}
    study = Study.small(tmp_path, **keys)
    study.snakemake("word", cores=1)
    text = pdf_text(study.reports / "report.pdf")
    assert [words for words in ("Correction notice", "1 open doubt", "Headline figures") if words not in text] == []
    assert not re.findall("Table|Contents", text)
    assert docx.Document(study.reports / "tables.docx").tables == []


@pytest.fixture(scope="module")
def brief(tmp_path_factory):
    keys = {
        "items": {"y": {}, "s": {"share": {"y": {"above": 25}}, "among": {"age": {"from": 20}}}},
        "variables": {"old": {"when": {"age": {"from": 60}}}},
        "unpublished": {"group": "Two"},
        "icc": {"y": {"of": "y", "cluster": "psu"}},
        "reliability": {"percentages": "usda"},
        "printed": {"own": {"columns": ["y", "s"], "least_n": 20}},
        "report": {"units": "homes", "cell": ["t_std", "Total"], "chapters": ["sample", "variables", "methods", "icc"]},
    }
    study = Study.small(tmp_path_factory.mktemp("brief"), uneven(count=300), **KEYS | keys)
    study.build("publish")
    return study


def manifest_of(study):
    return json.loads((study / "results/small/provenance.json").read_text())


@pytest.mark.parametrize("for_print", [False, True])
def test_a_brief_has_its_own_chapters_and_words(brief, for_print):
    page = render_html(Bundle(brief.reports), manifest_of(brief), for_print)
    text = re.sub(r"(?s)<style.*?</style>|<.*?>", " ", page).replace("persons.csv", "")
    chapters = ["sample", *["printed"] * (not for_print), "icc", "variables", "methods"]
    assert re.findall(r'<section id="(\w+)"', page) == ["headline", "trust", *chapters]
    assert all(f'id="{anchor}"' in page for anchor in re.findall(r'href="#(\w+)"', page))
    assert "Table 1. Intracluster" in text
    assert "Their diagnostics" not in text
    assert "300 homes" in text
    assert not re.findall(r"(?i).{20}\b(?:persons?|nobody|t_\w+|everyone)\b", text)


def test_the_first_page_has_the_cell_that_was_named(brief):
    shown = headline.view(published_from(Bundle(brief.reports)))
    persons = uneven(count=300)
    expected = 0.25 * mean(persons.query("age < 40")) + 0.75 * mean(persons.query("age >= 40"))
    assert (shown["cell"], shown["standard"], shown["tiles"][0]["estimate"]) == ("Total", IN_WORDS, f"{expected:.1f}")


def test_word_has_the_chapters_tables_and_the_units(brief, tmp_path):
    published = published_from(Bundle(brief.reports))
    of_chapters = tables_of_chapters(Bundle(brief.reports), manifest_of(brief))
    (tmp_path / "t.docx").write_bytes(render_word(published.release, [*published.printed_tables.values()], of_chapters))
    text = " ".join(paragraph.text for paragraph in docx.Document(tmp_path / "t.docx").paragraphs)
    assert "Table 1. Intracluster" in text
    assert "Records read" in text
    assert "fewer than 20 homes" in text
    assert "person" not in text
    assert text.count("Standardized over") == 1
