"""Synthetic days from the model of a ratio, and each person's true ratio."""

import numpy as np
import pandas as pd
from samples import KEYS

import surveycells

POWERS, CENTRES = np.array([0.5, 0.25]), np.array([16.0, 23.0])
OLD, WEEKEND, LATER = np.array([0.4, -1.0]), np.array([-0.3, 0.8]), np.array([-0.2, -0.3])
BETWEEN, WITHIN = np.array([[3.0, 1.8], [1.8, 2.2]]), np.array([[5.0, 2.4], [2.4, 3.2]])
RATIO = {"days": ["y1", "y2"], "per": ["x1", "x2"], "scale": 400}
CELLS = {"dimensions": {"all": {"All": {}}, "age": {"Young": {"old": [0]}, "Old": {"old": [1]}}}, "items": {"y1": {}}}


def synthetic(count=600, seed=0):
    random = np.random.default_rng(seed)
    index = np.arange(count)
    persons = pd.DataFrame({"id": index, "stratum": index % 3, "psu": index // 3 % 2, "old": index // 6 % 2})
    level = CENTRES + np.outer(persons.old, OLD) + random.multivariate_normal([0, 0], BETWEEN, count)
    for day in (1, 2, 3):
        persons[f"end{day}"] = end = 1 * (random.random(count) < 3 / 7)
        g = level + np.outer(end, WEEKEND) + LATER * (day > 1) + random.multivariate_normal([0, 0], WITHIN, count)
        persons[[f"y{day}", f"x{day}"]] = (1 + POWERS * g) ** (1 / POWERS)
    return persons.assign(w=random.uniform(1, 3, count), truth=true_ratios(level))


def true_ratios(level):
    """With powers of 1/2 and 1/4, a usual intake is the second or the fourth moment of a normal."""
    usual, variance = np.zeros(level.shape), POWERS**2 * np.diag(WITHIN)
    for share, shift in ((4 / 7, 0), (3 / 7, WEEKEND)):
        y, x = (1 + POWERS * (level + shift)).T
        usual += share * np.column_stack([y**2 + variance[0], x**4 + 6 * x**2 * variance[1] + 3 * variance[1] ** 2])
    return 400 * usual[:, 0] / usual[:, 1]


def analysed(persons, usual=None, **keys):
    return surveycells.analyse(persons, KEYS | CELLS | {"usual_intake": {"r": RATIO | (usual or {})}, **keys})
