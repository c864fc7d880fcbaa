# Recomputes the differences between cells, with the functions of workflow/r/crosscheck.R.
difference_of <- function(job) combination_of(job[3], job[1:2], members[job[1:2]], c(1, -1))

save_table("differences", c(list(matrix(0, 0, 2)), lapply(differences, difference_of)), c("estimate", "se"))
