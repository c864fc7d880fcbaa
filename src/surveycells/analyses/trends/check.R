# Recomputes the trends, with the functions of workflow/r/crosscheck.R.
# What each value at `x` counts for in the highest term of the least-squares polynomial.
factors_of_term <- function(x, degree) qr.solve(outer(x - mean(x), 0:degree, `^`), diag(length(x)))[degree + 1, ]

across_levels <- function(job) {
  t(sapply(seq_len(job$degree), function(degree) {
    combination_of(job$item, job$cells, members[job$cells], factors_of_term(seq_along(job$cells), degree))
  }))
}

over_releases <- function(job) {
  cell <- job$cells
  item <- job$item
  sides <- lapply(seq_along(pooled), function(at) members[[cell]] & release_of == at)
  own <- t(sapply(seq_along(pooled), function(at) combination_of(item, cell, sides[at], 1, function(rows) alone(at, rows))))
  unpooled <- if (items[[item]]$scaled) 1 / sapply(pooled, `[[`, "factor") else 1
  terms <- sapply(seq_len(job$degree), function(degree) {
    factors <- factors_of_term(unname(times), degree)
    if (!same_psus) return(c(sum(factors * own[, 1]), sqrt(sum((factors * own[, 2])^2))))
    combination_of(item, rep(cell, length(times)), sides, factors * unpooled)
  })
  rbind(own, t(terms))
}

trend_of <- function(job) if (length(job$cells) > 1) across_levels(job) else over_releases(job)

save_table("trends", lapply(trends, trend_of), c("estimate", "se"))
