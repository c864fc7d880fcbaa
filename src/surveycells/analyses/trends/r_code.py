"""The trends in R: what check.R needs, and a function for the user."""

from surveycells.analyses.trends.keys import Keys
from surveycells.estimation.tabulation import Tabulation
from surveycells.pools.keys import Pool
from surveycells.r.syntax import named_list, number

_TREND = """
# The linear change a year in the mean of `y`, a number for each person, in a cell.
times <- unlist({times})
slopes <- (times - mean(times)) / sum((times - mean(times))^2)
trend <- function(y, table, cell) {{
  rows <- cells[[table]][[cell]] & !is.na(y)
  terms <- Map(function(release, slope) terms_of(table, rows & persons$RELEASE == release, slope), names(times), slopes)
  part <- design[rows, ]
  part$variables <- data.frame(y, term = max.col(do.call(cbind, lapply(terms, `[[`, "sides")), "first"))[rows, ]
  svycontrast(svyby(~y, ~term, part, svymean, covmat = TRUE), unname(unlist(lapply(terms, `[[`, "factors"))))
}}
"""


def trend_function(pool: Pool) -> str:
    return _TREND.format(times=named_list({name: number(pool.times[name]) for name in pool.releases}))


def listed_trends(keys: Keys, tabulation: Tabulation) -> str:
    """Each as the positions of its cell and its item."""
    items, cells = list(tabulation.items), tabulation.cells()
    jobs = []
    for trend in keys.values():
        positions = [at for table in trend.tables for at, cell in enumerate(cells, 1) if cell.table == table]
        jobs += [f"c({at}, {items.index(item) + 1})" for item in trend.items for at in positions]
    return f"trends <- list({', '.join(jobs)})"
