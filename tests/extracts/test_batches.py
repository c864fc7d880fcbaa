"""Files of many batches: the results are those of plain sums, and nothing depends on the number of threads."""

import re

import advice
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from surveycells import InputError
from surveycells.extracts.readers.opening import open_extract
from surveycells.extracts.readers.text_lines import TextLines
from surveycells.extracts.readers.text_values import TextColumn
from surveycells.keys.file_options import FileOptions

PERSONS, ROWS = 40, 600
VARIABLES = {
    "y": {"from": "foods", "sum": "grams", "where": {"place": [2]}},
    "salt": {"from": "foods", "sum": {"formula": "grams / 100 * sodium"}, "where": {"place": [2]}},
    "at_home": {"from": "foods", "sum": "grams", "where": {"place": [1]}},
}
ITEMS = {"y": {}, "salt": {}, "at_home": {}, "weight": {"sources": "grams", "from": "foods", "by": "kind"}}


@pytest.fixture
def blocks_of(monkeypatch):
    return lambda size: monkeypatch.setattr(TextLines.blocks, "__defaults__", (size,))


def synthetic_study(folder):
    """The foods are in no order, and the last few of those eaten away have a code for their grams."""
    random, ids = np.random.default_rng(1), np.arange(PERSONS)
    persons = pd.DataFrame({"id": ids, "stratum": ids % 4, "psu": ids // 20, "w": 1.0})
    foods = pd.DataFrame({"id": random.integers(0, PERSONS, ROWS), "place": random.integers(1, 3, ROWS)})
    foods = foods.assign(kind=random.integers(1, 4, ROWS), grams=random.random(ROWS), sodium=random.random(ROWS))
    foods.loc[ROWS - 6 :, ["place", "grams"]] = 2, 9999
    return foods, advice.single(folder, persons, {"foods": foods}, variables=VARIABLES, items=ITEMS)


def test_sums_and_doubts_are_the_same_bit_for_bit_with_any_threads(tmp_path, monkeypatch, blocks_of):
    blocks_of(3000)
    outcomes = []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        foods, run = synthetic_study(tmp_path / threads)
        persons = run.sample.persons
        cache = (tmp_path / threads / "scratch/foods.parquet").read_bytes()
        outcomes.append((cache, run.doubts, {name: persons.numbers(name).tobytes() for name in persons.names}))
    assert outcomes[0] == outcomes[1]
    assert len(list(run.extracts["foods"].batches())) > 5

    away = foods[foods.place == 2]
    assert persons.numbers("y") == pytest.approx(away.groupby("id").grams.sum().to_numpy())
    assert persons.numbers("salt") == pytest.approx((away.grams / 100 * away.sodium).groupby(away.id).sum().to_numpy())
    shares = foods.groupby("kind").grams.sum() / foods.grams.sum()
    assert run.estimates[3:] == pytest.approx(shares.tolist())
    coded = [each.done.split(" adds")[0] for each in run.doubts if each.kind == "special-code"]
    assert coded == [f"6 of the rows that {key}" for key in ("variables.y", "variables.salt", "items.weight")]


def read(path, content):
    path.write_bytes(content)
    return pd.concat(open_extract(path, FileOptions(), {"id": False, "y": True}).batches())


@pytest.mark.parametrize("threads", ["1", "2"])
def test_the_first_of_two_faults_is_the_one_reported(tmp_path, monkeypatch, blocks_of, threads):
    monkeypatch.setenv("OMP_NUM_THREADS", threads)
    content = b"id;y\n" + b"1;2,5\n" * 2100 + b"1;2.5\n" + b"1;2,5\n" * 8 + b"1;2;3\n"
    blocks_of(content.index(b"1;2.5") // 2 + 10)
    with pytest.raises(InputError, match=r"row 2102: '2\.5' has a point"):
        read(tmp_path / "file.csv", content)


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_rows_have_the_same_numbers_with_and_without_quotes(tmp_path, end):
    lines = [b"id,y", b"1,2", b"", b",", b"2,NA", b"3,4"]
    plain = read(tmp_path / "plain.csv", end.join(lines))
    assert plain.index.tolist() == [2, 5, 6]
    pd.testing.assert_frame_equal(plain, read(tmp_path / "quoted.csv", end.join(lines).replace(b"3,4", b'"3",4')))


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string()])
@pytest.mark.parametrize(("mark", "pattern"), [(".", r"(?!\.$)[0-9.-]+"), (",", r"[0-9-]+")])
def test_only_digits_and_a_known_point_pass_uncleaned(kind, mark, pattern):
    random, column = np.random.default_rng(2), TextColumn("file", "y", True, mark, True)
    fields = [None, None, "", ".", "-", "7", "12", "-3", "1.5", ".5", "1/2", "1,5", " 1", "1:", "é"]
    for _ in range(300):
        values = [fields[position] for position in random.integers(0, len(fields), 3)]
        expected = all(value is None or re.fullmatch(pattern, value) for value in values[1:])
        assert column._is_plain(pa.array(values, kind)[1:]) == expected, values
