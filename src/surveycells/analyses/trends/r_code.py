"""The trends in R: what check.R needs, and a function for the user."""

from surveycells.analyses.trends.keys import Keys
from surveycells.estimation.tabulation import Tabulation
from surveycells.pools.keys import Pool
from surveycells.r.syntax import logical, named_list, number

_TREND = """
# The linear change a year in the mean of `y`, a number for each person, in a cell.
times <- unlist({times})
slopes <- (times - mean(times)) / sum((times - mean(times))^2)
# The sum of `slopes` times the means of their releases, on one design.
sum_of_means <- function(slopes, y, table, cell, design) {{
  rows <- cells[[table]][[cell]] & !is.na(y) & persons$RELEASE %in% names(slopes)
  terms <- lapply(names(slopes), function(name) terms_of(table, rows & persons$RELEASE == name, slopes[[name]]))
  sides <- do.call(cbind, lapply(terms, `[[`, "sides"))[rows, , drop = FALSE]
  factors <- unname(unlist(lapply(terms, `[[`, "factors")))
  part <- design[rows, ]
  means <- function(w) colSums(w * y[rows] * sides) / colSums(w * sides)
  w <- weights(part, "sampling")
  full <- means(w)
  variance <- if (inherits(part, "svyrep.design")) {{
    # Among several parts, one that has nobody in a replicate keeps its full-sample mean.
    filled <- function(own) ifelse(is.na(own) & length(own) > 1, full, own)
    SE(withReplicates(part, function(w, data) sum(factors * filled(means(w)))))^2
  }} else {{
    SE(svytotal(c((y[rows] - sides %*% full) * sides %*% (factors / colSums(w * sides))), part))^2
  }}
  c(sum(factors * full), variance)
}}
trend <- function(y, table, cell) {{
{body}
  structure(c(trend = found[[1]]), var = matrix(found[[2]]), statistic = "contrast", class = "svystat")
}}
"""
_SAME_PSUS = "  found <- sum_of_means(slopes, y, table, cell, design)"
_INDEPENDENT = """\
  # The releases are independent, so their own variances add up.
  found <- rowSums(sapply(seq_along(slopes), function(at) sum_of_means(slopes[at], y, table, cell, {design})))"""
_OWN_REPLICATES = """\
own_replicates <- function(columns, mse) {
  design$rscales[-columns] <- 0
  design$mse <- mse
  design
}
"""


def trend_function(pool: Pool) -> str:
    times = named_list({name: number(pool.times[name]) for name in pool.releases})
    if pool.same_psus:
        return _TREND.format(times=times, body=_SAME_PSUS)
    own, last = [], 0
    for member in pool.members.values():
        if replicates := member.design.replicates:
            first, last = last + 1, last + len(replicates.names)
            own.append(f"own_replicates({first}:{last}, {logical(replicates.mse)})")
    design = f"switch(at, {', '.join(own)})" if own else "design"
    return _TREND.format(times=times, body=_INDEPENDENT.format(design=design)) + (_OWN_REPLICATES if own else "")


def listed_trends(keys: Keys, tabulation: Tabulation) -> str:
    """Each as the positions of its cell and its item."""
    items, cells = list(tabulation.items), tabulation.cells()
    jobs = []
    for trend in keys.values():
        positions = [at for table in trend.tables for at, cell in enumerate(cells, 1) if cell.table == table]
        jobs += [f"c({at}, {items.index(item) + 1})" for item in trend.items for at in positions]
    return f"trends <- list({', '.join(jobs)})"
