# Recomputes the trends, with the functions of workflow/r/crosscheck.R.
trend_of <- function(job) {
  sides <- lapply(names(times), function(release) members[[job[1]]] & persons$RELEASE == release)
  unpooled <- if (items[[job[2]]]$scaled) 1 / sapply(pooled, `[[`, "factor") else rep(1, length(times))
  each <- Map(function(side, factor) combination_of(job[2], job[1], list(side), factor), sides, unpooled)
  rbind(do.call(rbind, each), combination_of(job[2], rep(job[1], length(times)), sides, slopes * unpooled))
}

save_table("trends", lapply(trends, trend_of), c("estimate", "se"))
