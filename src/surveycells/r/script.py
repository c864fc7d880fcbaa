"""The R script that rebuilds a release's design and cells from persons.rds."""

from surveycells.columnar import Columns
from surveycells.extracts.design_columns import PSU, STRATUM
from surveycells.r.syntax import Translator, logical, named_list, number, string, vector
from surveycells.release.cells import cells_of
from surveycells.release.design import Design, Replicates
from surveycells.release.model import Release

_SCRIPT = """\
# The design and cells of {release_id} in R survey. source() this file, and carry on from its last line.
library(survey)

sourced <- unlist(lapply(sys.frames(), function(frame) frame$ofile))
run <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
places <- file.path(c(dirname(c(rev(sourced), run)), "results/{release_id}", "."), "persons.rds")
persons <- readRDS(places[file.exists(places)][1])

# A range fails for a missing value.
holds <- function(test) rep_len(test & !is.na(test), nrow(persons))

# Everyone stays in the design. Those outside the population get the weight 0.
in_population <- holds(with(persons, {population}))
persons$sc_weight <- ifelse(in_population, with(persons, {weight}), 0)

# Shares, as 1, 0 or NA.
shares <- with(persons, {shares})

{design}

dimensions <- with(persons, {dimensions})

tables <- {tables}

# cells[[table]][[cell]] says who is in a cell.
cross <- function(left, right) {{
  pairs <- expand.grid(r = seq_along(right), l = seq_along(left))
  both <- Map(function(l, r) left[[l]] & right[[r]], pairs$l, pairs$r)
  setNames(both, paste(names(left)[pairs$l], names(right)[pairs$r]))
}}
cells_among <- function(analysed) lapply(tables, function(crossed) {{
  lapply(Reduce(cross, dimensions[crossed]), function(test) holds(test) & analysed)
}})
cells <- cells_among(persons$sc_weight > 0)
cell_design <- function(table, cell) design[cells[[table]][[cell]], ]

{example}
"""


def survey_script(release_id: str, release: Release, persons: Columns) -> str:
    r = Translator(persons)
    dimensions = {
        name: named_list({level: r.condition(condition) for level, condition in release.levels(name).items()}, "  ")
        for name in release.dimensions
    }
    shares = {name: code for name, item in release.items.items() if (code := item.statistic.r_indicator(r))}
    replicates = release.design.replicates
    return _SCRIPT.format(
        release_id=release_id,
        population=r.condition(release.population),
        weight=r.column(release.design.weight),
        shares=named_list(shares),
        design=_replicate_design(replicates, r) if replicates else _design(release.design, r),
        dimensions=named_list(dimensions),
        tables=named_list({name: vector(map(string, table.dimensions)) for name, table in release.tables.items()}),
        example=_example(release, r),
    )


def _design(design: Design, r: Translator) -> str:
    stratum, psu = (STRATUM, PSU) if design.collapse else (design.stratum, design.psu)
    arguments = [f"ids = {r.formula(psu) if psu else '~1'}", "weights = ~sc_weight", "nest = TRUE", "data = persons"]
    arguments[1:1] = [
        f"{key} = {r.formula(column)}" for key, column in (("strata", stratum), ("fpc", design.fpc)) if column
    ]
    comment = f"# {STRATUM} and {PSU} are the strata after collapsing, and their PSUs.\n" if design.collapse else ""
    return f'{comment}options(survey.lonely.psu = "{design.lonely_psu}")\ndesign <- svydesign({", ".join(arguments)})'


def _replicate_design(replicates: Replicates, r: Translator) -> str:
    return f"""\
replicates <- as.matrix(persons[{vector(string(r.name(name)) for name in replicates.names)}])
replicates[persons$sc_weight == 0, ] <- 0
design <- svrepdesign(  # {replicates.method}
  data = persons, weights = ~sc_weight, repweights = replicates, type = "other", scale = {replicates.scale!r},
  rscales = rep_len({vector(map(number, replicates.multipliers or [1]))}, ncol(replicates)),
  combined.weights = {logical(not replicates.factors)}, mse = {logical(replicates.mse)}
)"""


def _example(release: Release, r: Translator) -> str:
    formulas = [
        r.formula(item.statistic.held_columns(r.persons, name)[0])
        for name, item in release.items.items()
        if item.statistic.stands_for_values(name)
    ]
    formula = next((formula for formula in formulas if formula.startswith("~")), "~sc_weight")
    cell = ", ".join(map(string, cells_of(release)[0].key))
    return f"# For example:\n#   svymean({formula}, cell_design({cell}), na.rm = TRUE)"
