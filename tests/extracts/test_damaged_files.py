"""Whatever a damaged file does to its reader, the user gets an error that names it."""

import mmap
import os
import random
import signal
import time
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from surveycells import InputError, limits
from surveycells.extracts.readers.isolation import isolated
from surveycells.extracts.readers.opening import open_extract
from surveycells.extracts.readers.workload import data_work, header_work
from surveycells.keys.file_options import FileOptions
from surveycells.r.rds import write_rds

FRAME = pd.DataFrame({"id": np.arange(12.0), "y": np.arange(12) * 1.5, "s": list("abc") * 4})
WRITERS = {
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "por": pyreadstat.write_por,
    "dta": pyreadstat.write_dta,
    "xpt": pyreadstat.write_xport,
    "parquet": pd.DataFrame.to_parquet,
    "xlsx": pd.DataFrame.to_excel,
    "rds": lambda frame, path: write_rds(path, list(frame), len(frame), frame.__getitem__, compress=False),
}


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    monkeypatch.setattr(limits, "READER_SECONDS", 1)


def read(path):
    return pd.concat(open_extract(path, FileOptions(), {"id": False, "y": True, "s": False}).batches())


def written(folder, suffix, frame=FRAME):
    WRITERS[suffix](frame, path := folder / f"a.{suffix}")
    return path


def spin():
    while True:
        pass


@pytest.mark.parametrize(
    ("reader", "cause"),
    [
        (lambda: os.kill(os.getpid(), signal.SIGSEGV), "crashed"),
        (os.abort, "crashed"),
        (spin, "did not finish"),
        (lambda: len(mmap.mmap(-1, 2**33)), "memory"),
    ],
)
def test_a_reader_that_dies(reader, cause):
    with pytest.raises(InputError, match=rf"^a.sav: is damaged.*{cause}"):
        isolated(reader, "a.sav", 1000)


def test_a_negative_width_that_crashes_readstat(tmp_path):
    path = tmp_path / "a.sav"
    pyreadstat.write_sav(FRAME.assign(g=1.0, h=2.0), path, variable_value_labels={"g": {1: "One"}})
    content = bytearray(path.read_bytes())
    content[279] = 0x80  # the high byte of the fourth variable's width
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"^a.sav: is damaged"):
        read(path)


def test_waiting_is_not_hanging():
    assert isolated(lambda: time.sleep(1.2) or 7, "a.sav", 0) == 7


def test_a_small_file_that_unpacks_to_much_is_allowed_for(tmp_path):
    path = written(tmp_path, "zsav", pd.DataFrame(1.0, range(30_000), ["id", "y", *"abcdefgh"]))
    assert data_work(path, 10) > 300_000 > 10 * path.stat().st_size  # a byte for each value
    assert read(path).y.sum() == 30_000


@pytest.mark.parametrize("suffix", ["sav", "dta"])
def test_thousands_of_variables_are_allowed_for(tmp_path, suffix):
    path = written(tmp_path, suffix, pd.DataFrame(1.0, range(20), [f"v{number}" for number in range(600)]))
    assert header_work(path) == data_work(path, 600) > path.stat().st_size


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("suffix", WRITERS)
def test_corrupted_bytes(tmp_path, suffix):
    path, dice, refused = written(tmp_path, suffix), random.Random(1), []
    assert read(path).y.sum() == 99
    whole = path.read_bytes()
    for _ in range(6):
        content = bytearray(whole)
        for _ in range(6):
            content[dice.randrange(len(content))] = dice.choice([0, 127, 128, 255])
        path.write_bytes(content)
        try:
            read(path)
        except InputError as error:
            refused.append(str(error))
    assert {message[: len(path.name)] for message in refused} == {path.name}


def test_a_cell_far_outside_the_stated_extent_of_its_sheet(tmp_path):
    with zipfile.ZipFile(written(tmp_path, "xlsx")) as whole, zipfile.ZipFile(tmp_path / "b.xlsx", "w") as broken:
        for part in whole.namelist():
            broken.writestr(part, whole.read(part).replace(b'r="C13"', b'r="XFD999999"'))
    with pytest.raises(InputError, match=r"^b.xlsx: is damaged"):
        read(tmp_path / "b.xlsx")


def test_a_portable_file_is_read_whatever_its_name_and_never_in_part(tmp_path):
    content = written(tmp_path, "por").read_bytes()
    for whole in (content, content.replace(b"\r\n", b"\n")):
        (tmp_path / "a.dat").write_bytes(whole)
        assert read(tmp_path / "a.dat").to_dict("list") == FRAME.to_dict("list")
    for lost in range(1, 40, 3):
        (tmp_path / "a.por").write_bytes(content.rstrip(b"Z\r\n")[:-lost])
        with pytest.raises(InputError, match=r"^a.por: is damaged"):
            read(tmp_path / "a.por")
