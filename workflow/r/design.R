# Builds the design from the ingested inputs, so that a wrong weight, stratum or PSU in the analysis file is caught.
# `stated` is the release's design. An input is a data frame of its kept rows, with columns named by their role:
# id1, id2, ...; stratum, psu, weight, fpc; replicate1, replicate2, ...
# A lookup has key1, key2, ... in place of ids; the columns that they match are key1.NAME, key2.NAME, ... of other inputs.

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

# Persons who have no id go by their place.
person_ids <- function(columns) if (ncol(columns)) id_of(columns) else as.character(seq_len(nrow(columns)))

# Each person's row of a lookup. `holders` names the input that has each key column, and `rows` the persons' rows there.
looked_up <- function(name, holders, inputs, rows) {
  keys <- paste0("key", seq_along(holders))
  sought <- Map(function(key, holder) inputs[[holder]][[paste0(key, ".", name)]][rows[[holder]]], keys, holders)
  row <- match(id_of(sought), id_of(inputs[[name]][keys]))
  replace(row, Reduce(`|`, lapply(sought, is.na)), NA)
}

# A row for each of `ids`. A value comes from the first input that has one for the person.
joined <- function(inputs, ids, lookups) {
  columns <- list()
  rows <- list()
  for (name in names(inputs)) {
    roles <- as.character(names(inputs[[name]]))
    if (name %in% names(lookups)) {
      row <- looked_up(name, lookups[[name]], inputs, rows)
    } else {
      own <- person_ids(inputs[[name]][startsWith(roles, "id")])
      if (name == "persons" && (length(own) != length(ids) || !all(own %in% ids))) {
        stop("the analysis file does not hold the same persons as the persons input.", call. = FALSE)
      }
      row <- match(ids, own)
    }
    rows[[name]] <- row
    for (role in roles[!startsWith(roles, "id") & !startsWith(roles, "key")]) {
      values <- inputs[[name]][[role]][row]
      if (role %in% c("stratum", "psu")) values <- as_code(values)
      columns[[role]] <- if (is.null(columns[[role]])) values else ifelse(is.na(columns[[role]]), values, columns[[role]])
    }
  }
  data.frame(columns)
}

# `sampled` and `pooled` have an entry for each release of a pool, or just one.
linearized_design <- function(sampled, pooled, same_psus) {
  labelled <- function(own, release, number) {
    sampled_in <- if (is.null(own[["stratum"]])) rep("", nrow(own)) else own$stratum
    stratum <- sampled_in
    for (pair in release$stated$collapse) stratum[sampled_in %in% as_code(pair$from)] <- as_code(pair$to)[1]
    psu <- paste(sampled_in, if (is.null(own[["psu"]])) seq_along(stratum) else own$psu, sep = "\r")
    psus <- ave(as.numeric(!duplicated(psu)), stratum, FUN = sum)
    fpc <- if (is.null(own[["fpc"]])) Inf else if (any(own$fpc > 1)) own$fpc else psus / own$fpc
    apart <- if (same_psus) "" else number
    data.frame(stratum = paste(apart, stratum), psu = paste(apart, psu), weight = own$weight * release$factor, fpc)
  }
  all <- do.call(rbind, Map(labelled, sampled, pooled, seq_along(pooled)))
  numbered <- function(labels) match(labels, unique(labels))
  rules <- sapply(pooled, function(release) release$stated$lonely_psu)
  options(survey.lonely.psu = c(rules[rules != "fail"], "fail")[1])
  svydesign(
    ids = numbered(all$psu), strata = numbered(all$stratum), fpc = if (any(is.finite(all$fpc))) all$fpc,
    weights = ~weight, data = all["weight"], check.strata = FALSE
  )
}

# The scale is that of survey's own type. Some types ignore `rscales`, so the multipliers are set afterwards.
replicates_of <- function(own, release) {
  stated <- release$stated
  replicates <- as.matrix(own[paste0("replicate", seq_len(stated$count))]) * (if (stated$factors) own$weight else 1)
  replicates[own$weight == 0, ] <- 0
  type <- c(
    jk1 = "JK1", jk2 = "JK2", jkn = "JKn", brr = "BRR", fay = "Fay", sdr = "successive-difference", bootstrap = "bootstrap"
  )
  design <- suppressWarnings(svrepdesign(
    data = own["weight"] * release$factor, weights = ~weight, repweights = replicates * release$factor,
    type = type[[stated$method]], rho = stated$rho, rscales = rep(1, stated$count), mse = stated$mse
  ))
  design$rscales <- rep_len(stated$multipliers, stated$count)
  design
}

# Independent releases each keep their replicates, in which the others have their full weights.
replicated_design <- function(sampled, pooled, same_psus) {
  each <- Map(replicates_of, sampled, pooled)
  if (length(each) == 1) return(each[[1]])
  full <- lapply(each, function(design) design$variables$weight)
  own <- lapply(each, weights, "analysis")
  beside <- function(at) do.call(rbind, replace(lapply(full, function(w) matrix(w, length(w), ncol(own[[at]]))), at, own[at]))
  coefficients <- lapply(each, function(design) design$scale * design$rscales)
  svrepdesign(
    data = data.frame(weight = unlist(full)), weights = ~weight, type = "other", scale = 1,
    repweights = if (same_psus) do.call(rbind, own) else do.call(cbind, lapply(seq_along(each), beside)),
    rscales = if (same_psus) coefficients[[1]] else unlist(coefficients), mse = !same_psus || each[[1]]$mse
  )
}
