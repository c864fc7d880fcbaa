"""The trends in R: what check.R needs, and a function for the user."""

from surveycells.analyses.trends.keys import Keys
from surveycells.estimation.across import series_of
from surveycells.estimation.tabulation import Tabulation
from surveycells.pools.keys import Pool
from surveycells.r.syntax import logical, named_list, number, vector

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
    """Each with the positions of its item and its cells. One over releases has a single cell."""
    items, cells = list(tabulation.items), tabulation.cells()
    position = {cell: at for at, cell in enumerate(cells, 1)}
    jobs = []
    for trend in keys.values():
        if trend.across:
            groups = [series.cells for table in trend.tables for series in series_of(trend, tabulation, table)]
        else:
            groups = [(cell,) for table in trend.tables for cell in cells if cell.table == table]
        for item in trend.items:
            for group in groups:
                at = vector(str(position[cell]) for cell in group)
                jobs.append(f"list(cells = {at}, item = {items.index(item) + 1}, degree = {trend.degree})")
    return f"trends <- list({', '.join(jobs)})"
