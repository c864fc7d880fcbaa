"""The tables of usual intake: each cell's figures, each model's parameters, and its curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.distribution import Distribution
from surveycells.analyses.usual_intake.keys import Keys, UsualIntake
from surveycells.analyses.usual_intake.models import Model, Models, models_of
from surveycells.analyses.usual_intake.refitting import Refitting
from surveycells.analyses.usual_intake.tables import CURVES, MODELS, USUAL_INTAKE
from surveycells.estimation.notes import EMPTY_REPLICATES, NO_MEMBER
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Floats, divide, sum_by
from surveycells.formulas.intervals import t_interval
from surveycells.formulas.reliability import usda_flags
from surveycells.keys.settings import Reliability
from surveycells.progress import progress
from surveycells.results.declaration import Record
from surveycells.results.frames import result_frame
from surveycells.results.notes import Note, noted

_BINS = 40
_MOST_MARKS = 4  # of a limit's distinct values, on a chart
_NEVER_CERTAIN = 1e-12
_NO_DF = Note("no-df", "The cell has no degrees of freedom: no SE and no interval.")
_CONSTANT = Note("replicates-alike", "The figure does not vary from replicate to replicate: no interval.")


def usual_tables(
    keys: Keys, tabulation: Tabulation, sample: Sample, level: float, reliability: Reliability
) -> list[pd.DataFrame]:
    of_cells, of_models, curves = [], [], []
    replicates = Refitting(sample)
    for name, usual in keys.items():
        models = models_of(name, usual, tabulation, sample)
        fits, figures = [], []
        for done, weights in enumerate(replicates.weights()):
            progress(f"usual intake, {name}: {done} replicates fitted")
            fits.append([each.fitted(weights) if weights[each.persons].sum() > 0 else None for each in models.models])
            figures.append(_figures(usual, sample, models, fits[-1], weights))
        rows = _of_cells(usual, sample, models, replicates, np.array(figures), level, reliability)
        of_cells += [{"name": name, **row} for row in rows]
        for model, own_fits in zip(models.models, zip(*fits, strict=True), strict=True):
            of_models.append({"name": name, **_of_model(sample, model, replicates, own_fits, level)})
            curves += [{"name": name, **row} for row in _curves(usual, sample, model, own_fits[0])]
    return [result_frame(USUAL_INTAKE, of_cells), result_frame(MODELS, of_models), result_frame(CURVES, curves)]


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
    usual: UsualIntake,
    sample: Sample,
    models: Models,
    replicates: Refitting,
    figures: Floats,
    level: float,
    rule: Reliability,
) -> list[Record]:
    """A share's interval is taken on the normal scale, where the model's tails are straight."""
    names = ["mean", *(f"p{each:g}" for each in dict.fromkeys(usual.percentiles)), *usual.limits]
    is_share = np.array([name in usual.limits for name in names])
    known = [True] * (~is_share).sum() + [~np.isnan(_limit(sample, limit)) for _, limit in usual.limits.values()]
    n = np.array([[(members & each).sum() for each in known] for members in models.members])
    df = np.array([replicates.df(members) for members in models.members])[:, None]
    scores = np.where(is_share, scipy.special.ndtri(np.clip(figures, _NEVER_CERTAIN, 1 - _NEVER_CERTAIN)), figures)
    se, spread = (np.where(df > 0, replicates.se(each), np.nan) for each in (figures, scores))
    limits = np.array(t_interval(scores[0], np.where(spread > 0, spread, np.nan), df, level))
    low, high = np.where(is_share, scipy.special.ndtr(limits), limits)
    flags = usda_flags(figures[0], se, n, rule.least_n, rule.max_rse)
    causes = [n == 0, np.broadcast_to(df == 0, n.shape), np.isnan(low), np.isnan(figures[1:]).any(axis=0)]
    notes = [noted(NO_MEMBER), noted(_NO_DF), noted(_CONSTANT), noted(EMPTY_REPLICATES), noted()]
    reasons = np.select(causes, range(len(causes)), len(causes))
    columns = {"n": n, "estimate": figures[0], "se": se, "df": np.broadcast_to(np.where(n > 0, df, np.nan), n.shape)}
    columns |= {"ci_low": low, "ci_high": high, "flag": flags}
    return [
        {"table": cell.table, "cell": cell.name, "statistic": name, **notes[reasons[row, at]]}
        | {column: values[row, at] for column, values in columns.items()}
        for row, cell in enumerate(models.cells)
        for at, name in enumerate(names)
    ]


def _of_model(sample: Sample, model: Model, replicates: Refitting, fits: Sequence[Any], level: float) -> Record:
    found, w = fits[0], sample.weights[model.persons]
    own = model.recalls.in_own_units(found.fitted)
    iccs = np.array([each.fitted.icc if each else np.nan for each in fits])
    se, df = replicates.se(iccs), replicates.df(np.isin(np.arange(sample.persons.length), model.persons))
    low, high = np.clip(t_interval(iccs[0], se, df, level), 0, 1)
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
