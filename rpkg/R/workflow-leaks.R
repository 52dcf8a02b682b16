# Checks that need the covariates, which the core never sees.

# A model that sees the outcome predicts it perfectly, and intervals shrink to nothing.
warn_of_copies <- function(covariates, columns) {
  pattern <- function(values) match(values, unique(values))
  for (name in names(covariates)) {
    values <- covariates[[name]]
    outcome <- is.numeric(values) && identical(as.double(values), as.double(columns$y))
    if (outcome || identical(pattern(values), pattern(columns$treated))) {
      warn(
        "Covariate '", name, "' is a copy of the outcome or of the treatment, so the results are ",
        "wrong. Remove it from the formula."
      )
    }
  }
}

warn_if_seen <- function(fit, x) {
  keys <- function(rows) signif(drop(rows %*% sqrt(seq_len(ncol(rows)) + pi)), 12)
  own <- unique(keys(fit$x)[seq_len(fit$study$rows)])
  seen <- sum(keys(x) %in% own)
  # Where the study's own rows coincide, a match with a new unit means nothing.
  if (length(own) >= 0.99 * fit$study$rows && seen > nrow(x) / 2) {
    warn(
      count_text(seen), " of these units are the study's own rows, which the models have seen, so ",
      "the guarantee does not hold. Call without units to have them cross-fitted."
    )
  }
}

# The core would speak of 'y' and 'treated', which are not what the user calls them.
require_both_or_neither <- function(fit, columns) {
  present <- vapply(columns[c("y", "treated")], function(column) any(!is.na(column)), logical(1))
  if (any(present) && (is.null(columns$y) || is.null(columns$treated))) {
    input_error(
      "newdata has only one of the outcome (", quoted(fit$design$outcome_variables), ") and the ",
      "treatment (", quoted(fit$named$treated %||% "treated"), "). Give both, or neither."
    )
  }
}
