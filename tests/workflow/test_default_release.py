"""`snakemake --cores 8`, and the report that it builds: in Chromium and as a PDF."""

import os
import re

import pandas as pd
import pypdf
import pytest
from needs import ROOT, program
from page import ValidationProfile, validate_pdf
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from studies import Study, run

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("default")]

FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    study = Study.shipped(tmp_path_factory.mktemp("default"), "csfii-1985-synthetic")
    study.write("config/config.yaml", (ROOT / "config/config.yaml").read_bytes())
    assert not re.findall(r"warning: (?!.*HarfBuzz-Subset).*", study.snakemake())  # that library is optional
    return study


@pytest.fixture(scope="module")
def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    for flag in FLAGS.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"))) as driver:
        yield driver


def opened(chromium, built, scripts=True, width=1100):
    chromium.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": not scripts})
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    chromium.get((built.reports / "report.html").as_uri())
    return chromium


def test_84_cells_in_the_papers_order_with_its_nominal_df(built):
    columns = ["table", "cell", "nominal_df"]
    printed = pd.read_csv(ROOT / "config/reference/kott-table1.csv")
    assert built.table("cell_diagnostics")[columns].to_numpy().tolist() == printed[columns].to_numpy().tolist()
    assert len(built.table("estimates")) == 84 * 88
    assert built.table("persons").groupby("VARSTRAT").VARUNIT.nunique().max() == 3


def test_a_second_run_does_nothing_and_every_job_left_a_log(built):
    assert "Nothing to be done" in built.snakemake()
    steps = {path.stem for path in (built / ".surveycells" / built.id).iterdir()}
    assert {path.stem for path in (built / "logs" / built.id).iterdir()} == steps > {"synthesize", "finish"}


def test_the_page_is_small_and_loads_nothing(built, chromium):
    page = opened(chromium, built)
    assert (built.reports / "report.html").stat().st_size < 5e6
    assert page.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert page.get_log("browser") == []
    assert "These figures are synthetic" in page.find_element(By.TAG_NAME, "header").text


def test_an_estimate_is_found_by_keyboard(built, chromium):
    page = opened(chromium, built)
    assert page.find_element(By.ID, "filter-status").text == "6,864 estimates"
    keys = [Keys.TAB, Keys.ENTER, Keys.TAB, "Blacks 19-50", Keys.TAB, "Iron"]
    webdriver.ActionChains(page).send_keys(*keys).perform()
    assert page.find_element(By.ID, "filter-status").text == "1 estimate"
    shown = " ".join(
        each.text for each in page.find_elements(By.CSS_SELECTOR, "details.item:not([hidden]) tbody tr:not([hidden])")
    )
    row = built.table("estimates").set_index(["cell", "item"]).loc["Blacks 19-50", "IRON"]
    assert (
        shown == f"Race Blacks 19-50 {row.estimate:.1f} {row.se:.2f} {row.ci_low:.1f} to {row.ci_high:.1f} "
        f"{row.df:.1f} {row.n}"
    )


def test_without_scripts_every_table_opens(built, chromium):
    page = opened(chromium, built, scripts=False)
    assert not page.find_element(By.ID, "filter").is_displayed()
    last = page.find_elements(By.CSS_SELECTOR, "details.item")[-1]
    last.find_element(By.TAG_NAME, "summary").click()
    assert "Nonmetr\n1-3 " in last.text
    assert len(last.find_elements(By.CSS_SELECTOR, ".plot b")) == 78


def test_a_phone_need_not_scroll_the_page_sideways(built, chromium):
    page = opened(chromium, built, width=360)
    assert page.execute_script("return document.documentElement.scrollWidth") <= 360


def test_the_pdf_is_tagged_pdf_a_in_our_own_fonts(built):
    path = built.reports / "report.pdf"
    root = pypdf.PdfReader(path).root_object
    assert root["/MarkInfo"]["/Marked"]
    assert b'pdfaid:part="2"' in root["/Metadata"].get_data()
    for profile in (ValidationProfile.PDF_A_2A, ValidationProfile.PDF_UA_1):
        assert validate_pdf(path, profile=profile).failures == []
    fonts = run([program("pdffonts"), path], ROOT).splitlines()[2:]
    assert fonts
    assert all(re.search(r"\+Source-Sans-Pro.* yes yes yes", font) for font in fonts), fonts


def test_contents_bookmarks_and_pages(built):
    reader = pypdf.PdfReader(built.reports / "report.pdf")
    pages = run([program("pdftotext"), "-layout", built.reports / "report.pdf", "-"], ROOT).split("\f")[:-1]
    chapters = [entry for entry in reader.outline[1] if not isinstance(entry, list)][3:]
    assert len(chapters) == 7
    for chapter in chapters:
        assert re.search(rf"{chapter.title} ?\.+ ?{reader.get_destination_page_number(chapter) + 1}\n", pages[1])
    assert "synthetic" in pages[0]
    assert [len(re.findall(r"^ *19-50|  19-50", page, re.MULTILINE)) for page in pages if "Nom." in page] == [14, 14]
    assert re.search(r"Least stable cell +Others 4-5, [\d.]+ df +Others 4-5, 4.9 df", "".join(pages))  # Kott, section 5
    for page in pages:
        lines = [line.strip() for line in page.splitlines() if line.strip()]
        assert len(lines) > 8
        assert not re.match(r"(Table|Figure) \d+\.", lines[-2])
