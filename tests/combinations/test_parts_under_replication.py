"""A part of a combination that some replicates leave empty, against brute force."""

import numpy as np
import pytest
from advice import pooled, single
from samples import uneven
from scipy.linalg import hadamard

AGES = {"Young": {"age": {"below": 40}}, "Middle": {"age": {"from": 40, "below": 90}}, "Old": {"age": {"from": 90}}}
SHARES = np.array([0.4, 0.4, 0.2])
BRR = {"weight": "w", "replicates": {"method": "brr", "columns": "R1..R16"}}
WEIGHTS = [f"R{r}" for r in range(1, 17)]
KEYS = {
    "dimensions": {"age": AGES, "group": {"All": {}, "One": {"group": [1]}}},
    "tables": {"T": ["group"]},
    "standardize": {"T": {"over": "age", "to": dict(zip(AGES, SHARES.tolist(), strict=True))}},
}


def with_one_old_person(seed):
    persons = uneven(seed, 125).dropna().reset_index(drop=True)
    persons.loc[0, ["age", "group"]] = 95, 1
    signs = hadamard(16)[1 + persons.index // 2 % 15] * np.where(persons.index % 2, 1, -1)[:, None]
    persons[WEIGHTS] = persons.w.to_numpy()[:, None] * (1 + signs)
    return persons


def replicate_estimates(persons):
    parts = [persons[persons.age < 40], persons[persons.age.between(40, 89)], persons[persons.age >= 90]]
    means = [
        [np.average(part.y, weights=part[name] if part[name].any() else part.w) for part in parts] for name in WEIGHTS
    ]
    return np.array(means) @ SHARES


def test_a_standardized_cell_and_its_difference(tmp_path):
    persons = with_one_old_person(1)
    found = single(tmp_path, persons, design=BRR, differences={"d": {"cells": ["All", "One"], "items": "y"}}, **KEYS)
    everybody, one = replicate_estimates(persons), replicate_estimates(persons[persons.group == 1])
    estimates, differences = found.tables["estimates"], found.tables["differences"]
    assert [*estimates.se, *differences.se] == pytest.approx([everybody.std(), one.std(), (everybody - one).std()])
    assert estimates.note.str.contains("nobody in Old, that part keeps its full-sample estimate").all()
    assert "filled-side" in differences.note_codes[0]


@pytest.mark.parametrize("same_psus", [False, True])
def test_its_trend(tmp_path, same_psus):
    years = {"a": with_one_old_person(1), "b": with_one_old_person(2)}
    pool = {"times": {"a": 2000, "b": 2001}, "same_psus": same_psus}
    own = {name: {"design": BRR} for name in years}
    found = pooled(tmp_path, years, own, pool, trends={"t": {"items": "y", "tables": "T"}}, **KEYS).tables["trends"]
    a, b = map(replicate_estimates, years.values())
    slope = (b - a).std() if same_psus else np.hypot(a.std(), b.std())
    assert found.se[:3].tolist() == pytest.approx([a.std(), b.std(), slope])
    assert found.note_codes.str.contains("filled-").all()
