"""The result tables: their columns, with each one's type and meaning."""

from collections.abc import Mapping

from surveycells.errors import either
from surveycells.estimation.statistics import STATISTICS

Schema = Mapping[str, tuple[str, str]]
TEXT, COUNT, NUMBER = "str", "Int32", "float64"

_CELL = {"table": (TEXT, "Table of the release file"), "cell": (TEXT, "The cell's levels, joined by spaces")}
_ITEM = {"item": (TEXT, "Item of the release file")}
_N = {"n": (COUNT, "Persons in the sample")}
_KOTT = {
    "rel_bias": (NUMBER, "Relative model bias of the variance, a signed fraction"),
    "effective_df": (NUMBER, "Effective degrees of freedom of the variance"),
}
_COUNTED_DF = {
    "nominal_df": (COUNT, "PSUs minus strata that the cell could draw from"),
    "domain_df": (COUNT, "PSUs minus strata that hold members"),
}
_SE = {
    "se": (NUMBER, "Standard error"),
    "se_adjusted": (NUMBER, "Standard error adjusted for the model bias"),
}
_DF = {"df": (NUMBER, "Degrees of freedom that the interval uses")}
_LIMITS = {"ci_low": (NUMBER, "Lower confidence limit"), "ci_high": (NUMBER, "Upper confidence limit")}
_COVERAGE = {
    "coverage": (NUMBER, "Share of samples whose interval holds the true value"),
    "no_interval": (NUMBER, "Share of samples with no interval, which count as misses"),
}
_USUAL = {"name": (TEXT, "The usual intake, as the release file names it")}
_USUAL_MODEL = {**_USUAL, "model": (TEXT, "The levels of `fit_by`, joined by spaces; or All")}
_MISSES = {
    "too_low": (NUMBER, "Share of samples whose interval lies wholly below the true value"),
    "too_high": (NUMBER, "Share of samples whose interval lies wholly above it"),
}
_NOTE = {"note": (TEXT, "Why a value is absent, or needs care")}

SCHEMAS: dict[str, Schema] = {
    "cell_diagnostics": {**_CELL, **_N, **_KOTT, **_COUNTED_DF, **_NOTE},
    "estimates": {
        **_CELL,
        **_ITEM,
        "statistic": (TEXT, either(STATISTICS)),
        **_N,
        "n_missing": (COUNT, "Members of the cell with no value for the item"),
        "estimate": (NUMBER, "The estimate; a share is a fraction"),
        **_SE,
        **_KOTT,
        **_COUNTED_DF,
        "deff": (NUMBER, "Design effect, against simple random sampling with replacement"),
        "interval": (TEXT, either({name: None for kind in STATISTICS.values() for name in kind.interval_names})),
        **_DF,
        **_LIMITS,
        "flag": (TEXT, "USDA's *; for a share, NCHS's suppressed, complement or review; hidden by `least_n`; or empty"),
        **_NOTE,
    },
    "icc": {
        "name": (TEXT, "The analysis, as the release file names it"),
        **_CELL,
        "category": (TEXT, "A level of the dimension; absent for the overall figure and for an item"),
        "clusters": (COUNT, "Clusters with at least one person"),
        **_N,
        "cluster_size": (NUMBER, "Choi's d, an average of the cluster sizes"),
        "rho": (NUMBER, "Intracluster correlation, without weights or strata"),
        "se_choi": (NUMBER, "Standard error by Choi's formula, as corrected"),
        "se_jackknife": (NUMBER, "Standard error by the delete-one-cluster jackknife"),
        **_LIMITS,
        "deff": (NUMBER, "Design effect of clustering, 1 + (d − 1) rho"),
        **_NOTE,
    },
    "differences": {
        "name": (TEXT, "The difference, as the release file names it"),
        **_CELL,
        "other_release": (TEXT, "The release that is subtracted; absent within one release"),
        "other_table": (TEXT, "Table of the cell that is subtracted"),
        "other_cell": (TEXT, "The cell that is subtracted"),
        **_ITEM,
        "estimate": (NUMBER, "The first estimate minus the other"),
        **_SE,
        "covariance": (NUMBER, "Covariance of the two estimates"),
        "rel_bias": _KOTT["rel_bias"],
        **_DF,
        **_LIMITS,
        "p_value": (NUMBER, "Two-sided, against no difference; not adjusted for multiple comparisons"),
        "flag": (TEXT, "suppressed or hidden if either estimate is; otherwise * if either is flagged; otherwise empty"),
        **_NOTE,
    },
    "trends": {
        "name": (TEXT, "The trend, as the release file names it"),
        **_CELL,
        **_ITEM,
        "release": (TEXT, "The release whose own estimate this is; absent in the row of the change"),
        "time": (NUMBER, "That release's time, in years"),
        **_N,
        "estimate": (NUMBER, "The release's estimate; or the linear change a year"),
        **_SE,
        "rel_bias": _KOTT["rel_bias"],
        **_DF,
        **_LIMITS,
        "p_value": (NUMBER, "Two-sided, against no change; not adjusted for multiple comparisons"),
        "flag": (TEXT, "As in the estimates; for the change, as in the differences"),
        **_NOTE,
    },
    "usual_intake": {
        **_USUAL,
        **_CELL,
        "statistic": (TEXT, "mean; a percentile, such as p25; or the share past a limit, such as below EAR"),
        "n": (COUNT, "Persons with a first day, and for a share with a limit"),
        "estimate": (NUMBER, "The estimate; a share is a fraction"),
        "se": (NUMBER, "Standard error, from refitting on replicates; it leaves out the error of the model"),
        **_DF,
        **_LIMITS,
        "flag": (TEXT, "USDA's *, or empty"),
        **_NOTE,
    },
    "usual_models": {
        **_USUAL_MODEL,
        "n": (COUNT, "Persons with a first day"),
        "n_two_days": (COUNT, "Persons with two or more days with a positive amount"),
        "zeros": (NUMBER, "Share of the days whose amount is zero, without weights"),
        "lambda": (NUMBER, "Power of the Box-Cox transformation"),
        "variance_between": (NUMBER, "Variance between persons, of the transformed amount"),
        "variance_within": (NUMBER, "Variance between the days of a person, of the transformed amount"),
        "icc": (NUMBER, "Correlation of two days of a person, given the covariates"),
        "icc_se": (NUMBER, "Its standard error, from the replicates"),
        "ci_low": (NUMBER, "Its lower confidence limit"),
        "ci_high": (NUMBER, "Its upper confidence limit"),
        "usual_mean": (NUMBER, "The model's mean"),
        "day_one_mean": (NUMBER, "The weighted mean of day one, which should be close to it"),
    },
    "usual_curves": {
        **_USUAL_MODEL,
        "curve": (TEXT, "one day; usual; or a limit, such as below EAR"),
        "amount": (
            NUMBER,
            "The upper end of a bin, the first starting at zero; or the limit, its median if it has many values",
        ),
        "fraction": (NUMBER, "Share of the persons in the bin"),
    },
    "pooling": {**_CELL, "release": (TEXT, "One of the pool's releases, on its own"), **_N, **_KOTT, **_COUNTED_DF},
    "items": {
        **_ITEM,
        "label": (TEXT, "Its label"),
        "unit": (TEXT, "Its unit"),
        "statistic": (TEXT, either(STATISTICS)),
        "digits": (COUNT, "Decimals that the report shows; of the percentage, for a share"),
    },
    "levels": {"dimension": (TEXT, "Dimension of the release file"), "level": (TEXT, "One of its levels, in order")},
    "sample": {"topic": (TEXT, "What is counted"), "name": (TEXT, "Which part of it"), "value": (NUMBER, "The figure")},
    "corrections": {
        "entry": (COUNT, "Its number in the corrections file"),
        "date": (TEXT, "When it was made"),
        "reason": (TEXT, "Why it was made"),
        "action": (TEXT, "set or drop"),
        "columns": (TEXT, "The columns that it sets"),
        "records": (COUNT, "Records changed or dropped, in all inputs"),
        "release": (TEXT, "In a pool: the release that it corrects"),
    },
    "reference": {
        **_CELL,
        **_ITEM,
        "figure": (TEXT, "Which figure is compared"),
        "printed": (TEXT, "As the reference prints it"),
        "computed": (TEXT, "Ours, to the same digit"),
        "agrees": ("bool", "Whether the two are the same"),
        "reference": (TEXT, "The reference's file under sources/"),
    },
    "doubts": {
        "source": (TEXT, "What raised it: the release file, the data or the reference"),
        "about": (TEXT, "The key, column or file"),
        "doubt": (TEXT, "What was done, and what would settle it"),
    },
    "coverage": {
        **_CELL,
        "effective_df": _KOTT["effective_df"],
        "intake": (TEXT, "The simulated intake: normal, skewed or mostly zero"),
        "method": (TEXT, "z; t on nominal, domain or effective df; log; or skew"),
        "adjusted": ("bool", "Whether the SE is adjusted for the model bias"),
        **_COVERAGE,
        "width": (NUMBER, "Mean width, over that of the z interval without adjustment"),
        **_MISSES,
    },
    "own_coverage": {
        **_CELL,
        **_ITEM,
        **_N,
        "nonzero": (COUNT, "Those of them with a value other than zero"),
        "carriers": (NUMBER, "How many equal values would give the mean the same spread; the median sample's"),
        "weights": (TEXT, "fixed, or drawn along with the values"),
        "method": (TEXT, "kott (t under replication), log or skew"),
        **_COVERAGE,
        **_MISSES,
        "width": (NUMBER, "Mean width, over that of Kott's interval"),
    },
    "icc_coverage": {
        "cluster": (TEXT, "The clusters"),
        "data": (TEXT, "The simulated data: normal or yes/no"),
        "rho": (NUMBER, "The true correlation"),
        "method": (TEXT, "Choi or jackknife"),
        **_COVERAGE,
        "width": (NUMBER, "Mean width"),
    },
    "r_check": {
        "figure": (TEXT, "The table and column that R recomputed"),
        "compared": (COUNT, "Values compared"),
        "largest_difference": (NUMBER, "Largest relative difference"),
        "r_version": (TEXT, "Version of R"),
        "survey_version": (TEXT, "Version of R's survey package"),
    },
}
