"""The R script that rebuilds a release's design and cells from persons.rds."""

from surveycells.analyses import ANALYSES
from surveycells.estimation.tabulation import Tabulation
from surveycells.extracts.codebook import Persons
from surveycells.extracts.design_columns import PSU, STRATUM
from surveycells.keys.design import Design, Replicates
from surveycells.keys.standard import Standard
from surveycells.pools.keys import Pool
from surveycells.r.syntax import Translator, logical, named_list, number, string, vector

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

# A standardized table's cells hold only those who are in a level of its standard.
standards <- {standards}
in_standard <- function(table) sapply(dimensions[[standards[[table]]$over]][names(standards[[table]]$to)], holds)

cells_among <- function(analysed) sapply(names(tables), simplify = FALSE, function(table) {{
  if (table %in% names(standards)) analysed <- analysed & rowSums(in_standard(table)) > 0
  lapply(Reduce(cross, dimensions[tables[[table]]]), function(test) holds(test) & analysed)
}})
cells <- cells_among(persons$sc_weight > 0)

# `among` narrows the cell. In a standardized table, give it as those who have a value, such as !is.na(persons$y).
cell_design <- function(table, cell, among = TRUE) {{
  rows <- cells[[table]][[cell]] & among
  if (!table %in% names(standards)) return(design[rows, ])
  part <- design[rows, ]
  part$variables$sc_level <- factor(max.col(in_standard(table)[rows, , drop = FALSE]), seq_along(standards[[table]]$to))
  svystandardize(part, ~sc_level, ~1, unlist(standards[[table]]$to))
}}

# The parts whose estimates, times `factors`, add up to `factor` times the estimate among `rows` of a table.
terms_of <- function(table, rows, factor = 1) {{
  if (!table %in% names(standards)) return(list(sides = cbind(rows), factors = factor))
  list(sides = in_standard(table) & rows, factors = factor * prop.table(unlist(standards[[table]]$to)))
}}
{helpers}
{example}
"""


def survey_script(release_id: str, tabulation: Tabulation, pool: Pool | None, persons: Persons) -> str:
    r = Translator(persons)
    dimensions = {
        name: named_list({level: r.condition(condition) for level, condition in tabulation.levels(name).items()}, "  ")
        for name in tabulation.dimensions
    }
    shares = {name: code for name, item in tabulation.items.items() if (code := item.statistic.r_indicator(r))}
    replicates = tabulation.design.replicates
    return _SCRIPT.format(
        release_id=release_id,
        population=r.condition(tabulation.population),
        weight=r.column(tabulation.design.weight),
        shares=named_list(shares),
        design=_replicate_design(replicates, r) if replicates else _design(tabulation.design, r),
        dimensions=named_list(dimensions),
        tables=named_list({name: vector(map(string, table.dimensions)) for name, table in tabulation.tables.items()}),
        standards=named_list({name: _standard(standard) for name, standard in tabulation.standardize.items()}),
        helpers="".join(analysis.r_helpers(pool) for analysis in ANALYSES),
        example=_example(tabulation, r),
    )


def _standard(standard: Standard) -> str:
    sizes = named_list({level: number(size) for level, size in standard.to.items()}, "  ")
    return f"list(over = {string(standard.over)}, to = {sizes})"


def _design(design: Design, r: Translator) -> str:
    stratum, psu = (STRATUM, PSU) if design.collapse else (design.stratum, design.psu)
    arguments = [f"ids = {r.formula(psu) if psu else '~1'}", "weights = ~sc_weight", "nest = TRUE", "data = persons"]
    fpc = f"fpc = {r.formula(design.fpc)}" if design.fpc else ""
    if design.fpc and (r.persons.numbers(design.fpc) == 1).all():  # survey cannot tell such fractions from sizes
        fpc = f"fpc = ave(persons${PSU}, persons${STRATUM}, FUN = function(psus) length(unique(psus)))"
    arguments[1:1] = filter(None, [f"strata = {r.formula(stratum)}" if stratum else "", fpc])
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


def _example(tabulation: Tabulation, r: Translator) -> str:
    formulas = [
        r.formula(item.statistic.held_columns(r.persons, name)[0])
        for name, item in tabulation.items.items()
        if item.statistic.of_amounts
    ]
    formula = next((formula for formula in formulas if formula.startswith("~")), "~sc_weight")
    cell = ", ".join(map(string, tabulation.cells()[0].key))
    return f"# For example:\n#   svymean({formula}, cell_design({cell}), na.rm = TRUE)"
