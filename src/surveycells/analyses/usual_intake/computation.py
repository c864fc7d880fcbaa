"""The tables of usual intake: each cell's figures, each model's parameters, and its curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy  # which loads a submodule on first use

from surveycells.analyses.usual_intake.figures import figures_of, limit_values, supplements, weight_below
from surveycells.analyses.usual_intake.keys import Keys, UsualIntake
from surveycells.analyses.usual_intake.model import Fitted, Model
from surveycells.analyses.usual_intake.models import Models, full_fit, models_of
from surveycells.analyses.usual_intake.refitting import Refitting
from surveycells.analyses.usual_intake.tables import CURVES, MODELS, REPLICATES, USUAL_INTAKE
from surveycells.estimation.notes import EMPTY_REPLICATES, NO_MEMBER
from surveycells.estimation.sample import Sample
from surveycells.estimation.tabulation import Tabulation
from surveycells.formulas.arrays import Bools, Floats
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
_MOST_FAILED = 0.1  # of the replicates
_SOME_FAILED = Note("failed-replicates", "The model did not converge in some replicates, which the SE leaves out.")
_MANY_FAILED = Note(
    "many-failed", "The model did not converge in over a tenth of the replicates: no SE and no interval."
)
_NO_DF = Note("no-df", "The cell has no degrees of freedom: no SE and no interval.")
_CONSTANT = Note("replicates-alike", "The figure does not vary from replicate to replicate: no interval.")


def usual_tables(
    keys: Keys, tabulation: Tabulation, sample: Sample, level: float, reliability: Reliability
) -> list[pd.DataFrame]:
    of_cells, of_models, curves, replicated = [], [], [], []
    replicates = Refitting(sample)
    for name, usual in keys.items():
        models = models_of(name, usual, tabulation, sample)
        full = [full_fit(f"usual_intake.{name}", model, sample) for model in models.models]
        fits: list[list[Fitted | None]] = []
        figures = []
        for done, weights in enumerate(replicates.weights()):
            progress(f"usual intake, {name}: {done} replicates fitted")
            fits.append(
                [_refit(model, weights, start) for model, start in zip(models.models, full, strict=True)]
                if done
                else list(full)
            )
            figures.append(figures_of(usual, sample, models, fits[-1], weights))
        failures = [
            _failures(model, own, replicates) for model, own in zip(models.models, zip(*fits, strict=True), strict=True)
        ]
        in_failed = np.zeros(len(models.cells), dtype=bool)
        for count, in_cell in zip(failures, models.in_cell, strict=True):
            in_failed |= in_cell.any(axis=1) & (count > 0)
        rows = _of_cells(usual, sample, models, replicates, np.array(figures), in_failed, level, reliability)
        replicated.append(_of_replicates(name, usual, models, np.array(figures)))
        of_cells += [{"name": name, **row} for row in rows]
        for model, found, own_fits in zip(models.models, full, zip(*fits, strict=True), strict=True):
            of_models.append({"name": name, **_of_model(usual, sample, model, replicates, own_fits, level)})
            curves += [{"name": name, **row} for row in _curves(usual, sample, model, found)]
    return [
        result_frame(USUAL_INTAKE, of_cells),
        result_frame(MODELS, of_models),
        result_frame(CURVES, curves),
        result_frame(REPLICATES, pd.concat(replicated, ignore_index=True)),
    ]


def _of_replicates(name: str, usual: UsualIntake, models: Models, figures: Floats) -> pd.DataFrame:
    by_cell = figures.transpose(1, 2, 0)
    cell, statistic, replicate = (index.ravel() for index in np.indices(by_cell.shape))
    tables, cells = np.array([each.key for each in models.cells], dtype=object)[cell].T
    names = {"name": name, "table": tables, "cell": cells, "statistic": np.array(usual.statistics)[statistic]}
    return pd.DataFrame({**names, "replicate": replicate, "estimate": by_cell.ravel()})


def _refit(model: Model, weights: Floats, start: Fitted) -> Fitted | None:
    own = weights[model.group.persons]
    return model.fit(own, start) if own.sum() > 0 else None


def _failures(model: Model, fits: Sequence[Fitted | None], replicates: Refitting) -> int:
    """The replicates that have some of its persons, and no fit."""
    if all(fits):
        return 0
    sizes = (weights[model.group.persons].sum() for weights in replicates.weights())
    return sum(not found and bool(size > 0) for found, size in zip(fits, sizes, strict=True))


def _of_cells(
    usual: UsualIntake,
    sample: Sample,
    models: Models,
    replicates: Refitting,
    figures: Floats,
    failed: Bools,
    level: float,
    rule: Reliability,
) -> list[Record]:
    """A share's interval is taken on the normal scale, where the model's tails are straight. That of a food's
    amount is taken on the log scale, as its low percentiles are near zero and their errors are relative.

    `failed` marks the cells with a model that did not converge in some replicate.
    """
    names = usual.statistics
    is_share = np.array([name in usual.limits for name in names])
    known = [True] * (~is_share).sum() + [~np.isnan(limit_values(sample, limit)) for _, limit in usual.limits.values()]
    n = np.array([[(members & each).sum() for each in known] for members in models.members])
    df = np.array([replicates.df(members) for members in models.members])[:, None]
    in_logs = usual.kind == "two-part"
    scores = np.log(np.maximum(figures, np.finfo(float).tiny)) if in_logs else figures
    scores = np.where(is_share, scipy.special.ndtri(np.clip(figures, _NEVER_CERTAIN, 1 - _NEVER_CERTAIN)), scores)
    se, spread = (np.where(df > 0, replicates.se(each), np.nan) for each in (figures, scores))
    limits = np.array(t_interval(scores[0], np.where(spread > 0, spread, np.nan), df, level))
    low, high = np.where(is_share, scipy.special.ndtr(limits), np.exp(limits.clip(max=700)) if in_logs else limits)
    lacking = np.isnan(figures[1:]).sum(axis=0)
    too_many = (lacking > _MOST_FAILED * (len(figures) - 1)) & failed[:, None]
    se, low, high = (np.where(too_many, np.nan, each) for each in (se, low, high))
    flags = usda_flags(figures[0], se, n, rule.least_n, rule.max_rse)
    causes = [
        n == 0,
        np.broadcast_to(df == 0, n.shape),
        too_many,
        np.isnan(low),
        (lacking > 0) & failed[:, None],
        lacking > 0,
    ]
    notes = [*map(noted, (NO_MEMBER, _NO_DF, _MANY_FAILED, _CONSTANT, _SOME_FAILED, EMPTY_REPLICATES)), noted()]
    reasons = np.select(causes, range(len(causes)), len(causes))
    columns = {"n": n, "estimate": figures[0], "se": se, "df": np.broadcast_to(np.where(n > 0, df, np.nan), n.shape)}
    columns |= {"ci_low": low, "ci_high": high, "flag": flags}
    return [
        {"table": cell.table, "cell": cell.name, "statistic": name, **notes[reasons[row, at]]}
        | {column: values[row, at] for column, values in columns.items()}
        for row, cell in enumerate(models.cells)
        for at, name in enumerate(names)
    ]


def _of_model(
    usual: UsualIntake, sample: Sample, model: Model, replicates: Refitting, fits: Sequence[Any], level: float
) -> Record:
    found, group = fits[0], model.group
    w = sample.weights[group.persons]
    supplement = np.average(supplements(usual, sample, group), weights=w)
    iccs = np.array([each.parameters()["icc"] if each else np.nan for each in fits])
    se, df = replicates.se(iccs), replicates.df(np.isin(np.arange(sample.persons.length), group.persons))
    if (failures := _failures(model, fits, replicates)) > _MOST_FAILED * (len(fits) - 1):
        se = np.full_like(se, np.nan)
    low, high = np.clip(t_interval(iccs[0], se, df, level), 0, 1)
    return {
        "model": group.name,
        "kind": model.usual.kind,
        "n": len(w),
        "n_two_days": group.with_two_days,
        "zeros": group.zeros,
        **found.parameters(),
        "icc_se": float(se),
        "ci_low": low,
        "ci_high": high,
        "usual_mean": np.average(found.means[group.pattern], weights=w) + supplement,
        "day_one_mean": model.first_day_mean(w) + supplement,
        "failed_replicates": failures,
    }


def _curves(usual: UsualIntake, sample: Sample, model: Model, found: Fitted) -> list[Record]:
    """The bins end at a round number, so that no edge is a person's value."""
    group = model.group
    w, extra = sample.weights[group.persons], supplements(usual, sample, group)
    known = ~np.isnan(first := model.first_day() + extra)
    top = float(f"{1.05 * np.quantile(first[known], 0.98, weights=w[known], method='inverted_cdf'):.2g}")
    top = top or float(f"{1.05 * first[known].max():.2g}")  # for what hardly anybody eats on a day
    edges = np.linspace(0, top, _BINS + 1)
    everybody = np.ones((1, len(group.patterns)), dtype=bool)
    shares = {
        "one day": np.histogram(first[known], edges, weights=w[known])[0] / w[known].sum(),
        "usual": np.diff(weight_below(found, group, everybody, w, extra, edges)[0]) / w.sum(),
    }
    rows = [
        {"curve": curve, "amount": amount, "fraction": fraction}
        for curve, fractions in shares.items()
        for amount, fraction in zip(edges[1:], fractions, strict=True)
    ]
    for name, (_, limit) in usual.limits.items():
        own = limit_values(sample, limit)[group.persons]
        marks = np.unique(own := own[~np.isnan(own)])
        rows += [
            {"curve": name, "amount": each}
            for each in (marks if len(marks) <= _MOST_MARKS else [float(f"{np.median(own):.3g}")])
        ]
    return [{"model": group.name, **row} for row in rows]
