# Recomputes a release's figures with R survey: Rscript crosscheck.R results/ID/survey.R FOLDER design.R
# In: FOLDER/job.R, which lists the design, the items and the analyses' own checks, and an .rds file in FOLDER for each input.
# An item brings its statistic's calls, from src/surveycells/estimation/statistics/; they may use the functions here.
# Out: a CSV file in FOLDER for each result table, in our order.
arguments <- commandArgs(trailingOnly = TRUE)
suppressPackageStartupMessages(source(arguments[1]))
source(arguments[3])
options(survey.use_rcpp = FALSE)  # survey's R code, which every version has

# Of survey.R only the conditions are kept: its design rests on the analysis file.
rm(list = intersect(c("design", "replicates", "cells"), ls()))
persons <- persons[!grepl("^sc_(?!foods_)", names(persons), perl = TRUE)]
source(file.path(arguments[2], "job.R"))
read_input <- function(name) readRDS(file.path(arguments[2], paste0(name, ".rds")))
sampled <- lapply(pooled, function(release) {
  rows <- if (is.null(release$name)) rep(TRUE, nrow(persons)) else persons$RELEASE == release$name
  inputs <- setNames(lapply(release$files, read_input), names(release$files))
  own <- joined(inputs, person_ids(persons[rows, release$id_columns, drop = FALSE]), release$lookups)
  own$weight[!in_population[rows]] <- 0
  own
})
by_replicates <- !is.null(pooled[[1]]$stated[["method"]])
design_of <- if (by_replicates) replicated_design else linearized_design
own_designs <- if (length(pooled) > 1) {
  Map(function(own, release) design_of(list(own), list(replace(release, "factor", 1)), FALSE), sampled, pooled)
}
design <- design_of(sampled, pooled, same_psus)  # last, as it sets the rule for lonely PSUs
release_of <- rep(seq_along(pooled), sapply(sampled, nrow))
alone <- function(at, rows) own_designs[[at]][rows[release_of == at], ]
# The release of a pool that holds all of `rows`, or NULL.
only_release <- function(rows) if (length(pooled) > 1 && length(held <- unique(release_of[rows])) == 1) held

flat <- function(by_table) unlist(unname(by_table), recursive = FALSE)
members <- flat(cells_among(unlist(lapply(sampled, `[[`, "weight")) > 0))
# For the whole design, and then for each release of a pool: whom its stratifiers allow in each cell.
possible <- lapply(allowed, function(by) {
  lapply(flat(lapply(tables, function(crossed) Reduce(cross, by$levels[crossed]))), function(test) holds(test & by$population))
})
present <- sapply(items, function(item) complete.cases(item$values) & item$among)
table_of <- rep(names(tables), lengths(cells_among(TRUE)))
chosen_in <- rep(chosen, lengths(cells_among(TRUE)))  # each cell's items
batches <- sapply(items, `[[`, "batch")
or_na <- function(expression, count) tryCatch(suppressWarnings(expression), error = function(e) {
  if (grepl("All replicates contained NAs", conditionMessage(e))) rep(NA, count) else stop(e)
})

# survey leaves out a replicate that gives 0/0. One that gives x/0, as when weights of both signs cancel, goes too.
omit_undefined <- function(thetas) na.omit(replace(thetas, is.infinite(thetas), NaN))
if (by_replicates) options(na.action = "omit_undefined")

# In a pool, persons of one release take that release's df, and the df that independent releases state add up.
stated_df <- function(rows) {
  counted <- if (any(rows)) unique(release_of[rows]) else seq_along(pooled)
  if (same_psus && length(counted) > 1) counted <- 1
  stated <- unlist(lapply(pooled[counted], function(release) release$stated[["df"]]))
  if (length(stated) == length(counted)) sum(stated)
}
domain_df <- function(rows, part) degf(if (by_replicates && length(at <- only_release(rows))) alone(at, rows) else part)
nominal_df <- function(cell) {
  at <- only_release(members[[cell]])
  whole <- if (is.null(at)) design else own_designs[[at]]
  if (by_replicates) return(c(stated_df(members[[cell]]), degf(whole))[1])
  strata <- whole$strata[if (is.null(at)) possible[[1]][[cell]] else possible[[1 + at]][[cell]][release_of == at], 1]
  sum(whole$fpc$sampsize[match(unique(strata), whole$strata[, 1]), 1] - 1)
}

# Under "adjust", survey 4.1 measures a lonely PSU's total from zero, and 4.4 from the mean PSU of the strata in `part`.
# So that every version gives the same, survey does the other strata, and the lonely PSUs are added here.
adjusting <- !by_replicates && getOption("survey.lonely.psu") == "adjust"
variance_of_total <- function(x, part, from_zero = FALSE) {
  if (!adjusting) return(c(vcov(svytotal(x, part))))
  before <- options(survey.lonely.psu = "remove")
  on.exit(options(before))
  first <- !duplicated(part$strata[, 1])
  totals <- rowsum(weights(part) * x, part$strata[, 1], reorder = FALSE)
  n <- part$fpc$sampsize[first, 1]
  centre <- if (from_zero) 0 else sum(totals) / sum(n)
  c(vcov(svytotal(x, part))) + sum((unsampled_share(part, first) * (totals - centre)^2)[n == 1])
}
with_se <- function(found) c(coef(found), SE(found))
total_and_se <- function(x, part) c(coef(svytotal(x, part)), sqrt(variance_of_total(x, part)))
unsampled_share <- function(part, rows) {
  if (is.null(part$fpc$popsize)) 1 else 1 - part$fpc$sampsize[rows, 1] / part$fpc$popsize[rows, 1]
}

# Kott's (7) and (8) for a denominator x, with survey's variance of its total.
kott <- function(part, x) {
  if (by_replicates || any(rowsum(weights(part) * x, part$cluster[, 1]) < 0)) return(c(NA, NA))
  stratum <- factor(part$strata[, 1])
  first <- match(levels(stratum), stratum)
  m <- c(tapply(weights(part) * x, stratum, sum))
  n <- part$fpc$sampsize[first, 1]
  unsampled <- unsampled_share(part, first)
  kept <- n > 1 | unsampled == 0
  g <- unsampled * switch(getOption("survey.lonely.psu"), adjust = 1, average = kept / mean(kept), kept)
  expected <- sum(g * m) - variance_of_total(x, part, from_zero = TRUE) / sum(m)
  c(expected / sum(unsampled * m) - 1, sum((g * m)[n > 1])^2 / sum(((g * m)^2 / (n - 1))[n > 1]))
}

# For one batch of items that the same persons have: a row each of estimate, SE, bias and effective df.
figures <- function(rows, part, chosen) {
  item <- items[[chosen[1]]]
  values <- do.call(cbind, lapply(items[chosen], function(item) item$values[rows, , drop = FALSE]))
  colnames(values) <- paste0("y", seq_len(ncol(values)))
  found <- or_na(item$estimate(values, part), 2 * length(chosen)) * rep(sapply(items[chosen], `[[`, "scale"), 2)
  denominator <- item$denominator(values)
  diagnostics <- if (is.null(denominator)) c(NA, NA) else kott(part, denominator)
  cbind(matrix(found, ncol = 2), diagnostics[1], diagnostics[2])
}

# `figures` for each part of a list of items, put back in the list's order.
in_parts <- function(chosen, by, figures) {
  parts <- split(seq_along(chosen), by)
  do.call(rbind, lapply(parts, function(part) figures(chosen[part])))[order(unlist(parts)), , drop = FALSE]
}

# Items that the same members have share a subset of the design, and those of one batch go to survey together.
estimates_of <- function(members, chosen) {
  lacking <- vapply(chosen, function(item) paste(which(!present[members, item]), collapse = " "), "")
  in_parts(chosen, match(lacking, lacking), function(alike) {
    rows <- members & present[, alike[1]]
    if (!any(rows)) return(cbind(rep(0, length(alike)), NA, NA, NA, NA, NA))
    part <- design[rows, ]
    usual_df <<- c(stated_df(rows), domain_df(rows, part))[1]  # for the items' own calls
    batch <- ifelse(nzchar(batches[alike]), -match(batches[alike], batches), alike)
    cbind(sum(rows), in_parts(alike, batch, function(together) figures(rows, part, together)), domain_df(rows, part))
  })
}

# Over the columns of `sides`: the sum of `factors` times the total of y over that of x.
sum_of_ratios <- function(y, x, sides, factors, part) {
  ratios <- function(w) colSums(w * y * sides) / colSums(w * x * sides)
  full <- ratios(weights(part, "sampling"))
  if (by_replicates) {
    # Among several parts, one that has no ratio in a replicate keeps that of the full sample.
    filled <- function(own) ifelse(is.finite(own) | length(own) == 1, own, full)
    return(with_se(suppressWarnings(withReplicates(part, function(w, data) sum(factors * filled(ratios(w)))))))
  }
  each <- seq_along(factors)
  sums <- cbind(y * sides, x * sides)
  colnames(sums) <- c(paste0("u", each), paste0("t", each))
  contrast <- str2lang(paste(sprintf("%a * u%d / t%d", factors, each, each), collapse = " + "))
  found <- with_se(suppressWarnings(svycontrast(svytotal(sums, part), contrast)))
  if (!all(is.finite(full)) || isTRUE(found[2] > 1e-3 * sum(abs(factors * full)))) return(found)
  # svycontrast subtracts variances, and so loses the digits of a small SE. The total of the persons' scores keeps them.
  scores <- (y * sides - sweep(x * sides, 2, full, `*`)) %*% (factors / colSums(weights(part) * x * sides))
  c(found[1], SE(svytotal(c(scores), part)))
}

# The sum of `factors` times an item's estimates among each of `persons`, which are parts of the cells `at`.
combination_of <- function(item, at, persons, factors, design_among = function(rows) design[rows, ]) {
  terms <- Map(terms_of, table_of[at], persons, factors)
  sides <- do.call(cbind, lapply(terms, `[[`, "sides")) & present[, item]
  item <- items[[item]]
  if (!all(colSums(sides)) || (any(table_of[at] %in% names(standards)) && !item$standardizable)) return(c(NA, NA))
  factors <- unlist(lapply(terms, `[[`, "factors"))
  # Where each part lies in one of several independent releases, their own variances add up.
  releases <- lapply(seq_along(factors), function(part) only_release(sides[, part]))
  apart <- !by_replicates && !same_psus && all(lengths(releases) == 1)
  each <- sapply(split(seq_along(factors), if (apart) unlist(releases) else 1), function(parts) {
    rows <- rowSums(sides[, parts, drop = FALSE]) > 0
    values <- item$values[rows, , drop = FALSE]
    or_na(item$combination(values, sides[rows, parts, drop = FALSE], factors[parts], design_among(rows)), 2)
  })
  c(sum(each[1, ]), sqrt(sum(each[2, ]^2))) * item$scale
}

rows_of <- function(cell) {
  found <- cbind(estimates_of(members[[cell]], chosen_in[[cell]]), nominal_df(cell))
  if (table_of[cell] %in% names(standards)) {
    found[, 2:3] <- t(sapply(chosen_in[[cell]], combination_of, cell, members[cell], 1))
  }
  found
}

save_table <- function(name, rows, columns) {
  text <- matrix(sprintf("%.17g", as.numeric(do.call(rbind, rows))), ncol = length(columns), dimnames = list(NULL, columns))
  write.csv(text, file.path(arguments[2], paste0(name, ".csv")), row.names = FALSE, quote = FALSE)
}

diagnostics <- c("rel_bias", "effective_df", "domain_df", "nominal_df")
save_table(
  "estimates",
  lapply(seq_along(members), rows_of),
  c("n", "estimate", "se", diagnostics)
)
save_table(
  "cell_diagnostics",
  lapply(seq_along(members), function(cell) {
    rows <- members[[cell]]
    found <- if (any(rows)) c(kott(design[rows, ], rep(1, sum(rows))), domain_df(rows, design[rows, ])) else rep(NA, 3)
    c(sum(rows), found, nominal_df(cell))
  }),
  c("n", diagnostics)
)
for (file in analysis_checks) source(file)
writeLines(c(format(getRversion()), packageDescription("survey")$Version), file.path(arguments[2], "versions"))
