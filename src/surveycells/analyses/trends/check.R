# Recomputes the trends, with the functions of workflow/r/crosscheck.R.
trend_of <- function(job) {
  cell <- job[1]
  item <- job[2]
  own <- t(sapply(seq_along(pooled), function(at) {
    combination_of(item, cell, list(members[[cell]] & release_of == at), 1, function(rows) alone(at, rows))
  }))
  if (!same_psus) return(rbind(own, c(sum(slopes * own[, 1]), sqrt(sum((slopes * own[, 2])^2)))))
  sides <- lapply(seq_along(pooled), function(at) members[[cell]] & release_of == at)
  unpooled <- if (items[[item]]$scaled) 1 / sapply(pooled, `[[`, "factor") else 1
  rbind(own, combination_of(item, rep(cell, length(times)), sides, slopes * unpooled))
}

save_table("trends", lapply(trends, trend_of), c("estimate", "se"))
