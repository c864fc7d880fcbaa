"""Columns that several result tables have."""

from surveycells.results.declaration import count, name, number, text

CELL = {"table": name("Table of the release file"), "cell": name("The cell's levels, joined by spaces")}
ITEM = {"item": name("Item of the release file")}
N = {"n": count("Persons in the sample")}
BIAS = {"rel_bias": number("Relative model bias of the variance, a signed fraction", "0.0%")}
EFFECTIVE_DF = {"effective_df": number("Effective degrees of freedom of the variance", "0.0")}
COUNTED_DF = {
    "nominal_df": count("PSUs minus strata that the cell could draw from"),
    "domain_df": count("PSUs minus strata that hold members"),
}
SE = {
    "se": number("Standard error", extra_digits=1),
    "se_adjusted": number("Standard error adjusted for the model bias", extra_digits=1),
}
DF = {"df": number("Degrees of freedom that the interval uses", "0.0")}
LIMITS = {
    "ci_low": number("Lower confidence limit", extra_digits=0),
    "ci_high": number("Upper confidence limit", extra_digits=0),
}
COVERED = {
    "coverage": number("Share of samples whose interval holds the true value"),
    "no_interval": number("Share of samples with no interval, which count as misses"),
}
NOTES = {
    "note": text("Why a value is absent, or needs care"),
    "note_codes": text("The same for a program: a code for each note, with any values after colons"),
}
