# Recomputes the tests across groups, with the functions of workflow/r/crosscheck.R.

# The covariance of two contrasts follows from the variance of each, and that of their difference.
wald_of <- function(item, cells) {
  contrast <- function(factors) combination_of(item, cells, members[cells], factors)
  each <- diag(length(cells))
  base <- which.min(apply(each, 2, function(factors) contrast(factors)[2]))
  if (!length(base)) return(NA)
  others <- seq_along(cells)[-base]
  from_base <- sapply(others, function(at) contrast(each[, at] - each[, base]))
  covariance <- outer(from_base[2, ]^2, from_base[2, ]^2, `+`) / 2
  for (a in seq_along(others)) for (b in seq_len(a - 1)) {
    between <- contrast(each[, others[a]] - each[, others[b]])[2]^2
    covariance[a, b] <- covariance[b, a] <- covariance[a, b] - between / 2
  }
  t <- from_base[1, ] / from_base[2, ]
  tryCatch(c(t %*% solve(covariance / outer(from_base[2, ], from_base[2, ]), t)), error = function(e) NA)
}

rao_scott_of <- function(shares, cells) {
  terms <- Map(terms_of, table_of[cells], members[cells])
  sides <- do.call(cbind, lapply(terms, `[[`, "sides")) & present[, shares[1]]
  if (!all(colSums(sides))) return(rep(NA, 3))
  rows <- rowSums(sides) > 0
  before <- options(na.action = "na.omit")  # svytable cannot use the rule for undefined replicates
  on.exit(options(before))
  part <- design[rows, ]
  df <- c(stated_df(rows), domain_df(rows, part))[1]
  which_of <- function(columns) max.col(columns[rows, , drop = FALSE] * 1, "first")
  group_of_side <- rep(seq_along(cells), each = ncol(sides) / length(cells))
  side <- which_of(sides)
  category <- which_of(do.call(cbind, lapply(items[shares], `[[`, "values")))
  part$variables <- data.frame(side, group = group_of_side[side], category)
  tryCatch(suppressWarnings({
    if (table_of[cells[1]] %in% names(standards)) {  # as svystandardize does
      sizes <- c(rowsum(weights(part, "sampling"), group_of_side[side]))[group_of_side]
      factors <- unlist(lapply(terms, `[[`, "factors"))
      part <- postStratify(part, ~side, data.frame(side = seq_along(sizes), Freq = unname(sizes * factors)))
    }
    if (by_replicates) part$degf <- df
    found <- svychisq(~ group + category, part)
    unname(c(found$statistic, found$parameter))
  }), error = function(e) rep(NA, 3))
}

test_of <- function(job) {
  if (job$categorical) c(NA, rao_scott_of(job$items, job$cells)) else c(wald_of(job$items, job$cells), NA, NA, NA)
}

save_table("tests", c(list(matrix(0, 0, 4)), lapply(tests, test_of)), c("wald", "statistic", "df", "df_denominator"))
