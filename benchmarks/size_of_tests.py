"""How often a test across groups rejects a true null at 5%, on NHANES's own persons, weights, PSUs and groups.

Real intakes are dealt at random to the persons, and shares are made up. Each has a small effect of the PSU.
All samples of a combination are tested at once, and the first is held against `analyse`.
"""

import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

import surveycells
from benchmarks.measuring import heading, row, verdict
from surveycells.formulas import across_groups
from surveycells.formulas.design import Strata

SAMPLES, LEAST_GROUP, ICC = 2_000, 30, 0.01
CYCLES = {"2017-2018": "J", "2015-2016": "I"}
INTAKES = ["DR1TKCAL", "DR1TSODI", "DR1TVC"]
SHARES = [0.4, 0.15]
CATEGORIES = [0.4, 0.3, 0.2, 0.1]
POPULATIONS = [
    "RIDAGEYR >= 2",
    "2 <= RIDAGEYR <= 19",
    "12 <= RIDAGEYR <= 19",
    "RIDAGEYR >= 20",
    "RIDAGEYR >= 20 and RIAGENDR == 1",
    "20 <= RIDAGEYR <= 49 and RIAGENDR == 2",
    "RIDAGEYR >= 60",
]
USUAL, ADJUSTED, OURS = "Wald's F on the design's df", "the adjusted Wald test", "Kott's model"
RAO_SCOTT = "Rao and Scott's F, for four categories"


@dataclass(frozen=True)
class Grouping:
    """Of one population. `group` is −1 for a person who is in none."""

    persons: pd.DataFrame
    strata: Strata
    group: np.ndarray

    def totals(self, values: np.ndarray) -> np.ndarray:
        """(PSUs, groups, samples), of values (persons, samples)."""
        rows, groups, psus = np.flatnonzero(self.group >= 0), self.group.max() + 1, len(self.strata.of_psu)
        position = self.persons.unit.to_numpy()[rows] * groups + self.group[rows]
        adder = scipy.sparse.csr_array(
            (self.persons.WTDRD1.to_numpy()[rows], (position, rows)), shape=(psus * groups, len(self.group))
        )
        return (adder @ values).reshape(psus, groups, -1)


def run(scratch: Path) -> None:
    data = Path(os.environ.get("DATA_DIR", "data")).resolve()
    if not all(any(data.glob(f"{name}_{suffix}.*")) for name in ("DEMO", "DR1TOT") for suffix in CYCLES.values()):
        print(f"Skipped: the NHANES files are not in {data}. Name their folder with DATA_DIR=.")
        return
    sizes = {cycle: _sizes(_persons(data, suffix)) for cycle, suffix in CYCLES.items()}
    heading("cycle", "test", "combinations", "median, %", "least, %", "greatest, %", "between 3 and 7%")
    for cycle, by_test in sizes.items():
        for test, found in by_test.items():
            figures = (f"{each:.1f}" for each in np.quantile(found, [0.5, 0, 1]))
            row(cycle, test, len(found), *figures, f"{_percent_near_five(found):.0f}%")
    print()
    for cycle, by_test in sizes.items():
        for test in (OURS, RAO_SCOTT):
            what = f"in {cycle}, by {test}, the percentage of combinations between 3 and 7%"
            verdict(what, _percent_near_five(by_test[test]), at_least=90)


def _percent_near_five(sizes: list[float]) -> float:
    return 100 * float(np.mean([3 <= size <= 7 for size in sizes]))


def _persons(data: Path, suffix: str) -> pd.DataFrame:
    def read(name: str) -> pd.DataFrame:
        path = next(data.glob(f"{name}_{suffix}.*"))
        return pd.read_sas(path, format="xport") if path.suffix.lower() == ".xpt" else pd.read_csv(path)

    persons = read("DEMO").merge(read("DR1TOT")[["SEQN", "WTDRD1", "DR1DRSTZ", *INTAKES]])
    persons = persons.query("DR1DRSTZ == 1 and RIDAGEYR >= 2").reset_index(drop=True)
    return persons.assign(unit=persons.groupby(["SDMVSTRA", "SDMVPSU"]).ngroup())


def _groupings(persons: pd.DataFrame) -> Iterator[Grouping]:
    of_psu = pd.factorize(persons.groupby("unit").SDMVSTRA.first())[0]
    strata = Strata(of_psu, np.zeros(of_psu.max() + 1))
    by = [
        persons.RIAGENDR,
        persons.RIDRETH3.map({1: 1, 2: 1, 3: 3, 4: 4, 6: 6}),
        persons.RIDRETH3,
        pd.cut(persons.INDFMPIR, [-1, 1.3, 3.5, 5], labels=False),
        pd.cut(persons.RIDAGEYR, [1, 5, 11, 19, 39, 59, 69, 80], labels=False),
        persons.DMDEDUC2.where(persons.DMDEDUC2 <= 5),
    ]
    for population in POPULATIONS:
        for values in by:
            group = pd.factorize(values.where(persons.eval(population)))[0]
            counts = np.bincount(group[group >= 0])
            if len(counts) > 1 and counts.min() >= LEAST_GROUP:
                yield Grouping(persons, strata, group)


def _sizes(persons: pd.DataFrame) -> dict[str, list[float]]:
    """For each test, the percentage of samples that it rejects in each combination."""
    random, groupings = np.random.default_rng(1), list(_groupings(persons))
    shape, unit = (len(persons), SAMPLES), persons.unit.to_numpy()

    def psu_effects(variance: float) -> np.ndarray:
        return random.normal(0, np.sqrt(variance * ICC / (1 - ICC)), (unit.max() + 1, SAMPLES))[unit]

    def items() -> Iterator[np.ndarray]:
        for column in INTAKES:
            yield random.choice(persons[column].to_numpy(), shape) + psu_effects(persons[column].var())
        for share in SHARES:
            yield 1.0 * (random.random(shape) < share + psu_effects(share * (1 - share)))

    sizes: dict[str, list[float]] = {USUAL: [], ADJUSTED: [], OURS: [], RAO_SCOTT: []}
    for values in items():
        for grouping in groupings:
            p_values = _wald_p_values(grouping, values)
            for test, found in p_values.items():
                sizes[test].append(100 * np.mean(found < 0.05))
        _require_the_same(groupings[-1], values[:, 0], {}, p_values[OURS][0])
    latent = (random.normal(size=shape) + psu_effects(1)) * np.sqrt(1 - ICC)
    category = np.digitize(latent, scipy.special.ndtri(np.cumsum(CATEGORIES)[:-1]))
    in_category = [np.float32(category == each) for each in range(len(CATEGORIES))]
    for grouping in groupings:
        found = _rao_scott_p_values(grouping, in_category)
        sizes[RAO_SCOTT].append(100 * np.mean(found < 0.05))
    _require_the_same(groupings[-1], category[:, 0], {"shares": "y"}, found[0])
    return sizes


def _covariances(strata: Strata, scores: np.ndarray) -> np.ndarray:
    """(samples, estimates, estimates), from scores (PSUs, estimates, samples)."""
    n = strata.psus[strata.of_psu][:, None, None]
    deviations = ((scores - strata.by_stratum(scores)[strata.of_psu] / n) * np.sqrt(n / (n - 1))).T
    return deviations @ deviations.swapaxes(1, 2)


def _wald_p_values(grouping: Grouping, values: np.ndarray) -> dict[str, np.ndarray]:
    strata, t = grouping.strata, grouping.totals(np.ones((len(values), 1)))
    estimates, scores = strata.ratio(grouping.totals(values), t)
    gaps, q = (estimates[1:] - estimates[0]).T[..., None], len(estimates) - 1
    wald = (gaps * np.linalg.solve(_covariances(strata, scores[:, 1:] - scores[:, :1]), gaps)).sum(axis=(1, 2))
    df = float((strata.psus - 1).sum())
    bias, eta = across_groups.kott_diagnostics(strata, np.ones(len(strata.psus)), t[..., 0], np.eye(q + 1))
    return {
        USUAL: across_groups.f_p_value(wald / q, q, df),
        ADJUSTED: across_groups.f_p_value(across_groups.hotelling_f(wald, q, 0, df), q, df - q + 1),
        OURS: across_groups.f_p_value(across_groups.hotelling_f(wald, q, bias, eta), q, eta - q + 1),
    }


def _rao_scott_p_values(grouping: Grouping, in_category: list[np.ndarray]) -> np.ndarray:
    strata = grouping.strata
    totals = np.stack([grouping.totals(each) for each in in_category], axis=2)
    size = totals.sum(axis=(1, 2), keepdims=True)
    p, scores = strata.ratio(totals, size)
    covariances = _covariances(strata, scores.reshape(len(scores), -1, SAMPLES))
    statistic, df = np.transpose([across_groups.rao_scott(p[..., at], covariances[at]) for at in range(SAMPLES)])
    return across_groups.f_p_value(statistic, df, df * strata.domain_df(size[:, 0, 0, 0] > 0))


def _require_the_same(grouping: Grouping, values: np.ndarray, item: dict[str, str], p_value: float) -> None:
    release = {
        "design": {"stratum": "SDMVSTRA", "psu": "SDMVPSU", "weight": "WTDRD1"},
        "dimensions": {"group": {f"Group {each}": {"group": [each]} for each in range(grouping.group.max() + 1)}},
        "tables": {"T": "group"},
        "items": {"y": item},
        "tests": {"t": {"across": "group", "tables": "T", "items": "y"}},
    }
    with warnings.catch_warnings(action="ignore", category=surveycells.InputWarning):
        found = surveycells.analyse(grouping.persons.assign(group=grouping.group, y=values), release).tests.p_value[0]
    if not np.isclose(found, p_value, rtol=1e-8, atol=0):
        raise SystemExit(f"The benchmark's p-value is {p_value}, and that of `analyse` is {found}.")
