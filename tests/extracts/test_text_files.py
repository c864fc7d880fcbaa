"""A CSV file as people save or type it gives the clean result, or a message."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest

from surveycells import InputError, InputWarning, limits
from surveycells.extracts.readers import text_lines
from surveycells.extracts.readers.numbers import to_numbers
from surveycells.extracts.readers.opening import open_extract
from surveycells.keys.file_options import FileOptions

CLEAN = "id,place,other,y\n1,Köln,a,12.5\n2,Bonn,b,1234\n3,Ulm,c,\n"
EUROPEAN = "id;place;other;y\n1;Köln;a;12,5\n2;Bonn;b;1.234\n3;Ulm;c;\n"


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, name="file.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        extract = open_extract(tmp_path / name, FileOptions(**options), {"id": False, "place": False, "y": True})
        frame = pd.concat(extract.batches())
        return frame.assign(y=to_numbers(frame.y, name))

    return read


def assert_clean(frame):
    assert frame.fillna(-1).to_numpy().tolist() == [["1", "Köln", 12.5], ["2", "Bonn", 1234], ["3", "Ulm", -1]]


FORMS = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",,\n", "\n\n")},
    **{repr(mark): CLEAN.replace(",", mark) for mark in ("\t", "|", ";", " , ")},
    **{word: CLEAN.replace("c,", f"c,{word}") for word in ("NA", ".", ".A", " ", '""', "#N/A")},
    "gzip": gzip.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "zip": zipped(**{"a/file.csv": CLEAN, "__MACOSX/a/._file.csv": "x"}),
    "no last line end": CLEAN.rstrip(),
    "DOS": CLEAN + "\x1a",
    "decimal commas": EUROPEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "thousands": CLEAN.replace("1234", '"1,234"'),
    "exponents": CLEAN.replace("12.5", "1.25E+01"),
    "spaced thousands": EUROPEAN.replace("1.234", "1\u00a0234"),
    "quoted decimal comma": CLEAN.replace("12.5", '"12,5"'),
    "header case": CLEAN.replace("id,place", " ID ,Place"),
    "title": "Intakes, by id and place\n\n" + CLEAN + " \n,,,\n",
    "empty first column": "," + CLEAN.replace("\n", "\n,")[:-1],
    "trailing commas in rows": CLEAN.replace("\n", ",\n").replace(",\n", "\n", 1),
    "Excel's text formula": CLEAN.replace("\n2,", '\n="2",'),
    "R's write.table": '"id" "place" "y"\n"1" 1 "Köln" 12.5\n"2" 2 "Bonn" 1234\n"3" 3 "Ulm" NA\n',
    "code page in an unused column": CLEAN.replace("Köln", "Köln").encode().replace(b",a,", b",\xe9,"),
}


@pytest.mark.filterwarnings("ignore:.*Windows-1252")
@pytest.mark.parametrize("form", FORMS)
def test_same_result(read, form):
    assert_clean(read(FORMS[form]))


def test_a_code_page_is_assumed_aloud_or_given(read):
    with pytest.warns(InputWarning, match=r"column place.*Köln.*`encoding`"):
        assert_clean(read(CLEAN.encode("cp1252")))
    assert_clean(read(CLEAN.encode("cp850"), encoding="cp850"))


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ('id,y,answers\n1,1.234,"1,2"\n', 1.234, 1234),
        ('id,y\n1,"1,234"\n', 1234, 1.234),
        ("id;y\n1;1.234\n", 1.234, 1234),
    ],
)
def test_an_ambiguous_number_needs_the_decimal_key(read, text, point, comma):
    with pytest.raises(InputError, match=r"column y, row 2: '1.234' may be 1.234 or 1234.*decimal"):
        read(text)
    assert [read(text, decimal=mark).y.item() for mark in ".,"] == [point, comma]


def test_pandas_reading_of_an_xpt_zero(read):
    assert read("id,y\n5.397605e-79,5.397605346934028e-79\n").to_numpy().tolist() == [["0", 0]]


FAULTS = {
    "text": ("Title\n\n" + CLEAN.replace("1234", "<5"), r"file.csv, column y, row 5: '<5' is not a number"),
    "hexadecimal": (CLEAN.replace("1234", "0x10"), "'0x10' is not a number"),
    "mixed marks": (EUROPEAN.replace("1.234", "3.5"), r"row 2: '12,5' has a comma"),
    "short row": (CLEAN.replace("Bonn,b", "Bonn"), "row 3: has 3 fields"),
    "unquoted decimal comma": (CLEAN.replace("12.5", "12,5"), "row 2: has 5 fields"),
    "open quote": (CLEAN.replace("1234", '"1234'), "quote in row 3 is never closed"),
    "column twice": (CLEAN.replace("other", "y"), "columns 3 and 4"),
    "empty": ("", "is empty"),
    "binary": (bytes(range(256)), "neither text"),
    "web page": ("<!DOCTYPE html><html>Not found", "web page"),
    "cut gzip": (gzip.compress(CLEAN.encode())[:-9], "cut short"),
    "cut xz": (lzma.compress(CLEAN.encode())[:-20], "cut short"),
    "cut zip": (zipped(a=CLEAN)[:-20], "cut short"),
    "cut UTF-16": (CLEAN.encode("utf-16")[:-1], "cut short"),
    "two members": (zipped(a=CLEAN, b=CLEAN), "holds a, b. Name one with `member`"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults(read, fault):
    with pytest.raises(InputError, match=FAULTS[fault][1]) as raised:
        read(FAULTS[fault][0])
    assert str(raised.value).startswith("file.csv")


def test_keys_that_settle_a_file(read):
    assert_clean(read(zipped(a="x", b=CLEAN), member="b"))
    assert_clean(read("id,place,other,y\n" + CLEAN.replace(",", "~"), header_row=2, delimiter="~"))


def test_unpacking_is_limited(read, monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_FLOOR_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(lzma.compress(b"id,y\n" + b"1,1\n" * 10**6))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.filterwarnings("ignore:.*spans lines")
def test_blocks_may_end_anywhere(read, monkeypatch, end):
    random = np.random.default_rng(1)
    places = [random.choice(["é", 'a,"b"', f"two{end}lines", "x"]) for _ in range(300)]
    frame = pd.DataFrame({"id": map(str, range(300)), "place": places, "y": random.random(300)}, index=range(2, 302))
    monkeypatch.setattr(text_lines.TextLines.blocks, "__defaults__", (37,))
    pd.testing.assert_frame_equal(read(frame.to_csv(index=False, lineterminator=end)), frame)


LAYOUT = {
    "columns": {
        "id": {"start": 3, "end": 4},
        "place": {"start": 5, "end": 8},
        "y": {"start": 9, "end": 13, "decimals": 1},
    },
    "record_type": {"start": 1, "end": 2, "value": "30"},
}
TAPE = "15 household\n30 1Köln  125\n40 1 a food\n30 2Bonn1234.\n30 3Ulm\n"


def test_fixed_width(read):
    found = read(TAPE, layout=LAYOUT)
    assert_clean(found)
    assert found.index.tolist() == [2, 4, 5]


@pytest.mark.parametrize(
    ("text", "message"),
    [(TAPE[:25], "cut short"), (TAPE.replace("30", "31"), "no line has '30'"), (TAPE.replace("  ", "\t"), "tab")],
)
def test_fixed_width_faults(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, layout=LAYOUT)
