"""Usual intake: each table, one day's distribution beside the usual one, and the models."""

from typing import Any

import pandas as pd

from surveycells.analyses.usual_intake import charts
from surveycells.analyses.usual_intake.formats import usual_formats
from surveycells.analyses.usual_intake.keys import Keys, UsualIntake
from surveycells.analyses.usual_intake.tables import CURVES, MODELS, USUAL_INTAKE
from surveycells.printing.chapter_tables import ChapterRow, chapter_table, column, limits, percentage
from surveycells.printing.figures import entry, number
from surveycells.printing.footnotes import Footnotes, symbol_meanings
from surveycells.printing.model import Column, Entry, Head, PrintedTable
from surveycells.printing.numbers import ItemFormat, significant, threshold
from surveycells.printing.published import Published
from surveycells.printing.wording import stub_head

_FAILED = "Failed replicates"


def view(keys: Keys, published: Published) -> dict[str, Any] | None:
    figures, curves = published.table(USUAL_INTAKE), published.table(CURVES)
    formats = usual_formats(keys, figures)
    parts = []
    for name, rows in figures.astype({"n": float}).groupby("name", sort=False):
        own_formats = [formats[name, statistic] for statistic in rows["statistic"].unique()]
        parts.append(
            {
                "label": keys[name].label or name,
                "unit": keys[name].unit,
                "kind": keys[name].kind,
                "table": _table(published, name, keys[name], rows, own_formats),
                "charts": charts.density_charts(curves[curves["name"] == name]),
            }
        )
    models = [
        row | {"table": keys[row["name"]].label or row["name"], "format": formats[row["name"], "mean"]}
        for row in published.table(MODELS).to_dict("records")
        if (row["name"], "mean") in formats
    ]
    if not parts:
        return None
    ratios = [model for model in models if model["kind"] == "ratio"]
    foods = [model for model in models if model["kind"] == "two-part"]
    models = [model for model in models if model["kind"] == "amount-only"]
    return {
        "parts": parts,
        "models": _models(published, models),
        "ratios": _ratios(published, ratios),
        "foods": _foods(published, foods),
        "days": _days(published, models),
        "geometry": charts,
    }


def _models(published: Published, models: list[dict[str, Any]]) -> PrintedTable:
    rows = []
    for model in models:
        entries = [
            number(model["n"]),
            number(model["n_two_days"]),
            percentage(model["zeros"]),
            number(model["lambda"], 3),
            Entry(significant(model["variance_between"])),
            Entry(significant(model["variance_within"])),
            number(model["icc"], 3),
            number(model["usual_mean"], model["format"].digits),
            number(model["day_one_mean"], model["format"].digits),
            number(model["failed_replicates"]),
        ]
        rows.append(ChapterRow(model["model"], entries, [model["table"]]))
    heads = ["n", "With two days", "Zero days, %", "λ", "Variance between", "Variance within", "ICC of days"]
    columns = [column(head) for head in [*heads, "Model’s mean", "Day one’s mean", _FAILED]]
    note = published.release.report.units.reworded(
        "An amount y is transformed to (y^λ − 1)/λ. The variances are on that scale: between persons, and within "
        "one person from day to day."
    )
    return chapter_table(published.release, "The models of usual intake", "Model", columns, rows, notes=[note])


def _foods(published: Published, models: list[dict[str, Any]]) -> PrintedTable:
    rows = []
    for model in models:
        entries = [number(model["n"]), number(model["n_two_days"]), percentage(model["zeros"])]
        entries.append(number(model["lambda"], 3))
        entries += [Entry(significant(model[f"variance_{each}"])) for each in ("chance", "between", "within")]
        entries.append(Entry("0") if pd.isna(model["correlation_parts"]) else number(model["correlation_parts"], 3))
        entries += [number(model[each], model["format"].digits) for each in ("usual_mean", "day_one_mean")]
        entries.append(number(model["failed_replicates"]))
        rows.append(ChapterRow(model["model"], entries, [model["table"]]))
    columns = [column(head) for head in ("n", "With the food twice", "Zero days, %", "λ")]
    columns += [column("Variance", head) for head in ("Chance", "Between", "Within")]
    columns += [column(head) for head in ("ρ", "Model’s mean", "Day one’s mean", _FAILED)]
    note = published.release.report.units.reworded(
        "The first variance is between persons, in the logit of the chance of having the food. A positive amount y is "
        "transformed to (y^λ − 1)/λ, and the other two are on that scale: between persons, and within one person from "
        "day to day. ρ is the correlation of a person’s chance and amount; a plain 0 was set, and not estimated."
    )
    return chapter_table(published.release, "The two-part models of foods", "Model", columns, rows, notes=[note])


def _ratios(published: Published, models: list[dict[str, Any]]) -> PrintedTable:
    rows = []
    for model in models:
        entries = [number(model["n"]), number(model["n_two_days"])]
        entries += [number(model[side + name], 3) for side in ("", "per_") for name in ("lambda", "icc")]
        entries += [number(model["correlation_between"], 3), number(model["correlation_within"], 3)]
        entries.append(number(model["failed_replicates"]))
        rows.append(ChapterRow(model["model"], entries, [model["table"]]))
    columns = [column("n"), column("With two days")]
    columns += [column(side, head) for side in ("Numerator", "Denominator") for head in ("λ", "ICC of days")]
    columns += [column("Their correlation", head) for head in ("Between", "Within")]
    columns.append(column(_FAILED))
    note = published.release.report.units.reworded(
        "Each amount y is transformed to (y^λ − 1)/λ. The correlations are on that scale: between persons, and "
        "within one person from day to day."
    )
    return chapter_table(published.release, "The models of usual ratios", "Model", columns, rows, notes=[note])


def _days(published: Published, models: list[dict[str, Any]]) -> PrintedTable:
    release, reworded = published.release, published.release.report.units.reworded
    rows = []
    for model in models:
        entries = [number(model["n_two_days"]), number(model["icc"], 3), number(model["icc_se"], 4)]
        entries.append(limits(model["ci_low"], model["ci_high"], 3))
        rows.append(ChapterRow(model["model"], entries, [model["table"]]))
    heads = [reworded("Persons with two days"), "ρ", "SE", f"{threshold(release.intervals.level)} interval"]
    title = reworded("Intracluster correlations of days within persons")
    return chapter_table(release, title, "Model", [column(head) for head in heads], rows)


def _table(
    published: Published, name: str, usual: UsualIntake, figures: pd.DataFrame, formats: list[ItemFormat]
) -> PrintedTable:
    release, cells = published.release, published.cells
    found = {(row.table, row.cell, row.statistic): row for row in figures.itertuples()}
    tables = usual.tables_in(release)
    lines = [line for line in cells.lines(tables) if (line.table, cells.name(line.table, line.levels), "mean") in found]
    notes, rows = Footnotes(symbol_meanings(release, percentages=False)), []
    for line in lines:
        cell = cells.name(line.table, line.levels)
        entries = [number(found[line.table, cell, "mean"].n)]
        for item in formats:
            row = found[line.table, cell, item.item]
            marks = notes.flag(row.flag) + notes.mark(row.note)
            entries += [entry(row, "estimate", item)._replace(marks=marks), entry(row, "se", item)]
        rows.append(ChapterRow(line.path[-1], entries, line.path[:-1]))
    columns = [Column((), "n", "n")]
    for at, item in enumerate(formats):
        is_percentile = item.item != "mean" and item.item not in usual.limits
        heads = (Head("Percentile", -1), Head(item.item[1:], at)) if is_percentile else (Head(item.label, at),)
        columns += [
            Column(heads, item.unit or ("Ratio" if usual.per else "Amount"), "estimate"),
            Column(heads, "SE", "se"),
        ]

    what = "ratio of usual intakes" if usual.per else "usual intake with supplements" if usual.plus else "usual intake"
    title = f"{usual.label or name}: {what}, from {len(usual.days)} days of recall"
    remark = "The SEs leave out the error of the model."
    if usual.plus:
        remark += release.report.units.reworded(
            " Supplements are included: each person’s own daily amount is added after the model, whose variances "
            "are of food alone."
        )
    if usual.source:
        remark += f" Limits: {usual.source}"
    remarks = [*cells.notes(tables), remark]
    return chapter_table(release, title, stub_head(release, tables), columns, rows, notes.listed(), remarks, repeated=1)
