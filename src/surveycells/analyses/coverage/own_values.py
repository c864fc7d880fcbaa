"""How often intervals cover when each cell's values are drawn, with replacement, from that cell's own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from surveycells.analyses.coverage.keys import Simulation
from surveycells.analyses.coverage.tables import OWN_COVERAGE
from surveycells.estimation.cells import Cells, replicate_df_by_item
from surveycells.estimation.degrees_of_freedom import stated_df_of
from surveycells.estimation.fit import fit, skew_of, weighted_mean
from surveycells.estimation.intervals import estimated
from surveycells.estimation.sample import Sample
from surveycells.estimation.sparse import carriers
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Floats, Ints, divide
from surveycells.formulas.simulation import tally
from surveycells.formulas.totals import Totals
from surveycells.keys.settings import IntervalMethod
from surveycells.progress import progress
from surveycells.results.frames import result_frame

METHODS: tuple[IntervalMethod, ...] = ("kott", "log", "skew")
_DEFAULT_ITEMS = 6
_VALUES_AT_ONCE = 1_000_000


@np.errstate(over="ignore", invalid="ignore")
def own_coverage(
    simulation: Simulation, tabulation: Tabulation, sample: Sample, cells: Cells, level: float
) -> pd.DataFrame:
    """Each pair of item and cell has its own random numbers, so that adding another changes no figure."""
    chosen, rows = simulation.items, []
    if chosen is None:
        chosen = [name for name, item in tabulation.items.items() if item.statistic.of_amounts][:_DEFAULT_ITEMS]
    holders = tabulation.tables_by_item()
    for name in dict.fromkeys(chosen):
        item, tables = tabulation.items[name], holders[name]
        values, dfs = item.values(sample, name), replicate_df_by_item(sample, cells, {name: item})
        for at, cell in enumerate(cells.cells):
            progress(f"simulation, own values of {name}: cell {at + 1} of {len(cells.cells)}")
            members = np.flatnonzero(cells.membership.members(at) & (sample.weights > 0) & ~np.isnan(values))
            y = values[members]
            if cell.table in tables and cell.table not in tabulation.standardize and len(y) and np.ptp(y) > 0:
                random = np.random.default_rng([simulation.seed, *f"{name} {cell.name}".encode()])
                about = {"table": cell.table, "cell": cell.name, "item": name, "n": len(y), "nonzero": (y != 0).sum()}
                pair = _of_pair(
                    simulation.own_samples, level, sample, members, y, (cells.nominal_df[[at]], dfs[[at]]), random
                )
                rows += [about | each for each in pair]
    return result_frame(OWN_COVERAGE, rows)


def _of_pair(
    samples: int,
    level: float,
    sample: Sample,
    members: Ints,
    y: Floats,
    dfs: tuple[Ints, Ints],
    random: np.random.Generator,
) -> Iterator[dict[str, object]]:
    """With fixed weights the true mean is the plain one. With weights drawn along, it is the weighted one."""
    method, w = sample.variance_method, sample.weights[members]
    if sample.design.replicates:  # a drawn weight is raised and lowered as that of the place where it lands
        to_units = np.array([w, *(each[members] for each in sample.replicate_weights)]) / w
    else:
        to_units = (sample.psu[members] == np.arange(sample.units)[:, None]).astype(np.float64)
    stated = np.array([[stated_df_of(sample, np.isin(np.arange(sample.persons.length), members))]])
    truths = {"fixed": y.mean(), "drawn": np.average(y, weights=w)}
    tallies, carrying = np.zeros((len(truths), len(METHODS), 5)), [list[float]() for _ in truths]
    at_once = max(_VALUES_AT_ONCE // len(y), 1)
    for done in range(0, samples, at_once):
        drawn = random.integers(0, len(y), (len(y), min(at_once, samples - done)))
        both = _totals(y.take(drawn), [w[:, None], w.take(drawn)], to_units)
        for at, (truth, totals) in enumerate(zip(truths.values(), both, strict=True)):
            fitted = replace(fit(method, weighted_mean(method, totals), dfs[1]), skew=skew_of(method, totals))
            found = estimated(fitted, [1], sample.design, dfs[0], stated)
            limits = [found.t_limits([each], level) for each in METHODS]
            tallies[at] += [tally(each.ci_low[0], each.ci_high[0], truth) for each in limits]
            carrying[at] += np.nan_to_num(carriers(method, totals)[0]).tolist()
    for weights, by_method, counts in zip(truths, tallies, carrying, strict=True):
        widths = divide(by_method[:, 2], by_method[:, 1])
        for interval, (hits, formed, _, low, high), width in zip(METHODS, by_method / samples, widths, strict=True):
            yield {
                "carriers": np.median(counts),
                "weights": weights,
                "method": interval,
                "coverage": hits,
                "no_interval": 1 - formed,
                "too_low": low,
                "too_high": high,
                "width": float(divide(width, widths[0])),
            }


def _totals(y: Floats, weightings: list[Floats], to_units: Floats) -> Iterator[Totals]:
    """Of one cell, with a column for each sample. `y` is (persons, samples), and `to_units` (units, persons)."""
    square, shape = y * y, (len(to_units), 1, y.shape[1])
    unweighted = [y.sum(axis=0), square.sum(axis=0), np.einsum("ij,ij->j", square, y), (y < 0).sum(axis=0)]
    count = np.broadcast_to((to_units != 0).sum(axis=1)[:, None, None], shape).astype(np.float64)
    for w in weightings:
        weighted, w2 = w * y, w * w
        powers = np.array(np.broadcast_arrays(*unweighted, w2.sum(axis=0), np.einsum("ij,ij->j", w2, w)))[:, None]
        weight, value = (np.broadcast_to((to_units @ each)[:, None], shape) for each in (w, weighted))
        yield Totals(count, weight, value, np.einsum("ij,ij->j", weighted, y)[None], np.zeros(shape[1:]), powers)
