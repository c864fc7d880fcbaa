"""The tables of usual intake: each cell's figures, each model's parameters, and its curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.distribution import Distribution
from surveycells.analyses.usual_intake.keys import UsualIntake
from surveycells.analyses.usual_intake.models import Model, Models, models_of
from surveycells.analyses.usual_intake.refitting import Refitting
from surveycells.estimation.fit import NO_MEMBER
from surveycells.estimation.sample import Sample
from surveycells.formulas.arrays import Floats, divide, sum_by
from surveycells.formulas.intervals import t_interval
from surveycells.formulas.reliability import usda_flags
from surveycells.progress import progress
from surveycells.release.model import Release
from surveycells.results.frames import result_table

Record = dict[str, Any]
_BINS = 40
_MOST_MARKS = 4  # of a limit's distinct values, on a chart
_NEVER_CERTAIN = 1e-12


def usual_tables(release: Release, sample: Sample) -> dict[str, pd.DataFrame]:
    rows: dict[str, list[Record]] = {"usual_intake": [], "usual_models": [], "usual_curves": []}
    for name, usual in release.usual_intake.items():
        models, replicates = models_of(release, sample, name), Refitting(sample)
        fits, figures = [], []
        for done, weights in enumerate(replicates.weights()):
            progress(f"usual intake, {name}: {done} replicates fitted")
            fits.append([each.fitted(weights) if weights[each.persons].sum() > 0 else None for each in models.models])
            figures.append(_figures(usual, sample, models, fits[-1], weights))
        found = [_of_cells(release, usual, sample, models, replicates, np.array(figures)), [], []]
        for model, own in zip(models.models, zip(*fits, strict=True), strict=True):
            found[1] += [_of_model(release, sample, model, replicates, own)]
            found[2] += _curves(usual, sample, model, own[0])
        for table, own_rows in zip(rows.values(), found, strict=True):
            table += [{"name": name, **row} for row in own_rows]
    return {table: result_table(table, each) for table, each in rows.items()}


def _limit(sample: Sample, limit: float | str) -> Floats:
    return sample.persons.numbers(limit) if isinstance(limit, str) else np.full(sample.persons.length, limit)


def _figures(
    usual: UsualIntake, sample: Sample, models: Models, fits: Sequence[Distribution | None], weights: Floats
) -> Floats:
    """(cells, statistics), under one set of weights. A cell's distribution is F(t) = Σ p_c Φ(T_c⁻¹(t)/σu)."""
    amounts = np.unique(np.concatenate([[0.0], *(each.grid[1] for each in fits if each)]))
    cells, limits = len(models.cells), [_limit(sample, limit) for _, limit in usual.limits.values()]
    size, total, below = np.zeros(cells), np.zeros(cells), np.zeros((cells, len(amounts)))
    under, with_limit = np.zeros((2, len(limits), cells))
    for model, in_cell, found in zip(models.models, models.in_cell, fits, strict=True):
        if found:
            w = weights[model.persons]
            sizes = in_cell * sum_by(model.pattern, w)
            size, total = size + sizes.sum(axis=1), total + sizes @ found.means
            below += sizes @ found.below(amounts, found.centres[:, None])
            for at, own in enumerate(limit[model.persons] for limit in limits):
                chances = np.nan_to_num(found.below(own, found.centres[model.pattern]))
                under[at] += in_cell @ sum_by(model.pattern, w * chances)
                with_limit[at] += in_cell @ sum_by(model.pattern, w * ~np.isnan(own))
    fractions = np.array(list(dict.fromkeys(usual.percentiles))) / 100
    percentiles = [
        np.interp(fractions * whole, each, amounts) if whole > 0 else fractions * np.nan
        for each, whole in zip(below, size, strict=True)
    ]
    shares = [
        each if is_below else 1 - each
        for each, (is_below, _) in zip(divide(under, with_limit), usual.limits.values(), strict=True)
    ]
    return np.column_stack([divide(total, size), np.reshape(percentiles, (cells, -1)), *np.clip(shares, 0, 1)])


def _of_cells(
    release: Release, usual: UsualIntake, sample: Sample, models: Models, replicates: Refitting, figures: Floats
) -> list[Record]:
    """A share's interval is taken on the normal scale, where the model's tails are straight."""
    names = ["mean", *(f"p{each:g}" for each in dict.fromkeys(usual.percentiles)), *usual.limits]
    is_share, level, rule = (
        np.array([name in usual.limits for name in names]),
        release.intervals.level,
        release.reliability,
    )
    known = [True] * (~is_share).sum() + [~np.isnan(_limit(sample, limit)) for _, limit in usual.limits.values()]
    n = np.array([[(members & each).sum() for each in known] for members in models.members])
    df = np.array([replicates.df(members) for members in models.members])[:, None]
    scores = np.where(is_share, scipy.special.ndtri(np.clip(figures, _NEVER_CERTAIN, 1 - _NEVER_CERTAIN)), figures)
    se, spread = (np.where(df > 0, replicates.se(each), np.nan) for each in (figures, scores))
    limits = np.array(t_interval(scores[0], np.where(spread > 0, spread, np.nan), df, level))
    low, high = np.where(is_share, scipy.special.ndtr(limits), limits)
    flags = usda_flags(figures[0], se, n, rule.least_n, rule.max_rse)
    notes = np.select(
        [n == 0, np.broadcast_to(df == 0, n.shape), np.isnan(low), np.isnan(figures[1:]).any(axis=0)],
        [
            NO_MEMBER,
            "The cell has no degrees of freedom: no SE and no interval.",
            "The figure does not vary from replicate to replicate: no interval.",
            "Replicates with no member are left out of the variance.",
        ],
        "",
    )
    columns = {"n": n, "estimate": figures[0], "se": se, "df": np.broadcast_to(np.where(n > 0, df, np.nan), n.shape)}
    columns |= {"ci_low": low, "ci_high": high, "flag": flags}
    return [
        {"table": cell.table, "cell": cell.name, "statistic": name, "note": str(notes[row, at]) or None}
        | {column: values[row, at] for column, values in columns.items()}
        for row, cell in enumerate(models.cells)
        for at, name in enumerate(names)
    ]


def _of_model(release: Release, sample: Sample, model: Model, replicates: Refitting, fits: Sequence[Any]) -> Record:
    found, w = fits[0], sample.weights[model.persons]
    own, iccs = (
        model.recalls.in_own_units(found.fitted),
        np.array([each.fitted.icc if each else np.nan for each in fits]),
    )
    se, df = replicates.se(iccs), replicates.df(np.isin(np.arange(sample.persons.length), model.persons))
    low, high = np.clip(t_interval(iccs[0], se, df, release.intervals.level), 0, 1)
    return {
        "model": model.name,
        "n": len(w),
        "n_two_days": model.with_two_days,
        "zeros": model.zeros,
        "lambda": own.power,
        "variance_between": own.between,
        "variance_within": own.within,
        "icc": own.icc,
        "icc_se": float(se),
        "ci_low": low,
        "ci_high": high,
        "usual_mean": np.average(found.means[model.pattern], weights=w),
        "day_one_mean": np.average(model.amounts[:, 0], weights=w),
    }


def _curves(usual: UsualIntake, sample: Sample, model: Model, found: Any) -> list[Record]:
    """The bins end at a round number, so that no edge is a person's value."""
    w, first = sample.weights[model.persons], model.amounts[:, 0]
    top = float(f"{1.05 * np.quantile(first, 0.98, weights=w, method='inverted_cdf'):.2g}")
    edges = np.linspace(0, top, _BINS + 1)
    shares = {
        "one day": np.histogram(first, edges, weights=w)[0] / w.sum(),
        "usual": np.diff(sum_by(model.pattern, w) @ found.below(edges, found.centres[:, None])) / w.sum(),
    }
    rows = [
        {"curve": curve, "amount": amount, "fraction": fraction}
        for curve, fractions in shares.items()
        for amount, fraction in zip(edges[1:], fractions, strict=True)
    ]
    for name, (_, limit) in usual.limits.items():
        own = _limit(sample, limit)[model.persons]
        marks = np.unique(own := own[~np.isnan(own)])
        rows += [
            {"curve": name, "amount": each}
            for each in (marks if len(marks) <= _MOST_MARKS else [float(f"{np.median(own):.3g}")])
        ]
    return [{"model": model.name, **row} for row in rows]
