# Shows the core what it needs to notice that a model has seen its answers.

warn_if_seen <- function(fit, x) {
  keys <- function(rows) {
    signif(drop(replace(rows, is.na(rows), -exp(1)) %*% sqrt(seq_len(ncol(rows)) + pi)), 12)
  }
  tables <- list(study = keys(fit$x)[seq_len(fit$study$rows)], units = keys(x))
  java_call("own_rows", tables = lapply(tables, function(key) new_source(list(key = key))))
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
