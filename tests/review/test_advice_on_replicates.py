"""Each doubt about replicate weights: its remedy, followed as worded, gives the right standard error."""

import numpy as np
import pytest
from advice import mean, single
from samples import uneven
from scipy.linalg import hadamard

PERSONS = uneven().dropna().assign(stratum=lambda frame: frame.id % 7, psu=lambda frame: frame.id % 2)
SIGNS = hadamard(8)[:, 1 + PERSONS.stratum] * (2 * PERSONS.psu.to_numpy() - 1)
BRR, FAY = {"method": "brr", "columns": "R1..R8"}, {"method": "fay", "rho": 0.5, "columns": "R1..R8"}


def replicated(folder, stated, rho=0.0, whole=True, weight="w"):
    columns = {f"R{at}": (1 + (1 - rho) * signs) * (PERSONS.w if whole else 1) for at, signs in enumerate(SIGNS, 1)}
    persons = PERSONS.assign(**columns, R0=PERSONS.w, other=PERSONS.w * (1.5 + PERSONS.id % 3))
    return single(folder, persons, design={"weight": weight, "replicates": stated})


def standard_error(rho):
    means = np.array([mean(PERSONS.assign(w=PERSONS.w * (1 + (1 - rho) * signs))) for signs in SIGNS])
    return means.std() / (1 - rho)


def slip(kind, words, wrong, right, **data):
    return pytest.param(kind, words, wrong, right, data, marks=pytest.mark.advice(kind), id=f"{kind}: {words}")


@pytest.mark.parametrize(
    ("kind", "words", "wrong", "right", "data"),
    [
        slip("df", "remove it", BRR | {"df": 80}, BRR),
        slip("df", "Lower `df`", BRR | {"df": 80}, BRR | {"df": 7}),
        slip("full-weight", "Leave it out", BRR | {"columns": "R0..R8"}, BRR),
        slip("fewer-columns", "Name them all", BRR | {"columns": "R1..R4"}, BRR),
        slip("factors", "`factors: false`", BRR | {"factors": True}, BRR | {"factors": False}),
        slip("factors", "`factors: true`", BRR, BRR | {"factors": True}, whole=False),
        slip("method", "`method: fay`", BRR, FAY, rho=0.5),
        slip("method", "`method: brr`", FAY, BRR),
        slip("scale", "`rho`", FAY | {"rho": 0.3}, FAY | {"rho": 0.7}, rho=0.7),
    ],
)
def test_replicates_that_are_not_as_stated(tmp_path, kind, words, wrong, right, data):
    assert words in replicated(tmp_path, wrong, **data).only(kind)
    found = replicated(tmp_path, right, **data)
    assert found.sound() == pytest.approx([mean(PERSONS)])
    assert found.rows.se[0] == pytest.approx(standard_error(data.get("rho", 0)))


@pytest.mark.advice("other-weight")
def test_the_replicates_of_another_weight(tmp_path):
    replicated(tmp_path, FAY, 0.5, weight="other").only("other-weight")
    found = replicated(tmp_path, FAY, 0.5)
    assert (found.kinds, found.rows.se[0]) == ([], pytest.approx(standard_error(0.5)))
