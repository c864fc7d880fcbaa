"""The result tables of usual intake."""

from surveycells.analyses.usual_intake.keys import Keys
from surveycells.results import columns
from surveycells.results.declaration import (
    Group,
    Record,
    ResultTable,
    Subject,
    WithheldWith,
    count,
    name,
    number,
    text,
)

_NAME = {"name": name("The usual intake, as the release file names it")}
_MODEL = {**_NAME, "model": name("The levels of `fit_by`, joined by spaces; or All")}


def _of_cell(row: Record, keys: Keys) -> list[Subject]:
    first_day = keys[row["name"]].first_day_columns if row["name"] in keys else [None]
    return [Subject(Group(row["table"], row["cell"]), column=each, is_estimate=False) for each in first_day]


def _of_model(row: Record, keys: Keys, is_estimate: bool = False) -> list[Subject]:
    if not (usual := keys.get(row["name"])):
        return []
    group = Group(cell=row["model"], dimensions=tuple(usual.fit_by), within=tuple(usual.covariates))
    return [Subject(group, column=each, is_estimate=is_estimate) for each in usual.first_day_columns]


def _first_day_of_model(row: Record, keys: Keys) -> list[Subject]:
    return _of_model(row, keys, is_estimate=True)


USUAL_INTAKE = ResultTable(
    name="usual_intake",
    title="Usual intake",
    columns={
        **_NAME,
        **columns.CELL,
        "statistic": name("mean; a percentile, such as p25; or the share past a limit, such as below EAR"),
        "n": count("Persons with a first day, and for a share with a limit"),
        "estimate": number("The estimate; a share is a fraction"),
        "se": number("Standard error, from refitting on replicates; it leaves out the error of the model"),
        **columns.DF,
        **columns.LIMITS,
        "flag": text("USDA's *, or empty"),
        **columns.NOTES,
    },
    key=("name", "table", "cell", "statistic"),
    withholding=WithheldWith(_of_cell, figures=None),
    sheet="Usual intake",
    figure=("estimate", "se"),
    formatted_by=("name", "statistic"),
    always_exported=False,
)

MODELS = ResultTable(
    name="usual_models",
    title="Models of usual intake",
    columns={
        **_MODEL,
        "kind": text("amount-only, two-part or ratio"),
        "n": count("Persons with a first day"),
        "n_two_days": count("Persons with two or more days with a positive amount"),
        "zeros": number("Share of the days whose amount is zero, without weights"),
        "lambda": number("Power of the Box-Cox transformation"),
        "variance_between": number("Variance between persons, of the transformed amount"),
        "variance_within": number("Variance between the days of a person, of the transformed amount"),
        "icc": number("Correlation of two days of a person, given the covariates"),
        "icc_se": number("Its standard error, from the replicates"),
        "ci_low": number("Its lower confidence limit"),
        "ci_high": number("Its upper confidence limit"),
        "per_lambda": number("Of a ratio: the denominator's power; the columns before it are of the numerator"),
        "per_variance_between": number("The denominator's variance between persons"),
        "per_variance_within": number("The denominator's variance between the days of a person"),
        "per_icc": number("The denominator's correlation of two days of a person"),
        "correlation_between": number("Correlation of the numerator's and the denominator's person effects"),
        "correlation_within": number("Correlation of their errors on the same day"),
        "variance_chance": number("Of two parts: the variance between persons of the logit of the chance of eating"),
        "correlation_parts": number("Correlation of the two parts' person effects; empty with `correlated: false`"),
        "usual_mean": number("The model's mean, with any supplements"),
        "day_one_mean": number("The weighted mean of day one, which should be close to it; empty for a ratio"),
        "failed_replicates": count("Replicates in which the fit did not converge, and that the SEs leave out"),
    },
    key=("name", "model"),
    withholding=WithheldWith(_first_day_of_model, figures=("day_one_mean",)),
    sheet="Usual intake models",
    always_exported=False,
)

CURVES = ResultTable(
    name="usual_curves",
    title="Curves of usual intake",
    columns={
        **_MODEL,
        "curve": name("one day; usual; or a limit, such as below EAR"),
        "amount": number(
            "The upper end of a bin, the first starting at zero; or the limit, its median if it has many values"
        ),
        "fraction": number("Share of the persons in the bin"),
    },
    key=("name", "model", "curve"),
    withholding=WithheldWith(_of_model, figures=None),
    always_exported=False,
)

REPLICATES = ResultTable(
    name="usual_replicates",
    title="Usual intake in each replicate",
    columns={
        **_NAME,
        **columns.CELL,
        "statistic": USUAL_INTAKE.columns["statistic"],
        "replicate": count("Its number; 0 is the full sample"),
        "estimate": number("The estimate under that replicate's weights"),
    },
    key=("name", "table", "cell", "statistic", "replicate"),
    withholding=WithheldWith(_of_cell, figures=None),
    always_exported=False,
    compared_from_format=None,  # the SEs that are made from them are compared
)
