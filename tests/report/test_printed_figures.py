"""Printed tables as figures. Bars and points are measured against the axis's own labels, as a reader would."""

import json
import re
from xml.etree import ElementTree

import advice
import numpy as np
import page
import pikepdf
import pytest
from samples import uneven
from studies import SMALL, Study, pdf_text

from surveycells import InputError
from surveycells.estimation.tables import ESTIMATES
from surveycells.files import file_digest
from surveycells.printing.drawing import MUTED, WIDTH, width_of
from surveycells.printing.figures import Figures
from surveycells.printing.numbers import item_formats
from surveycells.printing.printed_figures import printed_figures
from surveycells.printing.stubs import published_cells
from surveycells.publishing.withholding import Withholding
from surveycells.report.figure_files import figure_svg
from surveycells.report.public_tables import items_table, levels_table

PERSONS = uneven(count=600).assign(change=lambda persons: persons.y - 20 * persons.group)
GROUPS = SMALL["dimensions"]["group"]
AGES = {"Young": {"age": {"below": 40}}, "<b>Old</b>": {"age": {"from": 40}}}
KEYS = {
    "dimensions": {"group": GROUPS, "age": AGES},
    "tables": {"Both": ["group", "age"]},
    "items": {"y": {"label": "Milk", "unit": "g"}},
}
BARS = {"figure": "bars", "columns": [{"levels": "age", "items": "y"}]}


def figure_of(run):
    """Its texts must all be within its edges."""
    release = run.release
    rows = Withholding(release, {}, run.sample, run.rows).apply(ESTIMATES, run.rows)
    formats = item_formats(items_table(release, {}, rows))
    figures = Figures(published_cells(release, levels_table(release)), rows, formats)
    [figure] = printed_figures(release.printed_tables, figures).values()
    ElementTree.fromstring(figure_svg(release, figure))
    for drawing in figure.standing_alone("A dateline"):
        for text in drawing.texts:
            width = width_of(text.text, text.size)
            left = text.x - width * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
            assert -1 <= left <= WIDTH + 1 - width, text
            assert 0 < text.y <= drawing.height, text
    return figure


def drawn(folder, printed=BARS, **keys):
    return figure_of(advice.single(folder, PERSONS, **KEYS | keys, printed={"milk": printed}))


def paths(drawing, role):
    return [outline.path for outline in drawing.outlines if outline.role == role]


def numbers(path):
    return [float(each) for each in re.findall(r"-?[\d.]+", path)]


def scale(drawing):
    """From a place to its value, and whether the axis is upright."""
    ticks = [each for each in drawing.texts if each.colour == MUTED and re.fullmatch(r"−?[\d.,]+", each.text)]
    upright = ticks[0].x == ticks[1].x
    places = [each.y - 3.5 if upright else each.x for each in ticks]
    values = [float(each.text.replace("−", "-").replace(",", "")) for each in ticks]
    return np.poly1d(np.polyfit(places, values, 1)), upright


def bars(figure):
    """Each bar's value. One of its ends must be at zero."""
    values = []
    for drawing in figure.drawings:
        value_at, upright = scale(drawing)
        for left, top, right, bottom, _ in map(numbers, paths(drawing, "bar")):
            start, end = sorted(value_at([top, bottom] if upright else [left, right]), key=abs)
            assert start == pytest.approx(0, abs=0.1)
            values.append(end)
    return values


def means(column="y"):
    cells = PERSONS.groupby([PERSONS.group, PERSONS.age >= 40])
    return [advice.mean(persons, column) for _, persons in cells]


def test_bars_and_intervals_stand_at_their_figures(tmp_path):
    columns = [{"levels": "age", "items": "y", "show": ["n", "se"]}]
    run = advice.single(tmp_path, PERSONS, **KEYS, printed={"milk": BARS | {"columns": columns}})
    figure = figure_of(run)
    [drawing] = figure.drawings
    value_at, upright = scale(drawing)
    assert upright
    assert bars(figure) == pytest.approx(means(), abs=0.1)
    limits = np.array([value_at(numbers(path)[1:3]) for path in paths(drawing, "interval")])
    assert limits == pytest.approx(run.rows[["ci_low", "ci_high"]].to_numpy(), abs=0.1)
    texts = [each.text for each in drawing.texts]
    assert {f"{mean:.1f}" for mean in means()} | {*GROUPS, *AGES, "Milk (mean, g)"} <= set(texts)
    assert sum("*" in text for text in texts) == (run.rows.flag == "*").sum() > 0
    assert "*" in dict(figure.footnotes)
    assert f"One: Young: {means()[0]:.1f} (" in drawing.description


@pytest.mark.parametrize("words", [1, 40])
def test_negative_bars_run_the_other_way_and_long_labels_are_whole(tmp_path, words):
    groups = {" ".join([name] * words): level for name, level in GROUPS.items()}
    items = {"y": {"mean": "change"}}
    figure = drawn(tmp_path, dimensions={"group": groups, "age": AGES}, items=items)
    assert min(means("change")) < 0 < max(means("change"))
    assert bars(figure) == pytest.approx(means("change"), abs=0.1)
    assert scale(figure.drawings[0])[1] == (words == 1)
    assert sum(each.text.split().count("Rare") for each in figure.drawings[0].texts) == words


def test_a_suppressed_percentage_has_its_mark_and_no_bar(tmp_path):
    run = advice.single(
        tmp_path, PERSONS, **KEYS | {"items": {"y": {"share": {"y": {"above": 25}}}}}, printed={"milk": BARS}
    )
    figure = figure_of(run)
    suppressed = run.rows.flag.str.contains("suppress")
    assert bars(figure) == pytest.approx((100 * run.rows.estimate[~suppressed]).tolist(), abs=0.1)
    assert figure.drawings[0].description.count("not shown, note S") == suppressed.sum() > 0
    assert sum(each.text == "S" for each in figure.drawings[0].texts) == suppressed.sum()
    assert "S" in dict(figure.footnotes)


def test_many_series_are_labelled_one_by_one_over_several_pages(tmp_path):
    ages = {f"From {age}": {"age": {"from": age}} for age in range(20)}
    figure = drawn(tmp_path, dimensions={"group": GROUPS, "age": ages})
    expected = [advice.mean(own[own.age >= age]) for _, own in PERSONS.groupby("group") for age in range(20)]
    assert bars(figure) == pytest.approx(expected, abs=0.1)
    assert len(figure.drawings) == 2
    assert [each.text for each in figure.drawings[1].texts[:1]] == ["Two"]  # its heading again
    assert sum(each.text == "From 7" for drawing in figure.drawings for each in drawing.texts) == 3


def test_a_ranked_list_lies_on_its_side(tmp_path):
    items = {name: {"unit": "g"} for name in ("change", "age", "y")}
    ranked = {"figure": "bars", "rows": [list(items)], "rank_by": "One", "top": 2, "p_values": "Same"}
    tests = {"Same": {"across": "group", "tables": ["Group"], "items": list(items)}}
    figure = drawn(tmp_path, ranked, items=items, tables={"Group": ["group"]}, tests=tests)
    expected = [advice.mean(persons, item) for item in ("age", "y") for _, persons in PERSONS.groupby("group")]
    assert bars(figure) == pytest.approx(expected, abs=0.1)
    assert not scale(figure.drawings[0])[1]


def test_a_line_breaks_at_an_empty_cell(tmp_path):
    ages = {"10": {"age": {"to": 19}}, "30": {"age": {"from": 20, "to": 39}}, "50": {"age": {"from": 200}}}
    ages["70"] = {"age": {"from": 40}}
    lines = {"figure": "lines", "columns": "y"}
    figure = drawn(tmp_path, lines, dimensions={"group": GROUPS, "age": ages})
    [drawing] = figure.drawings
    assert [re.sub("[^ML]", "", path) for path in paths(drawing, "line")] == ["MLM"] * 3
    assert drawing.description.count("50: not shown") == 3
    first, second, last = numbers(paths(drawing, "line")[0])[::2]
    assert (last - second) / (second - first) == pytest.approx(2, abs=0.01)


YEARS = {name: uneven(seed) for seed, name in enumerate("abc")}
TIMES = {"times": {"a": 2010, "b": 2002, "c": 2000}}
CYCLES = {"Last": {"RELEASE": ["a"]}, "First": {"RELEASE": ["c"]}, "Second": {"RELEASE": {"not": ["a", "c"]}}}


def pooled(folder, printed, cycles=CYCLES, pool=TIMES):
    keys = KEYS | {"dimensions": {"cycle": cycles, "age": AGES}, "tables": {"Both": ["cycle", "age"]}}
    return advice.pooled(folder, YEARS, pool=pool, **keys, printed={"milk": {"figure": "lines", **printed}})


@pytest.mark.parametrize(
    ("cycles", "columns"),
    [(CYCLES, "y"), (CYCLES, [{"levels": "age", "items": "y"}]), ("RELEASE", [{"levels": "cycle", "items": "y"}])],
)
def test_a_pools_releases_stand_at_their_times_in_rows_or_in_columns(tmp_path, cycles, columns):
    [drawing] = figure_of(pooled(tmp_path, {"columns": columns}, cycles)).drawings
    young, _ = map(numbers, paths(drawing, "line"))
    first, second, last = young[::2]
    assert (last - second) / (second - first) == pytest.approx(4, abs=0.01)
    expected = [advice.mean(YEARS[name].query("age < 40")) for name in "cba"]
    assert scale(drawing)[0](young[1::2]) == pytest.approx(expected, abs=0.1)


def test_what_cannot_be_drawn_is_refused(tmp_path):
    items = KEYS["items"] | {"s": {"share": {"y": {"above": 25}}}}
    with pytest.raises(InputError, match="a figure has one axis, but 'y' is in g and 's' is in %"):
        drawn(tmp_path, {"figure": "bars", "columns": ["y", "s"]}, items=items)
    with pytest.raises(InputError, match="run along 'age', which the table Group does not cross"):
        drawn(tmp_path, {"figure": "lines", "columns": "y"}, tables={"Age": ["age"], "Group": ["group"]})
    with pytest.raises(InputError, match=r"need `pool\.times`"):
        pooled(tmp_path, {"columns": "y"}, pool={})
    with pytest.raises(InputError, match="'Last' and 'All years' both hold a"):
        pooled(tmp_path, {"columns": "y"}, CYCLES | {"All years": {}})


@pytest.mark.slow
def test_a_figure_is_in_every_form_without_what_is_withheld_and_goes_with_its_key(tmp_path):
    printed = BARS | {"title": "Milk & <i>more</i>", "least_n": 30, "notes": "A note.", "number": 4}
    keys = KEYS | {"report": {"source": "A synthetic survey."}}
    study = Study.small(tmp_path, PERSONS, **keys, printed={"milk": printed})
    study.build("finish")
    file = study.reports / "figures/milk.svg"
    svg = ElementTree.parse(file)
    texts = [each.text for each in svg.iterfind(".//{*}text")]
    assert {"Figure 1. Milk & <i>more</i>", "A note.", "Source: A synthetic survey."} <= set(texts)
    assert len(svg.findall(".//{*}path[@class='mark-bar']")) == 4
    assert len(svg.findall(".//{*}path[@class='mark-interval']")) == 4
    assert texts.count("--") == 2
    assert [f"{mean:.1f}" in texts for mean in means()] == [True] * 4 + [False] * 2
    alternative = "Rare: Young: not shown; <b>Old</b>: not shown."
    assert alternative in svg.findtext("{*}desc")
    assert json.loads((study.reports / "manifest.json").read_text())["outputs"]["figures/milk.svg"] == file_digest(file)

    html = (study.reports / "report.html").read_text()
    numbered = re.findall(r"<figcaption><b>Figure (\d+)\.", html)
    assert numbered == [str(number) for number in range(1, len(numbered) + 1)]
    assert "Rare: Young: not shown; &lt;b&gt;Old" in html
    assert "Figure 1. Milk & <i>more</i>" in pdf_text(study.reports / "report.pdf")
    with pikepdf.open(study.reports / "report.pdf") as pdf:
        tags = [each for each in pdf.objects if isinstance(each, pikepdf.Dictionary) and each.get("/S") == "/Figure"]
        assert sum(alternative in str(tag.get("/Alt")) for tag in tags) == 1
    for profile in (page.ValidationProfile.PDF_A_2A, page.ValidationProfile.PDF_UA_1):
        assert page.validate_pdf(study.reports / "report.pdf", profile=profile).is_compliant

    content = file.read_bytes()
    file.unlink()
    study.build("publish")
    assert file.read_bytes() == content

    study.describe(**keys, printed={"milk": {key: value for key, value in printed.items() if key != "figure"}})
    study.build("publish")
    assert not file.exists()
