"""The same data gives the same estimates in every format."""

import lzma

import numpy as np
import openpyxl
import pandas as pd
import pytest
from needs import run_r, shared
from samples import estimate, rows, uneven
from studies import Study

from surveycells import InputError
from surveycells.extracts.readers.numbers import to_numbers
from surveycells.extracts.readers.opening import open_extract
from surveycells.keys.file_options import FileOptions

pytestmark = pytest.mark.xdist_group("formats")

PLAIN = ["p.parquet", "p.xlsx", "p.xpt", "p.sas7bdat", "p.csv2", "p.dta.xz"]
LABELLED = ["p.dta", "p.sav", "p.zsav", "p.rds", "p.RData", "factor.rds"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, persons = tmp_path_factory.mktemp("formats"), uneven()
    persons.loc[:9, ["w", "age"]] = 0
    persons.to_csv(folder / "p.csv", index=False)
    persons.to_parquet(folder / "p.parquet")
    persons.to_excel(folder / "p.xlsx", index=False, startrow=2, startcol=1)
    run_r(
        """library(haven); p <- read.csv("p.csv"); write.csv2(p, "p.csv2")
        saveRDS(transform(p, group = factor(group, labels = c("Zo\\u00eb", "Two", "Rare"))), "factor.rds")
        attr(p$y, "label") <- "Iodine (xg)"
        special <- function(tags) { p$y[is.na(p$y)] <- tagged_na(rep_len(tags, sum(is.na(p$y)))); p }
        write_xpt(special(c("A", "B")), "p.xpt", version = 5); write_sas(p, "p.sas7bdat")
        p$group <- labelled(p$group, setNames(1:3, c("Zo\\u00eb", "Two", "Rare")))
        write_dta(special(c("a", "b")), "p.dta")
        p$y <- labelled_spss(ifelse(is.na(p$y), 999, p$y), na_values = 999, label = "Iodine (xg)")
        write_sav(p, "p.sav"); write_sav(p, "p.zsav", compress = "zsav"); saveRDS(p, "p.rds")
        note <- "no frame"; save(p, note, file = "p.RData", compress = "xz"); q <- p; save(p, q, file = "two.RData")
        na <- data.frame(a = c(TRUE, NA, FALSE), b = factor(c("5", NA, "10")), c = c(NA, 1:2), d = c("x", NA, "NA"))
        saveRDS(na, "na.rds")""",
        folder,
        ["haven"],
    )
    (folder / "p.dta.xz").write_bytes(lzma.compress((folder / "p.dta").read_bytes()))
    (folder / "p.xpt").write_bytes((folder / "p.xpt").read_bytes().replace(b"(xg)", b"(\xb5g)"))
    return folder


def estimates_from(folder, path, until="estimates", **keys):
    study = Study(folder)
    levels = {"One": {"group": [1]}, "Infants": {"age": [0, 1, 2, 3, 4, 5, 6, 7, 8]}}
    study.describe(inputs={"persons": {"path": str(path), "id": "ID"}}, **{"dimensions": {"group": levels}, **keys})
    study.build(until)
    return study.table("estimates")


def whole(path, *columns, **options):
    extract = open_extract(path, FileOptions(**options), dict.fromkeys(columns, False))
    return pd.concat(extract.batches())


@pytest.mark.filterwarnings("ignore:.*is an R factor")
@pytest.mark.parametrize("name", PLAIN + LABELLED)
def test_same_estimates(tmp_path, files, name):
    expected = estimates_from(tmp_path / "csv", files / "p.csv")
    pd.testing.assert_frame_equal(estimates_from(tmp_path, files / name), expected, rtol=1e-12)


@pytest.mark.filterwarnings("ignore:.*is an R factor")
@pytest.mark.parametrize("name", LABELLED)
def test_value_labels_name_levels_and_serve_in_conditions(tmp_path, files, name):
    dimensions = {"group": "group", "by": {"label": {"group": ["zoë"]}, "code": {"group": [1]}}}
    found = estimates_from(tmp_path, files / name, dimensions=dimensions, tables={"A": "group", "B": "by"})
    assert found.cell.tolist() == ["Zoë", "Two", "Rare", "label", "code"]
    assert found.estimate[0] == found.estimate[3] == found.estimate[4]


def test_a_variable_label_is_the_default_label_even_in_a_code_page(tmp_path, files):
    estimates_from(tmp_path, files / "p.xpt", "publish", items={"y": None})
    assert pd.read_parquet(tmp_path / "reports/small/data/items.parquet").label.item() == "Iodine (µg)"


@pytest.mark.parametrize("name", [*PLAIN[:4], *LABELLED])
@pytest.mark.parametrize("kept", [0.02, 0.6, 0.95])
def test_a_cut_file_is_an_error(tmp_path, files, name, kept):
    content = (files / name).read_bytes()
    (tmp_path / name).write_bytes(content[: int(len(content) * kept)])
    with pytest.raises(InputError, match=f"^{name}: is damaged"):
        whole(tmp_path / name, "id", "y")


def test_an_xpt_file_cut_between_cards(tmp_path, files):
    (tmp_path / "p.xpt").write_bytes((files / "p.xpt").read_bytes()[:-800])
    with pytest.raises(InputError, match="ends inside a row"):
        whole(tmp_path / "p.xpt", "id")


def test_rs_na_and_several_frames(files):
    found = whole(files / "na.rds", *"abcd")
    assert found.isna().to_numpy().T.tolist() == [[0, 1, 0], [0, 1, 0], [1, 0, 0], [0, 1, 0]]
    assert to_numbers(found.b, "").dropna().tolist() == [5, 10]
    with pytest.raises(InputError, match=r"p, q. Name one with `member`"):
        whole(files / "two.RData", "id")
    assert len(whole(files / "two.RData", "id", member="q")) == 240


def test_a_single_precision_value_meets_its_own_bound():
    persons = rows((1, 1, 1), (1, 2, 3)).assign(income=np.float32([1.31, 1.31]))
    assert estimate(persons, {"income": {"from": 1.31}}).n == 2


def test_an_accent_is_the_same_letter_composed_or_not():
    persons = rows((1, 1, 1), (1, 2, 3), (1, 2, 9)).assign(place=["Zo\u00eb", "Zoe\u0308", "Zoe"])
    assert estimate(persons, {"place": ["Zo\u00eb"]}).estimate == 2


def test_cdcs_transport_file_equals_its_csv():
    columns = ["SEQN", "RIDAGEYR", "INDFMPIR", "WTMEC2YR", "SDMVSTRA"]
    xpt, csv = whole(shared("data/xpt/DEMO_I.XPT"), *columns), pd.read_csv(shared("data/nhanes/DEMO_I.csv.xz"))
    np.testing.assert_allclose(xpt[columns], csv[columns], rtol=1e-15)
    np.testing.assert_array_equal(xpt.INDFMPIR, csv.INDFMPIR)  # to the last bit, as conditions have bounds on it
    assert (xpt.RIDAGEYR == 0).sum() == (csv.RIDAGEYR == 0).sum() > 0


def test_real_r_data_files():
    women = whole(shared("data/csfii_women_nutrients.rda"), "calcium", "vitamin.c")
    assert (len(women), *women.mean()) == pytest.approx((737, 624.0492537313, 78.9284464043))  # R's colMeans
    ratings = whole(shared("data/icc/diagnoses.rda"), *(f"rater{number}" for number in range(1, 7)))
    counts = pd.read_csv(shared("data/icc/fleiss1971_counts.csv"), index_col=0)
    assert ratings.stack().value_counts().to_dict() == counts.sum().to_dict()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    book.save(path)
    return path


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1", "<5"])
def test_a_cell_without_a_number_is_never_a_silent_blank(tmp_path, cell):
    path = workbook(tmp_path / "a.xlsx", Data=[["Title"], ["id", "y"], [1, 2.5], [2, "#N/A"], [3, cell]])
    with pytest.raises(InputError, match=r"column y, row 5: .* is not a number"):
        to_numbers(whole(path, "id", "y").y, "a.xlsx")


def test_sheets(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Notes=[["Read me"]], A=[["id"], [1]], B=[["id"], [2]])
    with pytest.raises(InputError, match=r"sheets A, B .* `sheet`"):
        whole(path, "id")
    assert whole(path, "id", sheet="b").id.item() == 2
