input_error <- function(..., code = "input") {
  stop(errorCondition(paste0(...), code = code, class = "causalband_input_error"))
}

java_error <- function(...) {
  stop(errorCondition(paste0(...), class = "causalband_java_error"))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "causalband_warning"))
}

quoted <- function(labels) {
  paste0("'", utils::head(labels, 8), "'", collapse = ", ")
}

need_package <- function(package, user) {
  if (!requireNamespace(package, quietly = TRUE)) {
    input_error(user, " needs the package '", package, "'. Install it.")
  }
}

no_dots <- function(...) {
  if (...length() > 0) {
    input_error(
      "There is no argument ", quoted(c(...names(), "(unnamed)")[1]), " in this call.",
      code = "unknown-argument"
    )
  }
}

`%||%` <- function(value, fallback) {
  if (is.null(value)) fallback else value
}

without_nulls <- function(values) {
  values[!vapply(values, is.null, logical(1))]
}

# The list's names, with a fallback for each that it lacks.
fill_names <- function(values, fallback) {
  given <- names(values) %||% character(length(values))
  paste(ifelse(nzchar(given), given, fallback))
}
