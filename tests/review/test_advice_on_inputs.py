"""Each doubt about a file or its records: its remedy, followed as worded, gives the right figure."""

import datetime

import pandas as pd
import pytest
from advice import run, single
from needs import run_r
from samples import KEYS, B
from studies import Study

from surveycells.doubts import gathered_doubts
from surveycells.report.pdf import render_pdf

FOUR = B.assign(id=[1, 2, 3, 4])
FOODS = pd.DataFrame({"id": [1, 1, 2, 3, 4], "meal": [1, 2, 2, None, 1], "g": [10, 20, 30, 40, 60]})
IN_LODZ = {"dimensions": {"all": {"There": {"town": ["Łódź"]}}}}
TOWNS = FOUR.assign(town=["Łódź", "Łódź", "Kielce", "Kielce"])


def of_file(folder, name, content=None, spec=None, **keys):
    study = Study(folder)
    if content:
        study.write(f"data/{name}", content)
    study.describe(**KEYS | keys, inputs={"persons": {"path": name, "id": "id", **(spec or {})}})
    return run(study)


def of_foods(folder, foods=FOODS, spec=None, **variable):
    keys = {"variables": {"v": {"from": "foods", **variable}}, "items": {"v": {}}}
    return single(folder, FOUR, {"foods": foods}, {"foods": spec or {}}, **keys)


def food_group(folder, codes, prefix):
    foods, spec = FOODS.assign(code=codes), {"foods": {"code": "code", "amount": "g"}}
    return single(folder, FOUR, {"foods": foods}, spec, items={"f": {"food_codes": [prefix]}})


@pytest.mark.advice("no-rows")
def test_a_where_that_no_row_meets(tmp_path):
    of_foods(tmp_path, sum="g", where={"meal": [20]}).only("no-rows")
    assert of_foods(tmp_path, sum="g", where={"meal": [2]}).sound() == [50 / 4]


@pytest.mark.advice("uncounted")
def test_distinct_values_of_which_some_are_blank(tmp_path):
    assert "`meal: {missing: false}`" in of_foods(tmp_path, distinct="meal").only("uncounted")
    assert of_foods(tmp_path, distinct="meal", where={"meal": {"missing": False}}).sound() == [1]


@pytest.mark.advice("special-code")
def test_a_code_among_the_amounts_of_a_sum(tmp_path):
    foods = FOODS.assign(g=[10, 20, 30, 45, 9999])
    of_foods(tmp_path, foods, sum="g").only("special-code")
    assert of_foods(tmp_path, foods, {"missing_codes": {"g": [9999]}}, sum="g").sound() == [35]


@pytest.mark.advice("no-food")
def test_food_codes_that_no_food_has(tmp_path):
    codes = [110, 120, 210, 220, 230]
    food_group(tmp_path, codes, "01").only("no-food")
    assert food_group(tmp_path, codes, "1").sound() == [30 / 4]


@pytest.mark.advice("code-lengths")
def test_food_codes_that_lost_their_leading_zeros(tmp_path):
    food_group(tmp_path, [11, 12, 110, 120, 230], "1").only("code-lengths")
    assert food_group(tmp_path, ["011", "012", "110", "120", "230"], "1").sound() == [70 / 4]


@pytest.mark.advice("multi-line")
def test_a_stray_quote(tmp_path):
    more = pd.concat([FOUR, FOUR.assign(id=FOUR.id + 4, y=FOUR.y + 2)]).assign(note=list("abcdefgh"))
    text = more.to_csv(index=False)
    of_file(tmp_path, "p.csv", text.replace(",e\n", ',"e\n').replace(",g\n", ',g"\n')).only("multi-line")
    assert of_file(tmp_path, "p.csv", text).sound() == [5]


@pytest.mark.advice("encoding")
def test_a_text_file_in_another_code_page(tmp_path):
    content = TOWNS.to_csv(index=False).encode("cp1250")
    assert "encoding" in of_file(tmp_path, "p.csv", content, **IN_LODZ).kinds
    assert of_file(tmp_path, "p.csv", content, {"encoding": "cp1250"}, **IN_LODZ).sound() == [2]


@pytest.mark.advice("encoding")
def test_a_transport_file_in_another_code_page(tmp_path):
    import pyreadstat

    path = Study(tmp_path) / "data/p.xpt"
    pyreadstat.write_xport(TOWNS.replace("Łódź", "Lodz"), str(path))
    content = path.read_bytes().replace(b"Lodz", "Łódź".encode("cp1250"))
    assert "encoding" in of_file(tmp_path, "p.xpt", content, **IN_LODZ).kinds
    assert of_file(tmp_path, "p.xpt", content, {"encoding": "cp1250"}, **IN_LODZ).sound() == [2]


@pytest.mark.advice("encoding")
def test_a_release_file_that_is_not_utf_8(tmp_path):
    single(tmp_path, FOUR.assign(town=["Liège", "Liège", "Mons", "Mons"]))
    study = Study(tmp_path)
    text = study.release_file.read_text() + "population: {town: [Liège]}\n"
    study.write(study.release_file, text.encode("cp1252"))
    run(study).only("encoding")
    study.write(study.release_file, text.encode())
    assert run(study).sound() == [2]


@pytest.mark.advice("factor-position")
def test_an_r_factor_named_by_position(tmp_path):
    study = Study(tmp_path)
    columns = "id = 1:4, stratum = c(1, 1, 2, 2), psu = 1:2, y = c(1, 3, 5, 7), w = 1"
    run_r(f"saveRDS(data.frame({columns}, sex = factor(c('Male', 'Female'))), 'data/p.rds')", tmp_path)

    def in_a_level(code):
        return of_file(tmp_path, "p.rds", dimensions={"all": {"Men": {"sex": [code]}}})

    def in_a_correction(code):
        entry = f"input: persons, where: {{sex: [{code}]}}, set: {{w: 3}}, was: {{w: 1}}, date: 2026-01-01, reason: x"
        study.write("data/fix.yaml", f"- {{{entry}}}")
        return of_file(tmp_path, "p.rds", corrections="fix.yaml")

    in_a_level(1).only("factor-position")
    in_a_correction(1).only("factor-position")
    assert (in_a_level("Male").sound(), in_a_correction("Male").sound()) == ([3], [28 / 8])


@pytest.mark.advice("no-glyph")
def test_a_character_that_no_font_has(tmp_path):
    from fontTools.ttLib import TTFont

    from surveycells.report.pdf import font_files

    font = TTFont(font_files()[0])
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap[ord("摂")] = table.cmap[ord("A")]
    font.save(tmp_path / "own.ttf")

    def kinds(*fonts):
        with gathered_doubts() as doubts:
            render_pdf("<html lang='en'><title>A</title><p>摂</p></html>", datetime.date(2026, 1, 15), fonts)
        return [each.kind for each in doubts]

    assert (kinds(), kinds(tmp_path / "own.ttf")) == (["no-glyph"], [])
