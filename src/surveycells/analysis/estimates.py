"""The estimates table: each item in each cell, with its interval and flag."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from surveycells.analysis.cells import Cells, replicate_df_by_item
from surveycells.analysis.fit import NO_MEMBER, Fit, fit
from surveycells.analysis.overflow import without_overflow
from surveycells.analysis.quantiles import quantile_figures
from surveycells.analysis.results import SCHEMAS, TEXT, result_table
from surveycells.analysis.sample import Sample, measures_of
from surveycells.release.items import Item, Statistic
from surveycells.release.model import Release
from surveycells.stats.arrays import Floats, root
from surveycells.stats.intervals import log_interval, t_interval
from surveycells.stats.kott import adjusted_variance
from surveycells.stats.proportions import korn_graubard
from surveycells.stats.reliability import nchs_flags, usda_flags
from surveycells.stats.totals import Totals

Figures = dict[str, Any]  # columns of the table, as arrays (cells, items) or one value for all


@np.errstate(over="ignore", invalid="ignore")
def estimates(release: Release, sample: Sample, cells: Cells, totals: Totals) -> pd.DataFrame:
    names, measures = list(release.items), measures_of(release.items)
    shape = (len(cells.cells), len(names))
    columns = {
        name: np.full(shape, None if kind == TEXT else np.nan, dtype=object if kind == TEXT else np.float64)
        for name, (kind, _) in SCHEMAS["estimates"].items()
    }
    membership = cells.membership
    members = np.bincount(membership.pattern, minlength=len(membership.in_cell)) @ membership.in_cell
    for statistic in dict.fromkeys(item.statistic for item in release.items.values()):
        items = {name: item for name, item in release.items.items() if item.statistic == statistic}
        chosen = totals.columns([index for index, measure in enumerate(measures) if measure.item in items])
        figures = _figures(release, sample, cells, statistic, items, chosen)
        positions = [index for index, name in enumerate(names) if name in items]
        for column, values in figures.items():
            columns[column][:, positions] = values
    columns["n_missing"] = members[:, None] - columns["n"]
    columns["note"][(columns["n"] == 0) & (columns["n_missing"] > 0)] = "No member has a value for the item."
    columns["nominal_df"][:], columns["item"][:] = cells.nominal_df[:, None], names
    return result_table("estimates", {**{k: v.ravel() for k, v in columns.items()}, **cells.labels(len(names))})


def _figures(
    release: Release, sample: Sample, cells: Cells, statistic: Statistic, items: Mapping[str, Item], totals: Totals
) -> Figures:
    found = fit(sample.variance_method, statistic, totals, replicate_df_by_item(sample, cells, items))
    replicates = release.design.replicates
    usual_df = np.where(found.n > 0, replicates.df, np.nan) if replicates and replicates.df else found.domain_df
    scale = np.array([item.scale for item in items.values()])
    figures: Figures = {
        "statistic": statistic,
        "estimate": found.estimate * scale,
        "se": root(found.variance) * scale,
        "se_adjusted": root(adjusted_variance(found.variance, found.rel_bias)) * scale,
        **{name: getattr(found, name) for name in ("n", "rel_bias", "effective_df", "domain_df", "deff")},
    }
    if statistic == "quantile":
        figures |= quantile_figures(sample, cells, items, found, usual_df, release.intervals.level)
    elif statistic == "share":
        low, high = korn_graubard(found.estimate, found.variance, found.n, usual_df, release.intervals.level)
        figures |= {"interval": "korn-graubard", "df": usual_df, "ci_low": low, "ci_high": high}
    else:
        figures |= _t_intervals(release, items, figures, found, usual_df)
    if statistic != "quantile":
        found.notes.add(found.variance == 0, "The SE is zero, as the values do not vary from PSU to PSU.")
    found.notes.add((figures["df"] == 0) & np.isnan(figures["ci_low"]), "No degrees of freedom for an interval.")
    if statistic in ("ratio", "quantile"):
        found.notes.add(True, f"A {statistic} has no design effect here.")
    found.notes.text[found.n == 0] = NO_MEMBER
    figures |= {"flag": _flags(release, figures, found, usual_df), "note": found.notes.finished()}
    return without_overflow(figures, statistic, totals)


def _t_intervals(
    release: Release, items: Mapping[str, Item], figures: Figures, found: Fit, usual_df: Floats
) -> Figures:
    """Kott's where his diagnostics exist; otherwise on the plain SE and the conventional df."""
    estimate, level = figures["estimate"], release.intervals.level
    by_kott = ~np.isnan(found.effective_df)
    df = np.where(by_kott, found.effective_df, usual_df)
    se = np.where(by_kott, np.asarray(figures["se_adjusted"]), np.asarray(figures["se"]))
    se[se == 0] = np.nan  # an interval of no width would claim certainty
    low, high = t_interval(estimate, se, df, level)
    method = np.where(by_kott, "kott", "t")
    wants_log = np.array([(item.interval or release.intervals.method) == "log" for item in items.values()])
    if figures["statistic"] != "total" and wants_log.any():
        on_log = wants_log & (estimate > 0)
        low, high = np.where(on_log, log_interval(estimate, se, df, level), (low, high))
        method = np.where(on_log, "log", method)
        found.notes.add(on_log & (se > 0) & (df > 0) & np.isnan(high), "The SE is too large for a log interval.")
        found.notes.add(wants_log & ~on_log & ~np.isnan(se), "The log interval needs a positive estimate.")
    found.notes.add((low < 0) & (estimate >= 0), "The lower limit is below zero: read it as zero if no value can be.")
    return {"interval": method, "df": df, "ci_low": low, "ci_high": high}


def _flags(release: Release, figures: Figures, found: Fit, usual_df: Floats) -> np.ndarray:
    if figures["statistic"] == "share":
        return nchs_flags(found.estimate, found.variance, found.n, usual_df)
    rule = release.reliability
    return usda_flags(figures["estimate"], figures["se"], found.n, rule.min_n * rule.vif, rule.max_rse)
