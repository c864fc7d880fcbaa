"""Items down the page, SDs, p-values, letters and ranks, on synthetic persons. Figures are held against pandas."""

import advice
import numpy as np
import pandas as pd
import pytest
from studies import Study, pdf_text

from surveycells.errors import InputError
from surveycells.release.settings import setting
from surveycells.report.from_results import table_from_results

RANDOM = np.random.default_rng(5)
SIZE = 600
PERSONS = pd.DataFrame(
    {"id": range(SIZE), "s": np.arange(SIZE) % 20, "p": np.arange(SIZE) // 20 % 2, "w": RANDOM.uniform(1, 3, SIZE)}
).assign(
    group=RANDOM.integers(1, 4, SIZE),
    sex=RANDOM.integers(1, 3, SIZE),
    school=RANDOM.choice([1, 2, 3], SIZE, p=[0.2, 0.5, 0.3]),
)
PERSONS["y"] = RANDOM.normal(50, 5, SIZE) + 10 * (PERSONS.group == 3)
KEYS = {
    "design": {"stratum": "s", "psu": "p", "weight": "w"},
    "dimensions": {
        "all": {"All": {}},
        "group": {name: {"group": [code]} for code, name in enumerate("ABC", 1)},
        "sex": {"Men": {"sex": [1]}, "Women": {"sex": [2]}},
    },
    "tables": {"All": ["all"], "Group": ["group"], "Both": ["sex", "group"]},
    "items": {
        "y": {"label": "Height", "unit": "cm", "digits": 1},
        "spread": {"sd": "y"},
        "school": {"label": "School", "shares": "school"},
    },
    "tests": {"groups": {"across": "group", "tables": ["Group", "Both"], "items": ["y", "school"]}},
    "differences": {"pairs": {"across": "group", "tables": ["Group", "Both"], "items": "y", "adjust": "holm"}},
}
TABLE_1 = {"tables": ["All", "Group"], "rows": ["y", "school"], "show": ["n", "estimate", "sd"], "p_values": "groups"}


def printed(folder, table, **keys):
    run = advice.single(folder, PERSONS, **KEYS | keys, printed={"t": table})
    release = run.release
    named = setting(release, "printed_analyses")
    return table_from_results(
        release, release.least_sizes, release.printed_tables["t"], run.sample, run.tables, named, {}
    ), run


def texts(table):
    [panel] = table.panels
    return [[row.label, *(entry.text + entry.marks for entry in row.entries)] for row in panel.rows]


def mean_and_sd(persons):
    mean = np.average(persons.y, weights=persons.w)
    variance = np.average((persons.y - mean) ** 2, weights=persons.w) * len(persons) / (len(persons) - 1)
    return [f"{mean:.1f}", f"{variance**0.5:.1f}"]


def test_a_table_1_has_n_once_and_each_p_value_beside_what_it_is_about(tmp_path):
    table, run = printed(tmp_path, TABLE_1)
    groups = [PERSONS, *(each for _, each in PERSONS.groupby("group"))]
    heads = [[head.text for head in column.heads] for column in table.panels[0].columns]
    sizes = [[name, f"n = {len(each)}"] for name, each in zip(["All", *"ABC"], groups, strict=True)]
    assert heads[::2] == [*sizes, ["p"]]
    height, school, first, *_ = texts(table)
    assert height == ["Height, cm, mean (SD)", *(text for each in groups for text in mean_and_sd(each)), "<0.001"]
    p = run.tables["tests"].query("table == 'Group' and item == 'school'").p_value.item()
    assert school == ["School, %", *[""] * 8, f"{p:.3f}"]
    assert first[:3] == ["1", f"{100 * np.average(PERSONS.school == 1, weights=PERSONS.w):.1f}", ""]
    assert first[-1] == ""


@pytest.mark.parametrize("layout", ["rows", "columns"])
def test_letters_mark_the_significant_differences_and_the_footnotes_explain_them(tmp_path, layout):
    table, _ = printed(tmp_path, {"tables": "Both", layout: "y", "show": "estimate", "letters": "pairs"})
    marks = [entry.marks for row in table.panels[0].rows for entry in row.entries]
    assert marks == ["", "", "a,b"] * 2
    assert table.panels[0].footnotes == [
        ("a", "Significantly different from A."),
        ("b", "Significantly different from B."),
    ]
    assert "p < 0.05, after Holm’s adjustment" in " ".join(table.notes)


def test_a_letter_means_the_same_in_every_panel(tmp_path):
    reversed_pairs = {"differences": {"pairs": KEYS["differences"]["pairs"] | {"tables": "Both", "levels": [*"CBA"]}}}
    reversed_pairs["differences"]["sexes"] = {"across": "group", "tables": "Both", "items": "y", "against": "B"}
    keys = {"tables": "Both", "stub": ["group", "sex"], "rows": "y", "letters": ["pairs", "sexes"]}
    table, _ = printed(tmp_path, keys | {"show": ["estimate", "se", "interval", "df"]}, **reversed_pairs)
    footnotes = {each for panel in table.panels for each in panel.footnotes}
    assert len(table.panels) > 1
    assert sorted(footnotes) == [("a", "Significantly different from C."), ("b", "Significantly different from B.")]


def test_items_that_were_not_compared_are_named(tmp_path):
    table, _ = printed(tmp_path, TABLE_1 | {"letters": "pairs"})
    assert "No differences were tested for “School”" in " ".join(table.notes)
    some = {"pairs": KEYS["differences"]["pairs"] | {"items": ["y", "school: 1"]}}
    table, _ = printed(tmp_path, TABLE_1 | {"letters": "pairs"}, differences=some)
    assert "No differences were tested for “School: 2” and “School: 3”." in " ".join(table.notes)


@pytest.mark.parametrize("stub", [["sex", "group"], ["group", "sex"]])
def test_p_values_follow_their_groups_where_those_run_down_the_page(tmp_path, stub):
    keys = {"tables": "Both", "stub": stub, "columns": "school", "show": "estimate", "p_values": "groups"}
    table, run = printed(tmp_path, keys)
    p = run.tables["tests"].query("table == 'Both' and item == 'school'").p_value
    labels = ["p", "p"] if stub[0] == "sex" else ["p, Men", "p, Women"]
    expected = [[label, f"{each:.3f}", "", ""] for label, each in zip(labels, p, strict=True)]
    assert [row for row in texts(table) if row[0].startswith("p")] == expected


def test_p_values_have_a_column_where_the_groups_run_across(tmp_path):
    keys = {"tables": "Both", "columns": {"levels": "group", "items": "y"}, "show": "estimate", "p_values": "groups"}
    table, _ = printed(tmp_path, keys | {"columns": [keys["columns"]]})
    assert [(row[0], len(row), row[-1]) for row in texts(table)] == [("Men", 5, "<0.001"), ("Women", 5, "<0.001")]


def test_a_hidden_cell_shows_no_sd_no_p_value_and_no_letter(tmp_path):
    smallest = PERSONS.group.value_counts().min()
    table, _ = printed(tmp_path, TABLE_1 | {"least_n": int(smallest) + 1, "letters": "pairs"})
    height = texts(table)[0]
    at = 1 + 2 * PERSONS.group.value_counts().idxmin()
    assert height[at : at + 2] == ["--", ""]
    assert height[-1].startswith("–")
    assert not any("a" in text or "b" in text for text in height[1:-1])
    assert "or are withheld" in " ".join(table.notes)


def test_rows_are_ranked_by_one_cell_and_cut_to_the_top(tmp_path):
    table, _ = printed(tmp_path, {"tables": ["All", "Group"], "rows": "school", "rank_by": "All", "top": 2})
    assert [row[0] for row in texts(table)] == ["2", "3"]
    assert "The first 2 of 3 are shown." in " ".join(table.notes)


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        ({"rows": "y", "columns": "y"}, {}, "give either `columns`"),
        ({"columns": "y", "rank_by": "All"}, {}, "needs them down the page"),
        ({"rows": "y", "top": 3}, {}, "`top` needs `rank_by`"),
        ({"rows": "school", "rank_by": "Al"}, {}, "Did you mean 'All'"),
        (TABLE_1 | {"p_values": "group"}, {}, "Did you mean 'groups'"),
        (TABLE_1 | {"tables": "All"}, {}, "which is not printed here"),
        ({"rows": "school", "letters": "pairs"}, {}, "has none of this table's items"),
        (TABLE_1, {"items": {"y": {}, "school": {"shares": "school"}}}, "Add `y_sd: {sd: y}`"),
    ],
)
def test_slips(tmp_path, table, keys, message):
    with pytest.raises(InputError, match=message):
        printed(tmp_path, table, **keys)


@pytest.mark.slow
def test_a_build_prints_the_same_table_on_the_page_and_in_its_own_pdf(tmp_path):
    study = Study.small(tmp_path, PERSONS, **KEYS, printed={"t": TABLE_1 | {"letters": "pairs"}})
    study.build("table_pdf")
    page, paper = (study.reports / "report.html").read_text("utf-8"), pdf_text(study.reports / "tables/t.pdf")
    for text in ("Height, cm, mean (SD)", "Significantly different from B.", "0.001"):
        assert text in page
        assert text in paper
