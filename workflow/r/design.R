# Builds the design from the ingested inputs, so that a wrong weight, stratum or PSU in the analysis file is caught.
# `stated` is the release's design. An input is a data frame of its kept rows, with columns named by their role:
# id1, id2, ...; stratum, psu, weight, fpc; replicate1, replicate2, ...

# One spelling for 1, 1.0, "01" and TRUE, and one for "NE" and " ne". Whole numbers keep every digit.
as_code <- function(values) {
  of_number <- function(x) sprintf(c("%.15g", "%.0f")[1 + (x == round(x))], x + 0)  # adding 0 turns -0 into 0
  distinct <- unique(values[!is.na(values)])
  if (is.numeric(distinct)) return(of_number(distinct)[match(values, distinct)])
  codes <- tolower(trimws(gsub("(*UCP)\\s+", " ", distinct, perl = TRUE)))
  codes[codes == "true"] <- "1"
  codes[codes == "false"] <- "0"
  whole <- grepl("^[+-]?[0-9]+(\\.0*)?$", codes)
  other <- !whole & grepl("^[+-]?([0-9]+\\.?[0-9]*|\\.[0-9]+)(e[+-][0-9]{1,2})?$", codes)
  codes[whole] <- sub("^-0$", "0", sub("^\\+?(-?)0*([0-9]+).*", "\\1\\2", codes[whole], perl = TRUE))
  codes[other] <- of_number(as.numeric(codes[other]))
  codes[match(values, distinct)]
}

id_of <- function(columns) do.call(paste, c(unname(lapply(columns, as_code)), sep = "\r"))

# A row for each of `ids`. A value comes from the first input that has one for the person.
joined <- function(inputs, ids) {
  columns <- list()
  for (name in names(inputs)) {
    is_id <- startsWith(names(inputs[[name]]), "id")
    own <- id_of(inputs[[name]][is_id])
    if (name == "persons" && (length(own) != length(ids) || !all(own %in% ids))) {
      stop("the analysis file does not hold the same persons as the persons input.", call. = FALSE)
    }
    row <- match(ids, own)
    for (role in names(inputs[[name]])[!is_id]) {
      values <- inputs[[name]][[role]][row]
      if (role %in% c("stratum", "psu")) values <- as_code(values)
      columns[[role]] <- if (is.null(columns[[role]])) values else ifelse(is.na(columns[[role]]), values, columns[[role]])
    }
  }
  data.frame(columns)
}

linearized_design <- function(sampled, stated) {
  numbered <- function(labels) match(labels, unique(labels))
  stratum <- if (is.null(sampled[["stratum"]])) rep("", nrow(sampled)) else sampled$stratum
  psu <- if (is.null(sampled[["psu"]])) seq_along(stratum) else numbered(paste(stratum, sampled$psu, sep = "\r"))
  for (pair in stated$collapse) stratum[sampled$stratum %in% as_code(pair$from)] <- as_code(pair$to)[1]
  options(survey.lonely.psu = stated$lonely_psu)
  svydesign(
    ids = psu, strata = numbered(stratum), fpc = sampled[["fpc"]], weights = ~weight, data = sampled["weight"],
    check.strata = FALSE
  )
}

# The scale is that of survey's own type. Some types ignore `rscales`, so the multipliers are set afterwards.
replicated_design <- function(sampled, stated) {
  replicates <- as.matrix(sampled[paste0("replicate", seq_len(stated$count))])
  replicates[sampled$weight == 0, ] <- 0
  type <- c(
    jk1 = "JK1", jk2 = "JK2", jkn = "JKn", brr = "BRR", fay = "Fay", sdr = "successive-difference", bootstrap = "bootstrap"
  )
  design <- suppressWarnings(svrepdesign(
    data = sampled["weight"], weights = ~weight, repweights = replicates * if (stated$factors) sampled$weight else 1,
    type = type[[stated$method]], rho = stated$rho, rscales = rep(1, stated$count), mse = stated$mse
  ))
  design$rscales <- rep_len(stated$multipliers, stated$count)
  design
}
