# Rscript with_survey.R PERSONS.rds OUT.csv. Prints the seconds of estimation.
# Items go to svyby together, which is fastest. An item with missing values must go alone, as
# na.rm drops a person from all items of a call.
suppressPackageStartupMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
persons <- readRDS(arguments[1])
design <- svydesign(ids = ~psu, strata = ~stratum, weights = ~weight, nest = TRUE, data = persons)
items <- grep("^y[0-9]+$", names(persons), value = TRUE)
alone <- sapply(persons[items], anyNA)
batches <- split(items, ifelse(alone, seq_along(items), 0))
crossings <- expand.grid(
  group = c("everyone", "race", "income", "region", "urban"), age = c("age", "generation"), stringsAsFactors = FALSE
)

rows <- list()
seconds <- system.time(for (batch in batches) for (crossing in seq_len(nrow(crossings))) {
  by <- unlist(crossings[crossing, ])
  design$variables <- persons[c(batch, by)]  # svyby copies every column for each cell
  found <- svyby(reformulate(batch), reformulate(by), design, svymean, na.rm = anyNA(persons[batch]))
  cells <- sprintf("%s=%d %s=%d", by[1], found[[1]], by[2], found[[2]])
  rows[[length(rows) + 1]] <- data.frame(
    cell = cells, item = rep(batch, each = length(cells)), estimate = unname(coef(found)), se = unname(unlist(SE(found)))
  )
})[["elapsed"]]
write.csv(do.call(rbind, rows), arguments[2], row.names = FALSE)
cat(seconds)
