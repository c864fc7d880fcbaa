"""Seeded synthetic releases that mix designs, pools, statistics and analyses.

To cover a new statistic, add an item to ITEMS. To cover a new analysis, add a function to ANALYSES.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import hadamard

ITEMS = {
    "mean": {"mean": "y"},
    "share": {"share": {"y": {"above": 20}}},
    "total": {"total": "y"},
    "ratio": {"ratio": ["y", "x"], "scale": 100},
    "part": {"part": "some", "of": "x"},
    "shares": {"shares": "region"},
    "ages": {"shares": "age"},
    "count": {"count": {"y": {"above": 20}}, "scale": 0.5, "unit": "pairs"},
    "sd": {"sd": "y"},
    "quantile": {"quantile": "y", "at": 0.4},
    "of_means": {"of_means": "min(sqrt(x) / y, 0.5) + some / x"},
    "sources": {"sources": {"formula": "grams / 100"}, "from": "foods", "by": "kind"},
}
WITHOUT_SCORES = {"quantile"}
LONELY_RULES = ["remove", "average", "adjust"]
REPLICATE_METHODS = ["jk1", "jk2", "jkn", "brr", "fay", "sdr", "bootstrap"]
AGES = {"Young": {"age": {"below": 35}}, "Middle": {"age": {"from": 35, "below": 70}}, "Old": {"age": {"from": 70}}}
GROUPS = {
    "All": {},
    "Common": {"group": [1]},
    "Sparse": {"group": [3]},
    "North": {"region": [1]},
    "Northern sparse": {"region": [1], "group": [2, 3]},
}


@dataclass
class Draw:
    persons: dict  # by release
    designs: dict  # by release
    foods: dict  # by release
    pool: dict | None
    keys: dict  # the cells, the items and the analyses


def draw(seed):
    random = np.random.default_rng(seed)
    names = ["a", "b", "c"][: random.choice([1, 2, 3], p=[0.45, 0.4, 0.15])]
    same_psus = len(names) > 1 and chance(random, 0.35)
    by_replicates, rule = chance(random, 0.45), one_of(random, ["fail", *LONELY_RULES])
    shape_seed = random.integers(2**32)
    persons, designs = {}, {}
    for position, name in enumerate(names):
        shape = np.random.default_rng([shape_seed, 0 if same_psus else position])  # alike where the PSUs are the same
        if by_replicates:
            persons[name], designs[name] = replicated(random, shape)
        else:
            persons[name], designs[name] = stratified(random, shape, rule, same_psus)
    pool = None
    if len(names) > 1:
        factors = dict(zip(names, random.dirichlet([9] * len(names)).round(3).tolist(), strict=True))
        pool = {
            "releases": factors,
            "same_psus": same_psus,
            "times": dict(zip(names, [2011, 2013, 2018.5], strict=False)),
        }
    keys = tabulation(random, names)
    for analysis in ANALYSES:
        keys |= analysis(random, keys, pool)
    return Draw(persons, designs, {name: eaten(random, each) for name, each in persons.items()}, pool, keys)


def eaten(random, persons):
    """Some persons have no row, and a release may lack the rare kind."""
    count = 2 * len(persons)
    kinds = random.choice(["Bread", "Rare"], count, p=[0.99, 0.01])
    return pd.DataFrame({"id": random.choice(persons.id, count), "kind": kinds, "grams": random.uniform(5, 90, count)})


def chance(random, probability):
    return bool(random.random() < probability)


def one_of(random, choices):
    return choices[random.integers(len(choices))]


def some_of(random, choices, count):
    return [list(choices)[at] for at in sorted(random.permutation(len(choices))[:count])]


def sampled(random, psus_by_stratum):
    """Unequal PSUs and weights, some weights of zero, and missing values."""
    units = np.array([(k, j) for k, size in enumerate(psus_by_stratum, 1) for j in range(1, size + 1)])
    count = int(random.integers(40, 110))
    unit = np.r_[np.arange(len(units)), random.choice(len(units), count, p=random.dirichlet([3] * len(units)))]
    count = len(unit)
    x = random.lognormal(5, 0.4, count).round(2)
    columns = {
        "id": np.arange(1, count + 1),
        "stratum": units[unit, 0],
        "psu": units[unit, 1],
        "region": 1 + (units[unit, 0] > 2),
        "w": random.lognormal(3, 0.6, count).round(2) * (random.random(count) > 0.03),
        "group": random.choice([1, 2, 3], count, p=[0.6, 0.32, 0.08]),
        "age": random.integers(1, 82, count),
        "x": np.where(random.random(count) < 0.05, np.nan, x),
        "some": (x * random.random(count) * (random.random(count) < 0.6)).round(2),
        "y": np.where(random.random(count) < 0.1, np.nan, random.lognormal(3 + 0.03 * unit, 0.7).round(3)),
    }
    return pd.DataFrame(columns)


def stratified(random, shape, rule, same_psus):
    psus = shape.integers(2, 5, shape.integers(3, 6))
    design = {"stratum": "stratum", "psu": "psu", "weight": "w", "lonely_psu": rule}
    if rule != "fail":
        psus[1:][shape.random(len(psus) - 1) < 0.4] = 1
    if same_psus and chance(random, 0.3):
        psus[0] += 1  # a PSU that the other releases may lack
    persons = sampled(random, psus)
    variance_stratum = persons.stratum
    if chance(shape, 0.25):
        design["collapse"] = {2: 1}
        variance_stratum = variance_stratum.replace(2, 1)
    if chance(random, 0.5):
        design["stratifiers"] = ["region"]
    if same_psus:
        return persons, design
    if chance(random, 0.1):
        design["psu"] = None
    elif chance(random, 0.4):
        design["fpc"] = "fpc"
        taken = (persons.stratum * 10 + persons.psu).groupby(variance_stratum).transform("nunique")
        population = taken + random.choice([0, 1, 3, 20], len(psus) + 1)[variance_stratum]
        persons["fpc"] = population if chance(random, 0.5) else taken / population
    return persons, design


def replicated(random, shape):
    method, strata = one_of(shape, REPLICATE_METHODS), int(shape.integers(4, 8))
    persons = sampled(random, [2] * strata)
    stratum, side = persons.stratum.to_numpy()[:, None] - 1, 3 - 2 * persons.psu.to_numpy()[:, None]
    unit, signs = 2 * stratum + (side < 0), hadamard(8)[1:]
    replicates = {"method": method, "mse": chance(shape, 0.5)}
    if method == "jk1":
        factors = (unit != np.arange(2 * strata)) * 2 * strata / (2 * strata - 1)
    elif method == "jk2":
        factors = 1 + side * (stratum == np.arange(strata))
    elif method == "jkn":
        factors = np.where(stratum == np.arange(2 * strata) // 2, 2 * (unit != np.arange(2 * strata)), 1)
        replicates["multipliers"] = 0.5
    elif method == "brr":
        factors = 1 + side * signs[stratum[:, 0]]
    elif method == "fay":
        factors = 1 + 0.7 * side * signs[stratum[:, 0]]
        replicates["rho"] = 0.3
    elif method == "sdr":
        row = np.arange(len(persons))
        factors = 1 + (signs[row % 7] - signs[(row + 1) % 7]) / 2**1.5
    else:
        factors = random.poisson(1, (2 * strata, 12))[unit[:, 0]]
    replicates |= {"columns": f"R1..R{factors.shape[1]}", "factors": chance(random, 0.3)}
    if chance(random, 0.4):
        replicates["df"] = int(random.integers(2, strata + 1))
    columns = factors if replicates["factors"] else factors * persons.w.to_numpy()[:, None]
    weights = pd.DataFrame(columns).rename(columns=lambda at: f"R{at + 1}")
    return pd.concat([persons, weights], axis=1), {"weight": "w", "replicates": replicates}


def tabulation(random, releases):
    levels = {name: GROUPS[name] for name in some_of(random, GROUPS, 2)}
    among = [{"age": {"from": 30}}, {"group": [2, 3]}]
    if len(releases) > 1:
        among.append({"RELEASE": ["b"]})
        if chance(random, 0.4):
            levels = {
                f"{name} in {release}": each | {"RELEASE": [release]}
                for (name, each), release in zip(levels.items(), releases, strict=False)
            }
    items = {
        name: ITEMS[name] | ({"among": one_of(random, among)} if chance(random, 0.25) else {})
        for name in some_of(random, ITEMS, 3)
    }
    keys = {
        "population": {"age": {"from": 10}} if chance(random, 0.4) else {},
        "dimensions": {"group": levels, "age": AGES},
        "tables": {"T": ["group"]},
        "items": items,
    }
    if chance(random, 0.45):
        name = one_of(random, ["mean", "share"])  # so that something can be standardized
        items.setdefault(name, ITEMS[name])
        keys["standardize"] = {"T": {"over": "age", "to": {name: int(random.integers(1, 9)) for name in AGES}}}
    return keys


def with_scores(keys):
    return [name for name in keys["items"] if name not in WITHOUT_SCORES]


def differences(random, keys, pool):
    return {"differences": {"d": {"cells": list(keys["dimensions"]["group"]), "items": with_scores(keys)}}}


def trends(random, keys, pool):
    if not pool or any("RELEASE" in level for level in keys["dimensions"]["group"].values()):
        return {}
    return {"trends": {"t": {"tables": ["T"], "items": some_of(random, with_scores(keys), 2)}}}


def across_levels(random, keys, pool):
    """Pairs and trends across the levels of a further table, which is standardized if the first is."""
    if chance(random, 0.4):
        return {}
    levels = {"Low": {"x": {"below": 950}}, "Middle": {"x": {"from": 950, "to": 1250}}, "High": {"x": {"above": 1250}}}
    entry = {"across": "size", "tables": "Sizes", "items": some_of(random, with_scores(keys), 1)}
    over_releases = {
        name: each | {"degree": len(pool["releases"]) - 1} for name, each in keys.get("trends", {}).items()
    }
    standards = keys.get("standardize", {})
    return {
        "dimensions": keys["dimensions"] | {"size": levels},
        "tables": keys["tables"] | {"Sizes": ["size"]},
        "standardize": standards | ({"Sizes": standards["T"]} if standards else {}),
        "differences": keys["differences"] | {"pairs": entry | one_of(random, [{}, {"against": "Middle"}])},
        "trends": over_releases | {"levels": entry | {"degree": 2}},
    }


def across_groups(random, keys, pool):
    """In a table of their own, as the levels of `group` may overlap. It takes the standard of the other."""
    keys["dimensions"]["kind"] = {"First": {"group": [1]}, "Second": {"group": [2]}, "Third": {"group": [3]}}
    keys["tables"]["U"] = ["kind"]
    if keys.get("standardize"):
        keys["standardize"]["U"] = keys["standardize"]["T"]
    levels = list(keys["dimensions"]["kind"])[: random.integers(2, 4)]
    return {"tests": {"t": {"across": "kind", "levels": levels, "tables": ["U"], "items": with_scores(keys)}}}


ANALYSES = [differences, trends, across_levels, across_groups]
